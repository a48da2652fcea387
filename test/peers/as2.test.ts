import { expect, test } from 'vitest';
import { exportIdentity, generateIdentity, readCertificate } from '../../src/as2/index.js';
import { testIdentity } from '../as2/partner.js';
import { addAs2Peer, as2Company } from '../support/as2.js';
import { expectProblem, sharedGateway } from '../support/fixtures.js';

const site = await sharedGateway({ VALIJA_ROLE: 'gateway' });
const company = await as2Company(site, 'Ana SL');
const { api } = company;
const peers = `/v1/companies/${company.id}/peers`;
const [{ certificate }, other] = await Promise.all([testIdentity('partner'), testIdentity('other')]);
const PARTNER = { url: site.main.url, certificate: certificate.pem };

test('an identity keeps its URL and certificate when its id changes, gets a new URL, and is switched off', async () => {
  const { api: own, path, as2: first } = await as2Company(site);
  const statusAt = async (url) => (await fetch(url)).status;

  expect(first).toMatchObject({ id: 'US', urlIsLocal: true, certificates: [{ signs: true, pem: first.certificate }] });
  expect(first.url).toMatch(new RegExp(`^${site.main.url}/as2/[0-9a-f]{32}$`));
  expect((await own.attempt('PUT', path, { id: 'NEW' })).json).toEqual({ ...first, id: 'NEW' });
  expectProblem(await own.attempt('PUT', path, { id: 'año' }), 422, 'invalid_request', 'ASCII');

  const { url } = await own.post(`${path}/rotate-url`);
  expect([await statusAt(first.url), await statusAt(url)]).toEqual([404, 200]);

  await own.delete(path);
  expectProblem(await own.attempt('GET', path), 404, 'not_found', 'no AS2 identity');
  expect(await statusAt(url)).toBe(404);
});

test('a second certificate is imported, downloaded and made to sign, and only then can the first go', async () => {
  const certificates = `${company.path}/certificates`;
  const first = `${certificates}/${company.as2.certificates[0].id}`;
  const file = exportIdentity(other);

  const keyless = await api.attempt('POST', certificates, { file: other.certificate.pem });
  expect(keyless.json).toMatchObject({ code: 'invalid_certificate', field: 'file', reason: 'no_key' });
  expectProblem(await api.attempt('POST', certificates, { password: 'x' }), 422, 'invalid_request', 'without "file"');

  // Beyond the limit of other JSON bodies.
  const added = await api.post(certificates, { file: `${'# note\n'.repeat(15_000)}${file}` });
  expect(added).toMatchObject({ signs: false, fingerprint: other.certificate.fingerprint });
  expect((await api.request('GET', `${certificates}/${added.id}/file?format=der`)).bytes).toEqual(
    other.certificate.der,
  );
  expectProblem(await api.attempt('POST', certificates, {}), 409, 'limit_reached');
  expectProblem(await api.attempt('DELETE', first), 409, 'certificate_signs');

  expect((await api.put(`${certificates}/${added.id}/signing`)).certificate).toBe(other.certificate.pem);
  await api.delete(first);
  expect((await api.get(company.path)).certificates).toEqual([{ ...added, signs: true }]);
  expectProblem(await api.attempt('POST', certificates, { file }), 409, 'certificate_exists');

  expect(JSON.stringify(await api.get('/v1/audit-log'))).not.toContain('PRIVATE KEY');
  expect(await site.sql(`select from as2_keys where position('PRIVATE' in sealed_private_key) > 0`)).toEqual([]);
});

