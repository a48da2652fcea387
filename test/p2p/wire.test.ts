import { randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CompressionError, generateIdentity, ProtocolError, RefusalError, verifyReceipt } from '../../src/p2p/index.js';
import { parseAddress, parseListenAddress } from '../../src/p2p/transport/address.js';
import { compressPayload, decompressPayload } from '../../src/p2p/wire/compression.js';
import * as control from '../../src/p2p/wire/control.js';
import { decodeData, decodeDataPart, encodeData, encodeDataPart } from '../../src/p2p/wire/data.js';
import { decryptPayload, deriveKey, encryptPayload, peekEncrypted } from '../../src/p2p/wire/encryption.js';
import { decodeHeader, encodeFrame, Flag, FrameType } from '../../src/p2p/wire/frame.js';
import { signReceipt } from '../../src/p2p/wire/receipt.js';

const hex = (text) => Buffer.from(text, 'hex');
const payloadOf = (frame) => frame.subarray(6);
const SHARED_KEY = Buffer.from(Array.from({ length: 32 }, (_, index) => index));
const HOLA = { messageId: 1, contentType: 'text/plain', bytes: Buffer.from('hola') };

describe("the protocol's vectors", () => {
  test('HELLO', () => {
    const frame = hex('00000000001c0141077a63617470327005312e302e3000000000499602d200000001');
    const hello = {
      deviceName: 'A',
      clientName: 'zcatp2p',
      clientVersion: '1.0.0',
      unixSeconds: 1234567890,
      capabilities: 1,
    };

    expect(control.encodeHello(hello)).toEqual(frame);
    expect(control.decodeHello(payloadOf(frame))).toEqual(hello);
  });

  test('DATA', () => {
    const frame = hex('030000000017000000010a746578742f706c61696e00000004686f6c61');

    expect(encodeFrame(FrameType.data, encodeData(HOLA))).toEqual(frame);
    expect(decodeHeader(frame)).toEqual({ type: 3, flags: 0, length: 23 });
    expect(decodeData(payloadOf(frame), false)).toEqual(HOLA);
  });

  test('DATA_ACK and CLOSE', () => {
    expect(control.encodeDataAck({ messageId: 1 })).toEqual(hex('04000000000400000001'));
    expect(control.decodeDataAck(hex('00000001'), false)).toEqual({ messageId: 1 });
    expect(control.encodeClose('bye')).toEqual(hex('05000000000403627965'));
    expect(control.decodeClose(hex('03627965'))).toBe('bye');
  });

  test('compressed DATA', async () => {
    const frame = hex('030100000024000000dbff05000000010a746578742f706c61696e000000c8610100ae60616161616161');
    const payload = encodeData({ ...HOLA, bytes: Buffer.alloc(200, 'a') });

    expect(encodeFrame(FrameType.data, compressPayload(payload), Flag.compressed)).toEqual(frame);
    expect(await decompressPayload(payloadOf(frame))).toEqual(payload);
  });

  test('derived keys', () => {
    expect(Buffer.from(deriveKey(SHARED_KEY))).toEqual(
      hex('463a3ec837542303b8b21e4d892312e26fdbd3f7bc0880a3bfc65984276bb947'),
    );
    expect(Buffer.from(deriveKey(SHARED_KEY, 'factura.xml'))).toEqual(
      hex('07e36095d31fc4b1d72242d559ab989f2aae092a269656327fbab9c6efdf5ba5'),
    );
  });

  test('encrypted DATA', () => {
    const frame = hex(
      '03020000003f070707070707070707070707070707070707070707070707041e853568040a138b5790e4553033219a17aff5eeae4d77ea551fd094876a9765a0452ea581e3',
    );
    const key = deriveKey(SHARED_KEY);

    expect(
      encodeFrame(FrameType.data, encryptPayload(key, encodeData(HOLA), Buffer.alloc(24, 7)), Flag.encrypted),
    ).toEqual(frame);
    expect(decryptPayload(key, payloadOf(frame))).toEqual(encodeData(HOLA));
    expect(peekEncrypted(key, payloadOf(frame).subarray(0, 28))).toEqual(hex('00000001'));
  });
});

