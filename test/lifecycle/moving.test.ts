import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { sealIdentityFile } from '../../src/lifecycle/identity-file.js';
import { privateKeyPemOf } from '../../src/p2p/identity/certificate.js';
import { formatDeviceId, generateIdentity } from '../../src/p2p/index.js';
import { Company } from '../support/deployment.js';
import {
  becomes,
  connected,
  expectProblem,
  gateway,
  pair,
  plainPeer,
  proxyTo,
  sharedGateway,
} from '../support/fixtures.js';
import { locked } from '../support/locks.js';
import { ownerOf } from '../support/users.js';

const [here, there] = await Promise.all([sharedGateway(), sharedGateway()]);
const passphrase = 'a long passphrase';

async function newFirm(site) {
  const owner = await ownerOf(site, await site.tenant());
  const attempt = (body) => owner.attempt('POST', '/v1/companies/import', body);

  const adopt = async (body) => {
    const { id, deviceId } = await owner.post('/v1/companies/import', body);

    return new Company(owner, id, deviceId);
  };

  return { owner, attempt, adopt };
}

test('a company keeps its Device ID, peers and duplicate keys when it changes firm, and is retired at the old one', async () => {
  const proxy = await proxyTo(there.main.peerPort);
  const { sender, receiver, sendersPeer, receiversPeer } = await pair(here, there, proxy.address);
  const owner = await ownerOf(there, receiver.api);
  const exportIt = () => owner.attempt('POST', `/v1/companies/${receiver.id}/export`, { passphrase });
  await connected(sender, sendersPeer);

  // Stored at the old firm, with its ack lost.
  proxy.drop('down');
  const unacknowledged = await sender.send(receiver, 'before the move');
  await expect.poll(() => receiver.received()).toHaveLength(1);
  await sender.api.patch(sendersPeer, { paused: true });

  await receiver.api.patch(receiversPeer, { paused: true });
  const waiting = await receiver.send(sender, 'waiting');
  expectProblem(await exportIt(), 409, 'documents_waiting');
  await receiver.api.post(`/v1/documents/${waiting.id}/cancel`);
  await receiver.api.patch(receiversPeer, { paused: false, name: 'Ana' });

  expect((await exportIt()).status).toBe(200);
  const { json: file, bytes } = await exportIt();
  expect(String(bytes)).not.toMatch(/PRIVATE|Bruno/);
  expectProblem(await receiver.api.attemptSend('x', { from: receiver.id, to: sender.deviceId }), 422, 'unknown_sender');
  expect(await receiver.receivedTexts()).toEqual(['before the move']);

  const firm = await newFirm(there);
  expectProblem(await firm.attempt({ file, passphrase: 'the wrong one' }), 422, 'invalid_identity', 'passphrase');
  const moved = await firm.adopt({ file, passphrase });
  expectProblem(await (await newFirm(there)).attempt({ file, passphrase }), 409, 'device_id_in_use');
  expect(moved.deviceId).toBe(receiver.deviceId);
  expect(await firm.owner.all(`/v1/companies/${moved.id}/peers`)).toMatchObject([
    { deviceId: sender.deviceId, name: 'Ana' },
  ]);

  await sender.api.patch(sendersPeer, { paused: false });
  await becomes(sender, await sender.send(moved, 'after the move'), 'delivered');

  expect(await moved.receivedTexts()).toEqual(['after the move']);
  expect((await sender.api.get(`/v1/documents/${unacknowledged.id}/receipt`)).storedAt).toBe(
    (await receiver.received())[0].createdAt,
  );
});

test('a POST that is repeated after one move, or two, names its earlier document and sends nothing', async () => {
  const { sender, receiver } = await pair(here, there);

  // As curl sends it: in UTF-8, of which one byte is a control character in a header's Latin-1.
  const headers = { 'idempotency-key': Buffer.from('AÑO\t1').toString('latin1') };
  const sent = await becomes(sender, await sender.send(receiver, 'once', { headers }), 'delivered');
  let company = new Company(await ownerOf(here, sender.api), sender.id, sender.deviceId);

  for (let moves = 0; moves < 2; moves++) {
    const file = await company.api.post(`/v1/companies/${company.id}/export`, { passphrase });
    company = await (await newFirm(here)).adopt({ file, passphrase });

    const repeat = await company.api.attemptSend('once', { to: receiver.deviceId, headers });
    expectProblem(repeat, 422, 'idempotency_conflict', `used for ${sent.id}, before the company moved here`);
  }

  await becomes(company, await company.send(receiver, 'new', { headers: { 'idempotency-key': 'F-2' } }), 'delivered');
  expect(await receiver.receivedTexts()).toEqual(['once', 'new']);
});