test('a peer has safe defaults, and a PATCH changes only what it names', async () => {
  const peer = await addAs2Peer(company, { ...PARTNER, id: 'BRUNO', certificate: certificate.der.toString('base64') });
  const { as2 } = await api.get(peer.path);

  expect(as2).toMatchObject({
    ...{
      ...PARTNER,
      url: `${PARTNER.url}/`,
      sign: true,
      encrypt: true,
      mdn: 'sync',
      signedMdn: true,
      digest: 'sha256',
    },
    ...{ cipher: 'aes-256-cbc', allowUnsigned: false, allowUnencrypted: false, allowSha1: false, allow3Des: false },
  });
  expect((await peer.change({ mdn: 'async' })).as2).toEqual({ ...as2, mdn: 'async' });

  expect((await peer.change({ nextCertificate: other.certificate.pem })).as2.certificates).toHaveLength(2);
  expect((await peer.change({ certificate: null })).as2).toMatchObject({
    certificate: other.certificate.pem,
    nextCertificate: null,
  });
  expectProblem(
    await api.attempt('PATCH', peer.path, { as2: { certificate: null } }),
    422,
    'invalid_request',
    'required',
  );
  expectProblem(
    await api.attempt('POST', peers, { channel: 'as2', as2: { ...PARTNER, id: 'BRUNO' } }),
    409,
    'peer_exists',
  );
});

test("a peer's password is never shown, and does not follow it to another host", async () => {
  const peer = await addAs2Peer(company, { ...PARTNER, id: 'BASIC', username: 'ana', password: 'hunter2' });

  expect((await peer.change({ url: `${PARTNER.url}/moved` })).as2.hasPassword).toBe(true);
  expect(JSON.stringify([await api.get(peers), await api.get('/v1/audit-log')])).not.toContain('hunter2');
  expect((await peer.change({ url: PARTNER.url.replace('http', 'https') })).as2.hasPassword).toBe(false);
});

test.each([
  [{ id: undefined }, 'as2.id', 'required'],
  [{ url: 'ftp://127.0.0.1/' }, 'as2.url', 'malformed'],
  [{ url: 'http://ana:x@127.0.0.1/' }, 'as2.url', 'malformed'],
  [{ url: 'http://127.0.0.2/' }, 'as2.url', 'not_allowed'],
  [{ certificate: 'nonsense' }, 'as2.certificate', 'malformed'],
  [{ password: 'x' }, 'as2.username', 'required'],
  [{ signd: false }, 'as2.signd', 'unknown'],
])('a peer with %o is refused', async (fields, field, rule) => {
  const { json } = await api.attempt('POST', peers, { channel: 'as2', as2: { ...PARTNER, id: 'BAD', ...fields } });

  expect(json).toMatchObject({ status: 422, field, rule });
});

test('`to` takes an AS2 id, unless it names two peers', async () => {
  const { peerId } = await addAs2Peer(company, { ...PARTNER, id: 'B12345674' }, { taxId: 'B12345674' });
  const send = (to) => api.attemptSend('x', { from: company.id, to });
  expect((await send('B12345674')).json.peerId).toBe(peerId);

  const second = await addAs2Peer(company, { ...PARTNER, id: 'big_shop' }, { taxId: 'B12345674' });
  expect((await send('big_shop')).json.peerId).toBe(second.peerId);
  expectProblem(await send('B12345674'), 422, 'ambiguous_recipient', 'or AS2 id');
});

test('certificates near their end are in the overview and in metrics, until their company or tenant goes', async () => {
  const own = await as2Company(site);
  const ending = await generateIdentity({ commonName: 'Ending', validDays: 29 });
  const { id } = await own.api.post(`${own.path}/certificates`, { file: exportIdentity(ending) });
  const { peerId } = await addAs2Peer(own, { ...PARTNER, id: 'LATE', nextCertificate: ending.certificate.pem });
  const expiresAt = readCertificate(ending.certificate.pem).notAfter.toISOString();

  expect((await own.api.get('/v1/overview')).expiringCertificates).toMatchObject({
    count: 2,
    data: [
      { certificateId: id, peerId: null, expiresAt },
      { certificateId: null, peerId, peerName: 'LATE', expiresAt },
    ],
  });
  expect((await api.get('/v1/overview')).expiringCertificates.count).toBe(0);
  expect(await site.main.metric('valija_expiring_certificates{')).toBe(2);

  await own.api.delete(`/v1/companies/${own.id}`);
  await site.operator.delete(`/v1/tenants/${(await api.get('/v1/tenant')).id}`);
  expect(await site.sql('select company_id from as2_keys union all select company_id from as2_identities')).toEqual([]);
  expect(await site.main.metric('valija_expiring_certificates{')).toBe(0);
});
