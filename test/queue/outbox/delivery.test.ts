import { createHash, verify, X509Certificate } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { becomes, pair, sharedGateway, webhook } from '../../support/fixtures.js';
import { deviceIdOf } from '../../support/plain-peer-identity.js';
import { requires } from '../../support/requires.js';

const SAMPLES = fileURLToPath(new URL('../../../examples/invoices', import.meta.url));
const PUBLIC_INVOICES = fileURLToPath(new URL('../../../../shared/invoices', import.meta.url));

const [here, there] = await Promise.all([sharedGateway(), sharedGateway()]);

const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

/** Built as docs/protocol.md describes it, with nothing from src. */
function statementOf(receipt) {
  const str8 = (text) => Buffer.concat([Buffer.of(text.length), Buffer.from(text)]);
  const numbers = Buffer.alloc(16);
  numbers.writeBigInt64BE(BigInt(receipt.size));
  numbers.writeBigInt64BE(BigInt(Date.parse(receipt.storedAt)), 8);

  const texts = ['valija-receipt-v1', receipt.senderDeviceId, receipt.receiverDeviceId, receipt.documentId];

  return Buffer.concat([...texts.map(str8), Buffer.from(receipt.sha256, 'hex'), numbers]);
}

function expectReceiptToVerify(receipt) {
  const certificate = new X509Certificate(receipt.certificate);

  expect(deviceIdOf(certificate.raw)).toBe(receipt.receiverDeviceId);
  expect(Buffer.from(receipt.statement, 'base64')).toEqual(statementOf(receipt));
  expect(verify('sha256', statementOf(receipt), certificate.publicKey, Buffer.from(receipt.signature, 'base64'))).toBe(
    true,
  );
}

async function carryEveryFileOf(directory, expected = {}) {
  const { sender, receiver } = await pair(here, there);
  const [inbound, outbound] = [await webhook(receiver.api), await webhook(sender.api)];

  const files = readdirSync(directory, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  const sent = [];

  for (const file of files) {
    const bytes = readFileSync(file);
    const headers = { 'content-type': file.endsWith('.pdf') ? 'application/pdf' : 'application/xml' };

    sent.push({ bytes, file, document: await sender.send(receiver, bytes, { filename: basename(file), headers }) });
  }

  await expect.poll(() => inbound.ofType('document.received')).toHaveLength(files.length);
  await expect.poll(() => outbound.ofType('document.delivered')).toHaveLength(files.length);

  for (const { bytes, file, document } of sent) {
    const { data } = inbound.calls.find((call) => call.data.senderDocumentId === document.id);
    const download = await fetch(data.contentUrl, { headers: { authorization: `Bearer ${receiver.api.token}` } });

    expect(data).toMatchObject({
      direction: 'inbound',
      status: 'received',
      companyId: receiver.id,
      peerDeviceId: sender.deviceId,
      contentType: document.contentType,
      filename: document.filename,
      size: bytes.length,
      sha256: sha256(bytes),
    });
    expect(data.invoices).toEqual(document.invoices.map((invoice) => ({ ...invoice, warnings: expect.any(Array) })));
    expect(data.invoices, file).toMatchObject(
      expected[relative(directory, file)]?.invoices ?? (file.endsWith('.xml') ? [{}] : []),
    );
    expect(data.contentBase64).toBe(bytes.length <= 256 * 1024 ? bytes.toString('base64') : undefined);
    expect(Buffer.from(await download.arrayBuffer()).equals(bytes)).toBe(true);

    await becomes(sender, document, { status: 'delivered', deliveredAt: expect.any(String), lastError: null });

    const facts = {
      documentId: document.id,
      senderDeviceId: sender.deviceId,
      receiverDeviceId: receiver.deviceId,
      sha256: sha256(bytes),
      size: bytes.length,
      storedAt: data.createdAt,
    };

    for (const [api, id] of [
      [sender.api, document.id],
      [receiver.api, data.id],
    ]) {
      const receipt = await api.get(`/v1/documents/${id}/receipt`);

      expect(receipt).toMatchObject(facts);
      expectReceiptToVerify(receipt);
    }
  }

  expect((await receiver.received()).map((each) => each.senderDocumentId)).toEqual(
    sent.map(({ document }) => document.id),
  );
  expect([...inbound.unverified, ...outbound.unverified]).toEqual([]);

  return files.length;
}

test('our samples cross between two gateways, unchanged and with receipts', async () => {
  expect(await carryEveryFileOf(SAMPLES)).toBe(3);
});

describe.runIf(requires('public invoices', existsSync(PUBLIC_INVOICES), `${PUBLIC_INVOICES} is not there`))(
  'public invoices',
  () => {
    test('every file crosses, unchanged, read and with a receipt', async () => {
      const expected = JSON.parse(readFileSync(join(PUBLIC_INVOICES, 'expected.json'), 'utf8'));

      expect(await carryEveryFileOf(PUBLIC_INVOICES, expected)).toBeGreaterThanOrEqual(32);
    });
  },
);

test('one session serves both directions, so a side with no address for the other can send too', async () => {
  const { sender, receiver } = await pair(here, there);
  await becomes(sender, await sender.send(receiver, 'there'), 'delivered');
  const dials = await here.main.metric('valija_dials_total');

  await becomes(receiver, await receiver.send(sender, 'and back'), 'delivered');
  await becomes(sender, await sender.send(receiver, 'again'), 'delivered');

  expect(await sender.receivedTexts()).toEqual(['and back']);
  expect(await here.main.metric('valija_dials_total')).toBe(dials);
  expect(await here.main.metric('valija_lane_starts_total{via="job"}')).toBeGreaterThan(0);
});

test('documents posted at once are stored in the order that the sender lists them', async () => {
  const { sender, receiver } = await pair(here, there);

  await Promise.all(
    Array.from({ length: 16 }, async (_, client) => {
      for (let count = 0; count < 60; count++) await sender.send(receiver, `document ${client} ${count}`);
    }),
  );
  await expect.poll(() => sender.api.all('/v1/documents?status=queued')).toEqual([]);

  const outbound = (await sender.api.all('/v1/documents')).reverse().map(({ id }) => id);
  expect(outbound).toHaveLength(960);
  expect((await receiver.received()).map((each) => each.senderDocumentId)).toEqual(outbound);

  const announced = async () => (await receiver.api.all('/v1/events')).map(({ data }) => data.senderDocumentId);
  await expect.poll(announced).toEqual(outbound);
});