test('more keys and peers than one page holds all move', async () => {
  const company = await here.company();
  const owner = await ownerOf(here, company.api);
  const tenantId = (await owner.get('/v1/tenant')).id;
  const deviceIds = Array.from({ length: 250 }, () => formatDeviceId(randomBytes(32)));

  // Three senders share each document id, so a page ends among the rows of one id.
  await here.sql(`
    insert into idempotency_keys (company_id, key, tenant_id, document_id)
    select '${company.id}', md5(n::text), '${tenantId}', 'doc_' || n from generate_series(1, 10000) as n;
    insert into duplicate_keys (key, company_id, namespace, tenant_id, document_id, sha256, size, stored_at)
    select n / 3, '${company.id}', n % 3, '${tenantId}', '', '', 1, now() from generate_series(0, 10001) as n;
    insert into peers (id, tenant_id, company_id, device_id, addresses, allowed_networks, paused)
    select new_id('peer'), '${tenantId}', '${company.id}', id, '{dynamic}', '{}', true
    from unnest('{${deviceIds}}'::text[]) as id`);

  const file = await owner.post(`/v1/companies/${company.id}/export`, { passphrase });
  const { id } = await (await newFirm(there)).adopt({ file, passphrase });

  const count = (rows) => `(select count(*)::int from ${rows} where company_id = '${id}')`;
  expect(
    await there.sql(`select ${count('idempotency_keys')} as sent, ${count('duplicate_keys')} as received,
      ${count('peers join lanes using (id)')} as peers`),
  ).toEqual([{ sent: 10_000, received: 10_002, peers: 250 }]);
});

test('an import that breaks off among its peers leaves nothing, and can be repeated', async () => {
  const site = await gateway();
  const company = await site.company();
  for (const name of ['First', 'Second']) await company.trust(await site.company(), { name, paused: true });
  const file = await (await ownerOf(site, company.api)).post(`/v1/companies/${company.id}/export`, { passphrase });
  const firm = await newFirm(site);

  await site.sql(`alter table peers add constraint breaks check (name <> 'Second') not valid`);
  expect((await firm.attempt({ file, passphrase })).status).toBe(500);
  expect(await firm.owner.all('/v1/companies')).toEqual([]);

  await site.sql('alter table peers drop constraint breaks');
  const moved = await firm.adopt({ file, passphrase });
  expect(await firm.owner.all(`/v1/companies/${moved.id}/peers`)).toMatchObject(
    Array(2).fill({ paused: true, lastError: { code: 'paused' }, nextAttemptAt: null }),
  );
});

test.each(['p256', 'ed25519'])('a %s cert.pem and key.pem become a company that shares the port', async (keyType) => {
  const { identity, deviceId } = plainPeer({ keyType });
  const company = await (
    await newFirm(there)
  ).adopt({ name: 'Brought', certificate: identity.certificatePem, privateKey: identity.keyPem });
  const sender = await here.company();
  await company.trust(sender);
  await sender.trust(company, { addresses: [there.main.address] });

  const { id } = await becomes(sender, await sender.send(company, 'x'), 'delivered');

  expect(await sender.api.get(`/v1/documents/${id}/receipt`)).toMatchObject({
    receiverDeviceId: deviceId,
    algorithm: keyType === 'p256' ? 'ecdsa-sha256' : 'ed25519',
  });
});

test('an import that is wrong in any way leaves nothing behind', async () => {
  const { owner, attempt } = await newFirm(here);
  const identity = await generateIdentity();
  const company = {
    name: 'x',
    taxId: null,
    certificate: identity.certificatePem,
    privateKey: privateKeyPemOf(identity),
  };
  const otherKey = generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' });
  const fileOf = async (...lines) => ({
    passphrase,
    file: await sealIdentityFile(identity.deviceId, [lines], passphrase, here.main.queue.store.passwordCost),
  });

  expectProblem(await attempt({ name: 'x' }), 422, 'invalid_request', 'Give either');
  expectProblem(await attempt({ ...company, privateKey: otherKey }), 422, 'invalid_identity', 'does not belong');
  expectProblem(await attempt(await fileOf()), 422, 'invalid_identity');
  expectProblem(await attempt(await fileOf({ company }, { received: { size: 'x' } })), 422, 'invalid_identity');
  expectProblem(
    await attempt(await fileOf({ company }, { sent: { key: 'AA==', documentId: '' } })),
    422,
    'invalid_identity',
  );
  expectProblem(await attempt(await fileOf({ company }, { peer: { deviceId: 'ABC' } })), 422, 'invalid_device_id');
  expectProblem(
    await attempt(await fileOf({ company }, { peer: { deviceId: identity.deviceId, revision: 5 } })),
    422,
    'invalid_identity',
  );
  expectProblem(
    await attempt(await fileOf({ company: { ...company, name: 'a\x07' } })),
    422,
    'invalid_identity',
    '"company.name" contains a control character',
  );

  expect(await here.sql(`select from companies where device_id = '${identity.deviceId}'`)).toEqual([]);
  expect(await owner.all('/v1/companies')).toEqual([]);
});