describe('codecs', () => {
  const bytes = fc.uint8Array({ maxLength: 600, size: 'max' }).map((array) => Buffer.from(array));
  const text = fc.string({ unit: 'binary', maxLength: 60 });
  const u32 = fc.nat(2 ** 32 - 1);
  const id = fc.stringMatching(/^[\w.-]{1,64}$/);
  const sha256 = fc.stringMatching(/^[0-9a-f]{64}$/);

  test('DATA and DATA_PART survive a round trip, and a plain reader sees just the protocol', () => {
    const document = fc.record({ id, sha256, filename: text, replyTo: id }, { requiredKeys: ['id', 'sha256'] });
    const data = fc.record(
      { messageId: u32, contentType: text, bytes, document, totalSize: fc.integer({ min: 601, max: 500_000_000 }) },
      { requiredKeys: ['messageId', 'contentType', 'bytes'] },
    );

    const property = fc.property(data, (sent) => {
      const { messageId, contentType, bytes } = sent;
      const unknownField = hex('c80002abcd');

      expect(decodeData(Buffer.concat([encodeData(sent), unknownField]), true)).toEqual(sent);
      expect(decodeData(encodeData(sent), false)).toEqual({ messageId, contentType, bytes });
      expect(decodeDataPart(encodeDataPart(messageId, bytes))).toEqual({ messageId, bytes });
    });

    fc.assert(property, { seed: 3 });
  });

  test('control frames survive a round trip, whatever follows their last field', () => {
    const hello = fc.record({
      deviceName: text,
      clientName: text,
      clientVersion: text,
      unixSeconds: fc.maxSafeInteger(),
      capabilities: u32,
    });
    const reason = fc.constantFrom('not_accepted', 'unavailable', 'too_large');

    const property = fc.property(hello, u32, text, reason, bytes, (sent, messageId, words, why, trailing) => {
      const padded = (frame) => Buffer.concat([payloadOf(frame), trailing]);
      const receipt = { storedAt: new Date(messageId), signature: trailing };

      expect(control.decodeHello(padded(control.encodeHello(sent)))).toEqual(sent);
      expect(control.decodeClose(padded(control.encodeClose(words)))).toBe(words);
      expect(control.decodeDataAck(padded(control.encodeDataAck({ messageId })), false)).toEqual({ messageId });
      expect(control.decodeDataAck(payloadOf(control.encodeDataAck({ messageId, receipt })), true)).toEqual({
        messageId,
        receipt,
      });
      expect(control.decodeError(padded(control.encodeError(messageId, new RefusalError(why, words))))).toMatchObject({
        messageId,
        refusal: { reason: why, message: words, permanent: why === 'too_large' },
      });
    });

    fc.assert(property, { seed: 4 });
  });

  test('random bytes give a value or a protocol error, and nothing else', async () => {
    const decoders = [
      control.decodeHello,
      control.decodeClose,
      control.decodeError,
      decodeDataPart,
      decompressPayload,
      (payload) => control.decodeDataAck(payload, true),
      (payload) => decodeData(payload, true),
      (payload) => decodeData(Buffer.concat([encodeData(HOLA), payload]), true),
      (payload) => decompressPayload(Buffer.concat([hex('00000040'), payload])),
    ];

    const property = fc.asyncProperty(fc.oneof(bytes, fc.uint8Array({ max: 6, maxLength: 24 })), async (payload) => {
      for (const decode of decoders) {
        await (async () => decode(Buffer.from(payload)))().catch((error) =>
          expect(error).toBeInstanceOf(ProtocolError),
        );
      }
    });

    await fc.assert(property, { seed: 5, numRuns: 500 });
  });

  test('text longer than a str8 is cut between characters', () => {
    expect(control.decodeClose(payloadOf(control.encodeClose('ñ'.repeat(200))))).toBe('ñ'.repeat(127));
  });

  test('an ERROR in another layout, or with a code we do not know, is unknown and temporary', () => {
    for (const payload of [Buffer.alloc(0), Buffer.from('it broke'), hex('27100000000500')]) {
      expect(control.decodeError(payload).refusal).toMatchObject({ reason: 'unknown', permanent: false });
    }
  });

  test('a frame over the protocol limit is refused by its header', () => {
    expect(decodeHeader(hex('03001dcd6500')).length).toBe(500_000_000);
    expect(() => decodeHeader(hex('03001dcd6501'))).toThrow(ProtocolError);
  });
});

describe('compression', () => {
  test('is used only above 128 bytes and when it saves 3%', () => {
    expect(compressPayload(Buffer.alloc(128))).toBeUndefined();
    expect(compressPayload(Buffer.alloc(129))).toBeDefined();
    expect(compressPayload(Buffer.concat([Buffer.alloc(250), randomBytes(9750)]))).toBeUndefined();
    expect(compressPayload(Buffer.concat([Buffer.alloc(800), randomBytes(9200)]))).toBeDefined();
  });

  test.each([218, 220, 0xffffffff])('refuses a block of 219 bytes that claims %d', async (size) => {
    const payload = compressPayload(Buffer.alloc(219));
    payload.writeUInt32BE(size);

    await expect(decompressPayload(payload)).rejects.toThrow(CompressionError);
  });
});

test('a receipt verifies only with its own facts and its receiver', async () => {
  const [sender, receiver] = [await generateIdentity(), await generateIdentity()];
  const facts = {
    senderDeviceId: sender.deviceId,
    receiverDeviceId: receiver.deviceId,
    documentId: 'doc_1',
    sha256: 'ab'.repeat(32),
    size: 5,
    storedAt: new Date(1000),
  };
  const receipt = { ...facts, signature: signReceipt(facts, receiver) };
  const changes = {
    senderDeviceId: receiver.deviceId,
    documentId: 'doc_2',
    sha256: 'ac'.repeat(32),
    size: 6,
    storedAt: new Date(1001),
  };

  expect(verifyReceipt(receipt, receiver.certificatePem)).toBe(true);
  expect(verifyReceipt({ ...facts, signature: signReceipt(facts, sender) }, sender.certificatePem)).toBe(false);

  for (const [name, value] of Object.entries(changes)) {
    expect(verifyReceipt({ ...receipt, [name]: value }, receiver.certificatePem), name).toBe(false);
  }
});

describe('addresses', () => {
  test.each([
    ['tcp://example.com', { kind: 'tcp', host: 'example.com', port: 22000, family: 0 }],
    ['TCP4://192.0.2.1:80/', { kind: 'tcp', host: '192.0.2.1', port: 80, family: 4 }],
    ['tcp6://[2001:db8::1]:22001', { kind: 'tcp', host: '2001:db8::1', port: 22001, family: 6 }],
    [' dynamic ', { kind: 'dynamic' }],
  ])('%s is read', (text, address) => {
    expect(parseAddress(text)).toEqual(address);
  });

  test.each([
    'example.com:22000',
    'http://example.com',
    'tcp://:22000',
    'tcp://a:70000',
    'tcp4://[::1]',
    'tcp://a b',
    'relay://a',
  ])('%s is refused', (text) => {
    expect(() => parseAddress(text)).toThrow('is not a valid address');
  });

  test('one to listen on may leave out the host', () => {
    expect(parseListenAddress('tcp://:0')).toEqual({ kind: 'tcp', host: '', port: 0, family: 0 });
  });
});
