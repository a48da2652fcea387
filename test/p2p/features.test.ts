import { createPrivateKey, hash, randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { signBatch, verifyOrigin, type SentFacts } from '../../src/p2p/index.js';
import { encodeProgress } from '../../src/p2p/wire/control.js';
import { encodeData } from '../../src/p2p/wire/data.js';
import { encodeFrame, FEATURES, FrameType } from '../../src/p2p/wire/frame.js';
import { decodeOriginRecord, encodeOriginRecord } from '../../src/p2p/wire/origin.js';
import { signReceipt } from '../../src/p2p/wire/receipt.js';
import { packChunk } from '../../src/queue/documents/bodies.js';
import { KeySealer } from '../../src/workers/channels/zcatp2p/sealed-keys.js';
import { ana, bruno, document, sessionPair, sessionWithWire } from './session-fixtures.js';

const ALL = { features: FEATURES };
const WITH_ALL_BITS = 0xb800_0000;
const PAGE = readFileSync(new URL('../../docs/protocol.md', import.meta.url), 'utf8');

/** The value on the line of docs/protocol.md that starts with this name. Those were worked out apart from this code. */
const vector = (name) =>
  PAGE.split('\n')
    .find((line) => line.startsWith(`${name}  `))
    ?.split(' ')
    .at(-1);

function factsOf(documentId, body, more = {}): SentFacts {
  return {
    ...{ senderDeviceId: ana.deviceId, receiverDeviceId: bruno.deviceId, documentId },
    ...{ sha256: hash('sha256', body), size: body.length, contentType: 'application/xml' },
    ...{ sentAt: new Date(1_234_567_890_000), sealedKey: Buffer.alloc(0), ...more },
  };
}

function signed(id, body, more = {}) {
  const message = document(id, body);

  return { ...message, document: { ...message.document, origin: signBatch([factsOf(id, body, more)], ana)[0] } };
}

test('the sealed key and the signature of the test vectors', () => {
  const der = Buffer.concat([
    Buffer.from('302e020100300506032b657004220420', 'hex'),
    Buffer.from([...Array(32).keys()]),
  ]);
  const sender = { ...ana, privateKey: createPrivateKey({ key: der, format: 'der', type: 'pkcs8' }) };
  const shared = {
    senderDeviceId: 'TUWEWQ4-SJMVWSZ-MM5U6DI-FG7D47A-SHQT46U-OYKDFRW-OMPCL2D-4JMZKQN',
    receiverDeviceId: '3YYAP6N-WSFZNBG-OOGXBGZ-QRZBTFJ-43UUMQJ-EETEUIS-4GFNDIC-COQ4EAN',
    contentType: 'text/plain',
  };

  const sealedKey = new KeySealer(sender, shared.receiverDeviceId).seal('F-1');
  const batch = [
    factsOf('doc_1', 'hola', { ...shared, filename: 'a.txt', sealedKey }),
    factsOf('doc_2', 'adios', shared),
  ];
  const [first, second] = signBatch(batch, sender);

  expect(sealedKey.toString('hex')).toBe(vector('Sealed key'));
  expect(first.path.toString('hex')).toBe(`01${vector('Leaf of doc_2')}`);
  expect(second.path.toString('hex')).toBe(`00${vector('Leaf of doc_1')}`);
  expect(first.signature.toString('hex')).toBe(vector('Signature'));
});

test('the frames of the test vectors', async () => {
  const resumed = { ...document('doc_1', 'hola'), messageId: 1, contentType: 'text/plain', bytes: Buffer.from('la') };
  expect(encodeFrame(FrameType.data, encodeData({ ...resumed, totalSize: 4, offset: 2 })).toString('hex')).toBe(
    vector('DATA 1, doc_1 from byte 2'),
  );
  expect(encodeProgress({ messageId: 1, bytes: 262_144 }).toString('hex')).toBe(vector('PROGRESS 1, 262,144'));

  const onQuery = async (name, question) => Buffer.from(`${name}${question}` === 'offer{}' ? '{"reply":"send"}' : '');
  const { wire } = await sessionWithWire({ ...ALL, onQuery }, WITH_ALL_BITS);
  let written = '';
  wire.on('data', (chunk) => (written += chunk.toString('hex')));
  wire.write(Buffer.from(vector('QUERY 1 "offer" {}'), 'hex'));

  await expect.poll(() => written).toContain(vector('ANSWER 1 {"reply":"send"}'));
});

test('each document of a batch verifies alone, and not with any fact changed', () => {
  const changes = [
    ...[
      { documentId: 'other' },
      { sha256: '0'.repeat(64) },
      { size: 99 },
      { contentType: 'text/html' },
      { filename: 'x' },
    ],
    ...[{ replyTo: 'x' }, { sentAt: new Date(1) }, { sealedKey: Buffer.alloc(16) }, { receiverDeviceId: ana.deviceId }],
  ];

  fc.assert(
    fc.property(fc.integer({ min: 1, max: 40 }), fc.nat(), fc.constantFrom(...changes), (count, chosen, change) => {
      const batch = Array.from({ length: count }, (_, index) => factsOf(`d${index}`, 'x', { filename: `ñ${index}` }));
      const origins = signBatch(batch, ana);
      const facts = batch[chosen % count];
      const kept = { ...facts, ...decodeOriginRecord(encodeOriginRecord({ ...facts, ...origins[chosen % count] })) };

      expect(new Set(origins.map(({ signature }) => signature)).size).toBe(1);
      expect(verifyOrigin(kept, ana.certificatePem)).toBe(true);
      expect(verifyOrigin(kept, bruno.certificatePem)).toBe(false);
      expect(verifyOrigin({ ...kept, ...change }, ana.certificatePem)).toBe(false);
    }),
    { seed: 20, numRuns: 40 },
  );
});

test('a sealed key opens for its sender, and is equal only for the same key and receiver', () => {
  const sealer = new KeySealer(ana, bruno.deviceId);

  for (const key of ['a', 'sixteen-letters-', 'ÿ'.repeat(255)]) expect(sealer.open(sealer.seal(key))).toBe(key);
  expect(sealer.seal('a')).toEqual(new KeySealer(ana, bruno.deviceId).seal('a'));
  expect(sealer.seal('a')).not.toEqual(sealer.seal('b'));
  expect(sealer.seal('a')).not.toEqual(new KeySealer(ana, ana.deviceId).seal('a'));
});

test('a peer without the bits gets the very frame that it would get from release 0.1.0, and is asked nothing', async () => {
  const message = signed('doc_1', 'hola');
  Object.assign(message.document, { firstReceipt: { storedAt: new Date(), signature: randomBytes(64) } });
  const [older, newer] = [await sessionWithWire(), await sessionWithWire(ALL)];

  await older.session.send(document('doc_1', 'hola'));
  await newer.session.send(message);
  await expect.poll(() => [older.frames.length, newer.frames.length]).toEqual([2, 2]);

  expect(newer.frames[1]).toEqual(older.frames[1]);
  await expect(newer.session.ask('meet', Buffer.alloc(0))).rejects.toThrow('takes no queries');
});

test("a document is refused if its sender's signature or its first receipt is false, and the session goes on", async () => {
  const { near, received } = await sessionPair(ALL, ALL);
  const withReceiptBy = (signer) => {
    const message = document('doc_2', 'hola');
    const storedAt = new Date(5);
    const signature = signReceipt({ ...factsOf('doc_2', 'hola'), storedAt }, signer);

    return { ...message, document: { ...message.document, firstReceipt: { storedAt, signature } } };
  };

  await expect(near.sendAndWait(signed('doc_1', 'hola', { filename: 'other' }))).rejects.toMatchObject({
    reason: 'rejected',
  });
  await expect(near.sendAndWait(withReceiptBy(ana))).rejects.toMatchObject({ reason: 'rejected' });
  await near.sendAndWait(signed('doc_1', 'hola'));
  await near.sendAndWait(withReceiptBy(bruno));

  expect(received.map((message) => message.document.id)).toEqual(['doc_1', 'doc_2']);
});

test('an ack may name another id only for a document that was sent with a key', async () => {
  const { near } = await sessionPair(ALL, {
    ...ALL,
    onMessage: async () => ({ storedAt: new Date(), firstId: 'first' }),
  });

  expect(await near.sendAndWait(signed('doc_1', 'hola', { sealedKey: randomBytes(32) }))).toMatchObject({
    receipt: { documentId: 'first' },
  });
  await expect(near.sendAndWait(signed('doc_2', 'hola'))).rejects.toThrow('names another id');
});

test('queries travel under the shared key, wait for a free place, and are refused one by one', async () => {
  const sharedKey = randomBytes(32);
  const onQuery = async (name, question) => (name === 'echo' ? question : Promise.reject(new Error('a secret')));
  const { near } = await sessionPair({ ...ALL, sharedKey }, { ...ALL, sharedKey, onQuery });
  const questions = Array.from({ length: 20 }, (_, index) => Buffer.from(String(index)));

  await expect(near.ask('other', Buffer.alloc(0))).rejects.toThrow('did not answer');
  expect(await Promise.all(questions.map((question) => near.ask('echo', question)))).toEqual(questions);
});

test.for([
  ['in the clear despite a shared key', { sharedKey: randomBytes(32) }, 1, 'in the clear'],
  ['beyond the limit', {}, 5, 'More than 4 queries'],
])('a query %s ends the session', async ([, options, count, words]) => {
  const { session, wire } = await sessionWithWire(
    { ...ALL, ...options, onQuery: () => new Promise(() => undefined) },
    WITH_ALL_BITS,
  );

  wire.write(Buffer.from(vector('QUERY 1 "offer" {}').repeat(count), 'hex'));

  expect((await session.closed).message).toContain(words);
});

test('a packed body travels as it is, also under a shared key, and one that is damaged is refused alone', async () => {
  const body = 'factura '.repeat(1000);
  const packed = packChunk(Buffer.from(body)).bytes;
  const options = { ...ALL, sharedKey: randomBytes(32) };
  const { near, received } = await sessionPair(options, options);

  const withSize = (size) => Buffer.concat([Buffer.from(Uint32Array.of(size).buffer), packed.subarray(4)]);
  const other = packChunk(Buffer.from(body.toUpperCase())).bytes;

  for (const damaged of [packed.subarray(0, -1), Buffer.alloc(0), withSize(8001), withSize(2 ** 31), other]) {
    await expect(near.sendAndWait({ ...document('doc_1', body), packed: damaged })).rejects.toMatchObject({
      reason: 'hash_mismatch',
    });
  }

  expect((await near.sendAndWait({ ...document('doc_1', body), packed })).receipt).toMatchObject({ size: 8000 });
  expect(received).toMatchObject([{ data: Buffer.from(body), size: 8000, packed }]);
});

test.each([
  ['the peer lacks the bit', ALL, { features: ['origin'] }],
  ['compression is off', { ...ALL, compression: false }, ALL],
])('a body is sent expanded if %s', async (_, nearOptions, farOptions) => {
  const data = Buffer.from('factura '.repeat(1000));
  const { near, received } = await sessionPair(nearOptions, farOptions);

  await near.sendAndWait({
    ...document('doc_1', data),
    data: { size: data.length, chunks: [data] },
    packed: packChunk(data).bytes,
  });

  expect(received).toMatchObject([{ data, packed: undefined }]);
});

test('packed bodies and signatures alone bring no queries', async () => {
  const options = { features: ['origin', 'packed'] };
  const { near: session } = await sessionPair(options, options);

  await expect(session.ask('meet', Buffer.alloc(0))).rejects.toThrow('takes no queries');
});
