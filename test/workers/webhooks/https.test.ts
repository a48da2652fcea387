import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { readSettings } from '../../../src/server/read-settings.js';
import { gateway, sharedGateway, webhook } from '../../support/fixtures.js';
import { hasCommand, requires } from '../../support/requires.js';
import { ServerFiles } from '../../support/server-files.js';

const hasOpenssl = requires('webhooks over HTTPS', hasCommand('openssl'), 'openssl is not installed');

describe.runIf(hasOpenssl)('over HTTPS', async () => {
  if (!hasOpenssl) return;

  const files = await ServerFiles.create();
  afterAll(() => files.remove());

  const [spare, authority] = ['spare', 'authority', 'stranger'].map((name) => files.certificate(name).cert);
  const bundle = files.write('bundle.pem', `# Ours\n${readFileSync(spare)}\n# The firm's\n${readFileSync(authority)}`);
  const retries = { VALIJA_WEBHOOK_RETRY_SECONDS: '0' };
  const trusting = await sharedGateway({ ...retries, VALIJA_WEBHOOK_CA_FILE: bundle });

  const forAddress = files.certificate('address', { issuer: 'authority' });
  const forName = files.certificate('name', { issuer: 'authority', host: 'localhost' });

  /** Tests a receiver that has this certificate. Returns it, with the attempts once they have ended. */
  async function call(site, { cert, key }, host = '127.0.0.1') {
    const api = await site.tenant();
    const receiver = await webhook(api);
    const serverNames = [];

    const server = createServer({ cert: readFileSync(cert), key: readFileSync(key) }, (request, response) => {
      serverNames.push(request.socket.servername);
      receiver.handle(request, response);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => server.close().closeAllConnections());

    await api.patch(`/v1/webhooks/${receiver.id}`, { url: `https://${host}:${server.address().port}/hook` });

    return { receiver, serverNames, attempts: await attemptsOfTest(api, receiver) };
  }

  async function attemptsOfTest(api, { id }) {
    const attempts = () => api.all(`/v1/webhooks/${id}/attempts`);

    await api.post(`/v1/webhooks/${id}/test`);
    await expect.poll(async () => (await attempts())[0]?.outcome).toBeOneOf(['succeeded', 'failed']);

    return attempts();
  }

  function expectRefused({ receiver, attempts }, cause) {
    expect(attempts.length).toBeGreaterThan(0);
    for (const { error } of attempts) expect(error).toMatch(cause);
    expect([receiver.calls, receiver.unverified]).toEqual([[], []]);
  }

  test.each([
    ['127.0.0.1', forAddress, false],
    ['localhost', forName, 'localhost'],
  ])('a signed call reaches %s, whose authority the operator trusts', async (host, certificate, serverName) => {
    const { receiver, serverNames, attempts } = await call(trusting, certificate, host);

    expect(attempts).toMatchObject([{ outcome: 'succeeded', statusCode: 204 }]);
    expect([receiver.calls.map(({ type }) => type), serverNames]).toEqual([['webhook.test'], [serverName]]);
  });

  test('without the setting, that authority is refused, and the error names the setting', async () => {
    expectRefused(await call(await gateway(retries), forAddress), /not from a trusted authority.*VALIJA_CA/);
  });

  test.each([
    ['another authority', () => files.certificate('forged', { issuer: 'stranger' }), '127.0.0.1', /trusted authority/],
    ['itself', () => files.certificate('own'), '127.0.0.1', /trusted authority/],
    ['the right authority for another address', () => forName, '127.0.0.1', /for another name/],
    ['the right authority for another name', () => forAddress, 'localhost', /for another name.*localhost/],
  ])('nothing is sent to a receiver certified by %s', async (_, certificate, host, cause) => {
    expectRefused(await call(trusting, certificate(), host), cause);
  });

  test('an https URL for a plain HTTP port is explained', async () => {
    const api = await trusting.tenant();
    const receiver = await webhook(api);
    await api.patch(`/v1/webhooks/${receiver.id}`, { url: receiver.url.replace('http:', 'https:') });

    expectRefused({ receiver, attempts: await attemptsOfTest(api, receiver) }, /does not speak HTTPS/);
  });

  test('a path, a key or a damaged bundle in the setting stops the start', () => {
    const whole = readFileSync(bundle, 'utf8');

    for (const text of [bundle, readFileSync(forName.key, 'utf8'), whole.slice(0, -100)]) {
      expect(() => readSettings([], { VALIJA_WEBHOOK_CA: text }, { envFile: '' })).toThrow(
        /^VALIJA_WEBHOOK_CA .*in PEM/,
      );
    }
  });
});
