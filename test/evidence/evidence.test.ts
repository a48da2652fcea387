import { createHash, randomBytes } from 'node:crypto';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { afterAll, expect, test } from 'vitest';
import { writeZip } from '../../src/archive/zip.js';
import { sealOf } from '../../src/evidence/seal.js';
import { showSenderSignature } from '../../src/evidence/sender-signature.js';
import { verifyEvidence } from '../../src/evidence/verify.js';
import { generateIdentity, identityFromPem } from '../../src/p2p/identity/certificate.js';
import { signBatch } from '../../src/p2p/wire/origin.js';
import { Vault } from '../../src/store/vault.js';
import { becomes, carry, expectProblem, pair, sharedGateway, webhook } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { unzip } from '../support/zip.js';

const site = await sharedGateway();
const directory = await mkdtemp(join(tmpdir(), 'valija-evidence-'));
const { sender, receiver, sendersPeer } = await pair(site, site, 'dynamic');

afterAll(() => rm(directory, { recursive: true }));

const evidenceOf = async ({ api }, { id }) => (await api.attempt('GET', `/v1/documents/${id}/evidence`)).bytes;

async function verdictOn(bytes, name = 'evidence.zip') {
  await writeFile(join(directory, name), bytes);

  return verifyEvidence(join(directory, name));
}

/** Returns the function that changes an archive's files, seals it with a company's key or another, and verifies it. */
async function resealer(files, { id }) {
  const [row] = await site.sql(`select * from companies where id = '${id}'`);
  const key = new Vault(Buffer.from(site.env.VALIJA_MASTER_KEY, 'base64')).open(id, row.sealed_private_key);
  const own = identityFromPem(row.certificate_pem, String(key));

  return async (changes, { privateKey, certificatePem } = own) => {
    const contents = Object.entries({ ...files, 'exporter-certificate.pem': certificatePem, ...changes });
    const entries = contents.map(([name, content]) => ({
      name,
      modifiedAt: new Date(),
      content: [Buffer.from(content)],
    }));
    const room = sealOf(Buffer.alloc(0), privateKey);
    const body = (await buffer(writeZip(entries, room))).subarray(0, -room.length);

    return verdictOn(
      Buffer.concat([body, Buffer.from(sealOf(createHash('sha256').update(body).digest(), privateKey))]),
    );
  };
}

test('either side exports the original, the receipt, the certificate and the timeline, and it verifies', async () => {
  const hook = await webhook(receiver.api);
  const { sent, received } = await carry(sender, receiver, facturae(), { filename: '../año:1.xml' });
  await receiver.api.post(`/v1/documents/${received.id}/invoice-status`, { status: 'accepted' });
  await expect
    .poll(() => receiver.api.get(`/v1/documents/${received.id}/timeline`).then(JSON.stringify))
    .toContain(hook.url);

  const files = await unzip(await evidenceOf(receiver, received));
  expect(String(files['original-.._año_1.xml'])).toBe(facturae());
  expect(JSON.parse(files['timeline.json']).timeline.map(({ type }) => type)).toEqual(['received', 'invoice_status']);
  expect(String(files['receiver-certificate.pem'])).toBe(JSON.parse(files['receipt.json']).certificate);

  const proof = {
    valid: true,
    documentId: sent.id,
    sha256: sent.sha256,
    senderDeviceId: sender.deviceId,
    receiverDeviceId: receiver.deviceId,
    storedAt: received.createdAt,
    senderProved: true,
  };
  expect(await verdictOn(await evidenceOf(sender, sent))).toMatchObject({
    ...proof,
    exportedBy: 'sender',
    signedBySender: null,
  });
  expect(await verdictOn(await evidenceOf(receiver, received))).toMatchObject({
    ...proof,
    exportedBy: 'receiver',
    signedBySender: { sentAt: sent.createdAt, filename: sent.filename, contentType: sent.contentType, replyTo: null },
  });
});

test('a large original streams through', async () => {
  const { sent } = await carry(sender, receiver, randomBytes(3_000_000));

  expect(await verdictOn(await evidenceOf(sender, sent))).toMatchObject({ valid: true, size: 3_000_000 });
});

