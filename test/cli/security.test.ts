import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { get } from 'node:https';
import { expect, test } from 'vitest';
import { privateKeyPemOf } from '../../src/p2p/identity/certificate.js';
import { generateIdentity } from '../../src/p2p/index.js';
import { readSettings } from '../../src/server/read-settings.js';
import { SEALED_COLUMNS } from '../../src/store/reseal.js';
import { Api } from '../support/api.js';
import { becomes, expectProblem, gateway, pair, webhook } from '../support/fixtures.js';
import { keyOf, ownerOf, PASSWORD } from '../support/users.js';

async function restartWith({ main }, env) {
  await main.stop();
  Object.assign(main.env, env);
  await main.start();
}

test('the master key is rotated, and then the old one is neither needed nor enough', async () => {
  const site = await gateway();
  const { sender, receiver, sendersPeer, receiversPeer } = await pair(site, site);
  const sharedKey = randomBytes(32).toString('base64');
  await Promise.all([sender.api.patch(sendersPeer, { sharedKey }), receiver.api.patch(receiversPeer, { sharedKey })]);
  const hook = await webhook(receiver.api, { headers: { 'x-token': 'abc' } });
  await receiver.api.post(`/v1/webhooks/${hook.id}/rotate-secret`);
  const [old, next] = [site.env.VALIJA_MASTER_KEY, randomBytes(32).toString('base64')];

  await restartWith(site, { VALIJA_MASTER_KEY: next, VALIJA_PREVIOUS_MASTER_KEY: old });
  await restartWith(site, { VALIJA_PREVIOUS_MASTER_KEY: '' });

  await becomes(sender, await sender.send(receiver, 'x'), 'delivered');
  await expect.poll(() => hook.ofType('document.received')).toMatchObject([{ headers: { 'x-token': 'abc' } }]);
  await expect(restartWith(site, { VALIJA_MASTER_KEY: old })).rejects.toThrow('VALIJA_MASTER_KEY is not the key');

  const sealed = await site.sql(
    `select table_name, column_name from information_schema.columns where column_name like 'sealed\\_%'`,
  );
  expect(SEALED_COLUMNS).toEqual(expect.arrayContaining(sealed.map(Object.values)));
});

test('a revoked key stops working on every process at once', async () => {
  const site = await gateway();
  const second = await site.add('gateway', {}, { spawned: true });
  const api = await site.tenant();
  const elsewhere = new Api(second.url, (await keyOf(api, {})).token);
  await elsewhere.get('/v1/tenant');

  await api.delete(`/v1/api-keys/${(await api.all('/v1/api-keys')).at(-1).id}`);

  expectProblem(await elsewhere.attempt('GET', '/v1/tenant'), 401, 'unauthorized');
});

test('no secret and no document reaches the log, even at debug level and when queries fail', async () => {
  const site = await gateway({ VALIJA_LOG_LEVEL: 'debug' }, { spawned: true });
  const { sender, receiver, sendersPeer } = await pair(site, site);
  const owner = await ownerOf(site, sender.api);
  const hook = await webhook(receiver.api, { headers: { 'x-token': 'header-secret' } });
  const sharedKey = randomBytes(32).toString('base64');
  await becomes(sender, await sender.send(receiver, 'confidential one'), 'delivered');

  for (const table of ['body_chunks', 'peers', 'webhooks', 'users'])
    await site.sql(`alter table ${table} add check (false) not valid`);

  const failures = [
    await sender.api.attemptSend('confidential two', { to: receiver.deviceId }),
    await sender.api.attempt('PATCH', sendersPeer, { sharedKey }),
    await sender.api.attempt('POST', '/v1/webhooks', {
      url: `${hook.url}/path-secret`,
      headers: { 'x-token': 'header-secret' },
    }),
    await owner.attempt('POST', '/v1/auth/password', { password: PASSWORD, newPassword: 'another long password' }),
  ];
  await site.main.stop();

  const secrets = [
    sender.api.token,
    site.env.VALIJA_ADMIN_TOKEN,
    site.env.VALIJA_MASTER_KEY,
    new URL(site.databaseUrl).password,
  ];
  secrets.push(
    hook.secret,
    sharedKey,
    PASSWORD,
    'scrypt$',
    'header-secret',
    'path-secret',
    owner.headers.cookie.split('=')[1],
  );
  secrets.push('confidential', Buffer.from('confidential').toString('hex'));

  expect(failures.map(({ status }) => status)).toEqual([500, 500, 500, 500]);
  expect(site.main.output.match(/A request failed/g)).toHaveLength(4);
  expect(secrets.filter((secret) => site.main.output.includes(secret))).toEqual([]);
});

test('the API is served over HTTPS from a certificate setting', async () => {
  const [identity, other] = [await generateIdentity(), await generateIdentity()];
  const tls = { VALIJA_TLS_CERT: identity.certificatePem, VALIJA_TLS_KEY: privateKeyPemOf(identity) };
  const { main } = await gateway(tls);
  const trusting = { ca: identity.certificatePem, checkServerIdentity: () => undefined };

  const [response] = await once(get(`https://127.0.0.1:${main.httpPort}/readyz`, trusting), 'response');

  expect(response.resume().statusCode).toBe(200);
  expect(main.output).toContain(`https://127.0.0.1:${main.httpPort}`);

  for (const VALIJA_TLS_KEY of ['', '/etc/key.pem', privateKeyPemOf(other)]) {
    expect(() => readSettings([], { ...tls, VALIJA_TLS_KEY }, { envFile: '' })).toThrow('VALIJA_TLS_KEY must be');
  }
});
