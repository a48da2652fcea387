import { randomBytes, X509Certificate } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';

import { formatDeviceId } from './plain-peer-identity.js';
import * as wire from './plain-peer-wire.js';
import { Flag, FrameType, PlainPeer, type PlainPeerOptions } from './plain-peer.js';

const hex = (text: string): Buffer => Buffer.from(text, 'hex');

const SHARED_KEY = Buffer.from(Array.from({ length: 32 }, (_, index) => index));
const HOLA = { messageId: 1, contentType: 'text/plain', data: Buffer.from('hola') };

describe("the protocol's vectors", () => {
  test.each([
    [
      '9d2c4b43924b2b69319da786829be3e7e4784f9ea3b0a1962e63c4bd0f896655',
      'TUWEWQ4-SJMVWSZ-MM5U6DI-FG7D47A-SHQT46U-OYKDFRW-OMPCL2D-4JMZKQN',
    ],
    [
      'de3007f9b69172d0b9c6b84d9847219979ba5190490932511c315a34084e8708',
      '3YYAP6N-WSFZNBG-OOGXBGZ-QRZBTFJ-43UUMQJ-EETEUIS-4GFNDIC-COQ4EAN',
    ],
    [
      'bdad2d9e80909df51bdc6b4cad9908bcdcf3699fa2a25e94837c162c8e1d7f59',
      'XWWS3HU-ASCO7KX-G64NNGK-3GIIXTN-OPG2M7U-KRF5FEA-DPQLCZD-Q5P5MQA',
    ],
  ])('Device ID %s', (digest, text) => {
    expect(formatDeviceId(hex(digest))).toBe(text);
  });

  test('HELLO', () => {
    const hello = {
      deviceName: 'A',
      clientName: 'zcatp2p',
      clientVersion: '1.0.0',
      unixSeconds: 1234567890,
      capabilities: 1,
    };
    const frame = hex('00000000001c0141077a63617470327005312e302e3000000000499602d200000001');

    expect(wire.encodeFrame(FrameType.HELLO, 0, wire.encodeHello(hello))).toEqual(frame);
    expect(wire.decodeHello(frame.subarray(6))).toEqual(hello);
  });

  test('DATA, DATA_ACK and CLOSE', () => {
    const frame = hex('030000000017000000010a746578742f706c61696e00000004686f6c61');

    expect(wire.encodeFrame(FrameType.DATA, 0, wire.encodeData(HOLA))).toEqual(frame);
    expect(wire.decodeData(frame.subarray(6))).toEqual(HOLA);
    expect(wire.encodeFrame(FrameType.DATA_ACK, 0, wire.u32(1))).toEqual(hex('04000000000400000001'));
    expect(wire.encodeFrame(FrameType.CLOSE, 0, wire.str8('bye'))).toEqual(hex('05000000000403627965'));
  });

  test('compressed DATA', () => {
    const message = { ...HOLA, data: Buffer.alloc(200, 'a') };
    const frame = hex('030100000024000000dbff05000000010a746578742f706c61696e000000c8610100ae60616161616161');

    expect(wire.decodeData(wire.decompress(frame.subarray(6)))).toEqual(message);
    expect(wire.encodeFrame(FrameType.DATA, Flag.COMPRESSED, wire.compress(wire.encodeData(message)))).toEqual(frame);
  });

  test('keys and encrypted DATA', () => {
    const key = wire.deriveKey(SHARED_KEY);
    const frame = hex(
      '03020000003f070707070707070707070707070707070707070707070707' +
        '041e853568040a138b5790e4553033219a17aff5eeae4d77ea551fd094876a9765a0452ea581e3',
    );

    expect(key).toEqual(hex('463a3ec837542303b8b21e4d892312e26fdbd3f7bc0880a3bfc65984276bb947'));
    expect(wire.deriveKey(SHARED_KEY, 'factura.xml')).toEqual(
      hex('07e36095d31fc4b1d72242d559ab989f2aae092a269656327fbab9c6efdf5ba5'),
    );

    const encrypted = wire.encrypt(key, wire.encodeData(HOLA), Buffer.alloc(24, 7));
    expect(wire.encodeFrame(FrameType.DATA, Flag.ENCRYPTED, encrypted)).toEqual(frame);
    expect(wire.decodeData(wire.decrypt(key, frame.subarray(6)))).toEqual(HOLA);
  });
});

test('the LZ4 decoder reverses lz4-napi', () => {
  const runs = fc.array(fc.tuple(fc.uint8Array({ maxLength: 300, size: 'max' }), fc.integer({ min: 1, max: 40 })));

  fc.assert(
    fc.property(runs, (parts) => {
      const bytes = Buffer.concat(parts.flatMap(([part, count]) => Array<Uint8Array>(count).fill(part)));

      expect(wire.decompress(wire.compress(bytes)).equals(bytes)).toBe(true);
    }),
  );
});