test('one changed, added or missing byte fails it, wherever that is', async () => {
  const zip = await evidenceOf(sender, (await carry(sender, receiver, 'x')).sent);
  const passed = [];

  for (let start = 0; start < zip.length; start += 32) {
    const checks = [...zip.subarray(start, start + 32)].map(async (byte, step) => {
      const changed = Buffer.from(zip);

      // Within the seal this bit makes a letter a capital, which is the same hexadecimal digit.
      changed[start + step] = byte ^ (start + step > zip.length - 200 ? 0x20 : 1);
      if ((await verdictOn(changed, `${step}.zip`)).valid) passed.push(start + step);
    });

    await Promise.all(checks);
  }

  expect(passed).toEqual([]);
  expect(await verdictOn(zip)).toMatchObject({ valid: true });

  for (const other of [
    zip.subarray(0, -1),
    Buffer.concat([zip, Buffer.of(0)]),
    Buffer.concat([Buffer.of(0), zip]),
    Buffer.alloc(0),
  ]) {
    expect(await verdictOn(other)).toMatchObject({ valid: false, problem: expect.stringMatching(/\w/) });
  }
});

test('sealing it again hides no change, even with the key of the sender', async () => {
  const files = await unzip(
    await evidenceOf(sender, (await carry(sender, receiver, 'owed: 100', { filename: 'a' })).sent),
  );
  const resealed = await resealer(files, sender);
  const backdated = JSON.stringify({ ...JSON.parse(files['receipt.json']), storedAt: '2020-01-01T00:00:00.000Z' });

  expect(await resealed({})).toMatchObject({ valid: true });
  expect((await resealed({ 'original-a': 'owed: 900' })).problem).toContain('not the document');
  expect((await resealed({ 'original-b': 'owed: 900' })).problem).toContain('a file too many');
  expect((await resealed({ 'receipt.json': backdated })).problem).toContain('did not sign');
  expect((await resealed({}, await generateIdentity())).problem).toContain('neither the sender nor the receiver');
});

test("a receiver can neither change a sender's signature, nor move it to another document, nor make one", async () => {
  // Equal bytes, which are sent together and so may share one signature.
  await sender.api.patch(sendersPeer, { paused: true });
  const twins = [await sender.send(receiver, 'twin'), await sender.send(receiver, 'twin')];
  await sender.api.patch(sendersPeer, { paused: false });
  for (const twin of twins) await becomes(sender, twin, 'delivered');

  const arrived = async () => (await receiver.received()).filter(({ sha256 }) => sha256 === twins[0].sha256);
  await expect.poll(arrived).toHaveLength(2);
  const [files, others] = await Promise.all(
    (await arrived()).map(async (each) => unzip(await evidenceOf(receiver, each))),
  );
  const receipt = JSON.parse(files['receipt.json']);
  const own = receipt.senderSignature;
  const other = JSON.parse(others['receipt.json']).senderSignature;

  const resealed = await resealer(files, receiver);
  const verdictWith = (senderSignature) =>
    resealed({ 'receipt.json': JSON.stringify({ ...receipt, senderSignature }) });
  const record = { sentAt: new Date(), contentType: 'text/plain', sealedKey: Buffer.alloc(0) };
  const forger = await generateIdentity();
  const forged = { ...record, ...signBatch([{ ...receipt, ...record }], forger)[0] };

  expect(await verdictWith(own)).toMatchObject({ valid: true, senderProved: true });
  expect(await verdictWith(undefined)).toMatchObject({ valid: true, senderProved: false, signedBySender: null });

  for (const changed of [
    other,
    { ...other, statement: own.statement },
    { ...own, sentAt: other.sentAt, path: other.path, signature: other.signature },
    { ...own, filename: 'another.xml' },
    { ...own, sentAt: '2020-01-01T00:00:00.000Z' },
    { ...own, sentAt: 'never' },
    { ...own, statement: other.statement },
    { ...own, signature: receipt.signature },
    { ...own, certificate: receipt.certificate },
    { ...own, approvedBy: 'the sender' },
    showSenderSignature(receipt, forged, forger.certificatePem),
    showSenderSignature(receipt, forged, own.certificate),
    null,
  ]) {
    expect(await verdictWith(changed)).toEqual({
      valid: false,
      problem: expect.stringContaining('sender did not sign'),
    });
  }
});

test('a document that came with no signature has evidence, which does not prove its sender', async () => {
  const { received } = await carry(sender, receiver, 'unsigned');
  await site.sql(`update duplicate_keys set origin = null where document_id = '${received.id}'`);

  expect(await verdictOn(await evidenceOf(receiver, received))).toMatchObject({ valid: true, senderProved: false });
});

test('there is no evidence before delivery', async () => {
  await sender.api.patch(sendersPeer, { paused: true });
  const { id } = await sender.send(receiver, 'waiting');

  expectProblem(await sender.api.attempt('GET', `/v1/documents/${id}/evidence`), 404, 'receipt_unavailable', 'queued');
});