test('retired companies are listed, searched and paged, but not one whose import is under way', async () => {
  const { owner, adopt } = await newFirm(here);
  const create = (name) => here.company({ name }, owner);
  const [moved, deleted] = [await create('Muñoz SL'), await create('Borrada SA'), await create('Activa SL')];
  await moved.trust(await here.company(), { paused: true });
  const file = await owner.post(`/v1/companies/${moved.id}/export`, { passphrase });
  await owner.delete(`/v1/companies/${deleted.id}`);

  const first = await owner.get('/v1/retired-companies?limit=1');
  expect(first.data).toMatchObject([{ id: moved.id, deviceId: moved.deviceId, peers: 1, successorId: null }]);
  expect(await owner.get(`/v1/retired-companies?cursor=${first.nextCursor}`)).toMatchObject({
    data: [{ id: deleted.id, peers: 0 }],
    nextCursor: null,
  });
  expect(await owner.all('/v1/retired-companies?q=munoz')).toEqual(first.data);
  expectProblem(await owner.attempt('GET', '/v1/retired-companies?name=x'), 422, 'invalid_request');

  // Holds the import between storing its company and activating it.
  const lock = await locked(here, 'idempotency_keys');
  const importing = adopt({ file, passphrase });
  await lock.reached();
  expect(await owner.all('/v1/retired-companies')).toMatchObject([{ successorId: null }, { id: deleted.id }]);
  await lock.release();

  const { id } = await importing;
  expect((await owner.get(`/v1/retired-companies/${moved.id}`)).successorId).toBe(id);
  expectProblem(await owner.attempt('GET', `/v1/retired-companies/${id}`), 404, 'not_found');
});

test('mail peers, addresses and decided senders move, and the answer counts what does not', async () => {
  const company = await here.company();
  const owner = await ownerOf(here, company.api);
  const tenantId = (await owner.get('/v1/tenant')).id;
  const peers = [
    { channel: 'email', email: 'gestor@example.com', taxId: 'A00000026', language: 'es', paused: true },
    { channel: 'email', email: 'gestor@example.com', taxId: 'B00000018', language: null, paused: true },
    { channel: 'zcatp2p', deviceId: formatDeviceId(randomBytes(32)), email: 'eva@example.com', paused: true },
  ];

  for (const peer of peers) await owner.post(`/v1/companies/${company.id}/peers`, peer);
  await owner.patch(`/v1/companies/${company.id}`, { email: 'ana@example.com', mailAliases: ['ana@firm.example'] });
  await here.sql(`
    insert into mail_senders (id, tenant_id, company_id, address, decision)
    select new_id('snd'), '${tenantId}', '${company.id}', decision || '@example.com', decision
    from unnest('{approved,blocked}'::text[]) as decision`);

  const file = await owner.post(`/v1/companies/${company.id}/export`, { passphrase });
  const firm = await newFirm(there);
  const { id } = await firm.adopt({ file, passphrase });

  expect(file.staysBehind).toEqual({
    invitations: 0,
    mailAliases: 1,
    mailboxes: 0,
    mailServers: 0,
    guestLinks: 0,
    waitingAttachments: 0,
  });
  expect(await owner.get(`/v1/retired-companies/${company.id}`)).toMatchObject({ peers: 3, mailPeers: 2 });
  expect(await firm.owner.get(`/v1/companies/${id}`)).toMatchObject({ email: 'ana@example.com', mailAliases: [] });

  // They are stored in the same millisecond, so their order is by chance.
  const arrived = await firm.owner.all(`/v1/companies/${id}/peers`);
  expect(arrived).toHaveLength(peers.length);
  for (const peer of peers) expect(arrived).toContainEqual(expect.objectContaining(peer));

  expect(await there.sql(`select address, decision from mail_senders where company_id = '${id}' order by 1`)).toEqual([
    { address: 'approved@example.com', decision: 'approved' },
    { address: 'blocked@example.com', decision: 'blocked' },
  ]);
});