test('frames are read wherever the stream is cut', () => {
  const frames = [
    { type: FrameType.DATA, flags: 4, payload: wire.encodeData(HOLA) },
    { type: FrameType.PING, flags: 0, payload: Buffer.alloc(0) },
  ];
  const stream = Buffer.concat(frames.map(({ type, flags, payload }) => wire.encodeFrame(type, flags, payload)));

  for (let cut = 0; cut <= stream.length; cut++) {
    const reader = new wire.FrameReader();

    expect([...reader.read(stream.subarray(0, cut)), ...reader.read(stream.subarray(cut))]).toEqual(frames);
  }
});

describe('two plain peers', () => {
  async function connect(options: PlainPeerOptions = {}) {
    const [client, server] = [new PlainPeer(options), new PlainPeer(options)];
    onTestFinished(() => client.close());
    onTestFinished(() => server.close());

    const port = await server.listen();
    const outbound = await client.dial(port, server.deviceId);

    return { client, server, port, outbound, inbound: await server.accept() };
  }

  test.each(['p256', 'ed25519'] as const)('greet each other with %s certificates', async (keyType) => {
    const { client, outbound, inbound } = await connect({ keyType, capabilities: 0xffff_ffff });
    const certificate = new X509Certificate(client.identity.certificatePem);

    expect(certificate.subject).toBe('CN=zcatp2p');
    expect(certificate.verify(certificate.publicKey)).toBe(true);
    expect(inbound.remoteDeviceId).toBe(client.deviceId);
    expect(inbound.socket).toHaveProperty('servername', false);
    expect(await outbound.hello).toMatchObject({ clientName: 'zcatp2p', capabilities: 0x7fff_ffff });
  });

  test('refuse another Device ID than the expected one', async () => {
    const { client, port } = await connect();

    await expect(client.dial(port, client.deviceId)).rejects.toThrow(`is not ${client.deviceId}`);
  });

  test('carry compressed, encrypted DATA and count from 1 on every connection', async () => {
    const { client, server, port, outbound } = await connect({ sharedKey: SHARED_KEY });
    const data = Buffer.from('factura '.repeat(100));

    await outbound.send(data, { compress: true, flags: Flag.REQUEST });
    await outbound.send(data, { encrypt: false });
    await (await client.dial(port)).send(data);

    expect(server.received).toMatchObject([
      { messageId: 1, data, flags: Flag.COMPRESSED | Flag.ENCRYPTED | Flag.REQUEST, trailingBytes: 0 },
      { messageId: 2, data, flags: 0 },
      { messageId: 1, data, flags: Flag.ENCRYPTED },
    ]);
  });

  test('settle a send by a manual ack, an ERROR or a CLOSE', async () => {
    const { outbound, inbound } = await connect({ autoAck: false });
    const outcomes = Promise.allSettled([outbound.send('a'), outbound.send('b'), outbound.send('c')]);
    await expect.poll(() => inbound.received).toHaveLength(3);

    inbound.ack(1);
    inbound.writeFrame(FrameType.ERROR, 0, Buffer.concat([hex('0009'), wire.u32(2), wire.str8('too large')]));
    await inbound.close('closing time');

    expect(await outcomes).toMatchObject([
      { value: 1 },
      { reason: { message: 'ERROR 9: too large' } },
      { reason: { message: expect.stringContaining('closing time') } },
    ]);
    expect(outbound.errors).toEqual([{ code: 9, messageId: 2, text: 'too large' }]);
  });

  test('answer PING, ignore an unknown type and drop a frame over the limit', async () => {
    const { outbound, inbound } = await connect();

    outbound.writeFrame(99, 0xff, hex('00'));
    outbound.writeFrame(FrameType.PING);
    await expect.poll(() => outbound.frames.map(({ type }) => type)).toEqual([FrameType.HELLO, FrameType.PONG]);

    outbound.writeRaw(wire.encodeHeader(FrameType.DATA, 0, wire.MAX_PAYLOAD_BYTES + 1));
    await inbound.closed;
    expect(inbound.failure?.message).toContain('over the limit');
  });

  test('carry a frame larger than the sockets hold, after a pause', async () => {
    const { outbound, inbound } = await connect();
    const data = Buffer.alloc(20_000_000, randomBytes(1021));

    inbound.pause();
    const acknowledged = outbound.send(data, { contentType: HOLA.contentType });
    await outbound.hello;
    expect(inbound.received).toHaveLength(0);

    inbound.resume();
    await acknowledged;
    expect(inbound.received[0]?.data.equals(data)).toBe(true);
  });
});
