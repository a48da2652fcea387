import { expect, test } from 'vitest';
import { exportIdentity } from '../../src/as2/index.js';
import { openIdentityFile, sealIdentityFile } from '../../src/lifecycle/identity-file.js';
import { testIdentity } from '../as2/partner.js';
import { as2Company, as2Partner, postTo } from '../support/as2.js';
import { Company } from '../support/deployment.js';
import { becomes, CHEAP_PASSWORDS, expectProblem, sharedGateway } from '../support/fixtures.js';
import { ownerOf } from '../support/users.js';

const passphrase = 'a long passphrase';
const site = await sharedGateway();

async function exported(company) {
  return (await ownerOf(site, company.api)).post(`/v1/companies/${company.id}/export`, { passphrase });
}

test('a company keeps its AS2 id, keys, peers and duplicate keys, and gets another URL', async () => {
  const before = await as2Company(site);
  await before.api.post(`${before.path}/certificates`, { file: exportIdentity(await testIdentity('us')) });
  const { certificates } = await before.api.get(before.path);

  const nextCertificate = (await testIdentity('other')).certificate.pem;
  const options = { nextCertificate, compression: 'before-signing', username: 'ana', password: 'secret' };
  const partner = await as2Partner(before, options, 'P'.repeat(128));
  const { as2: settings } = await before.api.get(partner.path);
  const message = await partner.send({ messageId: `<${'m'.repeat(240)}@partner>` });
  await postTo(before.as2.url, message);
  expect(await partner.received()).toHaveLength(1);

  const file = await exported(before);
  expect(await before.api.get(`/v1/retired-companies/${before.id}`)).toMatchObject({ as2Peers: 1 });
  expect((await postTo(before.as2.url, message)).status).toBe(404);

  const api = await site.tenant();
  const { id, deviceId } = await (await ownerOf(site, api)).post('/v1/companies/import', { file, passphrase });
  const identity = await api.get(`/v1/companies/${id}/as2`);
  const [peer] = await api.all(`/v1/companies/${id}/peers`);

  expect(identity).toMatchObject({ id: 'US', certificates: certificates.map(({ pem, signs }) => ({ pem, signs })) });
  expect(identity.url).not.toBe(before.as2.url);
  expect(peer.as2).toEqual(settings);

  expect(String((await postTo(identity.url, message)).body)).toContain(`Received-Content-MIC: ${message.mic}`);
  expect(await api.all('/v1/documents')).toEqual([]);
  await postTo(identity.url, await partner.send());
  expect(await api.all('/v1/documents')).toHaveLength(1);

  await becomes(new Company(api, id, deviceId), await api.send('x', { to: peer.id }), { proof: 'mdn' });
  expect(partner.posts.at(-1).headers.authorization).toBe(`Basic ${btoa('ana:secret')}`);
});

test('a file with a bad AS2 identity leaves nothing behind', async () => {
  const company = await as2Company(site);
  const file = await exported(company);
  const lines = [];
  for await (const line of openIdentityFile(file, passphrase)) lines.push(line);

  const [first, { as2 }] = lines;
  const api = await site.tenant();
  const owner = await ownerOf(site, api);

  for (const [rest, code] of [
    [[{ as2 }, { as2 }], 'invalid_identity'],
    [[{ as2: { ...as2, keys: [] } }], 'invalid_identity'],
    [[{ as2: { ...as2, keys: [...as2.keys, { file: 'no key', signs: false }] } }], 'invalid_certificate'],
  ] as const) {
    const forged = await sealIdentityFile(file.deviceId, [[first, ...rest]] as never, passphrase, CHEAP_PASSWORDS);
    expectProblem(await owner.attempt('POST', '/v1/companies/import', { file: forged, passphrase }), 422, code);
  }

  const { id } = await api.get('/v1/tenant');
  expect(
    await site.sql(`select tenant_id from as2_keys union select tenant_id from as2_identities`),
  ).not.toContainEqual({
    tenant_id: id,
  });
});
