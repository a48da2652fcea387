import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decodeLocalPacket, encodeLocalPacket } from '../../../src/p2p/discovery/local-packet.js';
import { formatDeviceId, NETWORK_LIMITS, ProtocolError } from '../../../src/p2p/index.js';
import { gatewayInNetstat, gatewayInProcTable } from '../../../src/p2p/nat/nat-pmp.js';
import { Change, decodeBindingResponse, encodeBindingRequest } from '../../../src/p2p/nat/stun-message.js';
import {
  decodeRelayBody,
  decodeRelayHeader,
  encodeRelayMessage,
  RELAY_HEADER_BYTES,
  type RelayMessage,
} from '../../../src/p2p/relay/relay-messages.js';

const SEEDED = { seed: 21027, numRuns: 300 };

const bytes = (minLength: number, maxLength = minLength) =>
  fc.uint8Array({ minLength, maxLength }).map((array) => Buffer.from(array));
const deviceId = bytes(32).map(formatDeviceId);
const port = fc.integer({ min: 0, max: 65535 });
const hex = (text: string): Buffer => Buffer.from(text.replace(/\s/g, ''), 'hex');

/** Changes some bytes of a valid message and may cut it, which reaches deeper than noise does. */
function damaged(valid: fc.Arbitrary<Buffer>): fc.Arbitrary<Buffer> {
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });

  return fc.tuple(valid, changes, fc.option(fc.nat(100), { freq: 2 })).map(([message, edits, length]) => {
    const copy = Buffer.from(message);
    for (const [place, byte] of edits) copy[place % copy.length] = byte;

    return copy.subarray(0, length ?? undefined);
  });
}

function expectOnlyProtocolErrors(input: fc.Arbitrary<Buffer>, decode: (message: Buffer) => unknown): void {
  const property = fc.property(input, (message) => {
    try {
      decode(message);
    } catch (error) {
      expect(error).toBeInstanceOf(ProtocolError);
    }
  });

  fc.assert(property, SEEDED);
}

describe('local discovery packets', () => {
  const url = fc.tuple(fc.ipV4(), port).map(([ip, number]) => `tcp://${ip}:${number}`);
  const instanceId = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
  const packet = fc.record({ deviceId, instanceId, urls: fc.array(url, { maxLength: 16 }) });

  test('come back as they went, and not with a byte more or less', () => {
    const property = fc.property(packet, (sent) => {
      const encoded = encodeLocalPacket(sent);

      expect(decodeLocalPacket(encoded)).toEqual(sent);
      expect(decodeLocalPacket(encoded.subarray(0, -1))).toBeUndefined();
      expect(decodeLocalPacket(Buffer.concat([encoded, Buffer.of(0)]))).toBeUndefined();
    });

    fc.assert(property, SEEDED);
  });

  test('stay within one datagram by leaving whole URLs out', () => {
    const urls = Array.from({ length: 40 }, (_, index) => `tcp://${'a'.repeat(230 + index)}:1`);
    const encoded = encodeLocalPacket({ deviceId: formatDeviceId(Buffer.alloc(32)), instanceId: 1n, urls });

    expect(encoded.length).toBeLessThanOrEqual(NETWORK_LIMITS.localPacketBytes);
    expect(decodeLocalPacket(encoded)?.urls).toEqual(urls.slice(0, 4));
  });

  test('never throw when damaged', () => {
    const input = damaged(packet.map(encodeLocalPacket));

    fc.assert(
      fc.property(input, (message) => void expect(() => decodeLocalPacket(message)).not.toThrow()),
      SEEDED,
    );
  });

  test("do not include Syncthing's own", () => {
    const syncthing = hex(`2ea7d90b0a209d2c4b43924b2b69319da786829be3e7e4784f9ea3b0a1962e63c4bd0f89665512137463703a2f2f
      302e302e302e303a323230303012177463703a2f2f3139322e3136382e312e333a3232303030120f7463703a2f2f302e302e302e303a3018
      b0f181a4e695a8c523`);

    expect(decodeLocalPacket(syncthing)).toBeUndefined();
  });
});

describe('relay messages', () => {
  const key = bytes(0, 32);
  const ip = fc.oneof(fc.constantFrom('', '2001:db8::1'), fc.ipV4());

  const message = fc.oneof(
    fc.record({ type: fc.constantFrom('ping', 'pong', 'full') }),
    fc.record({ type: fc.constant('joinRelay'), token: fc.string({ unit: 'grapheme' }) }),
    fc.record({ type: fc.constant('joinSession'), key }),
    fc.record({ type: fc.constant('response'), code: fc.nat(100), text: fc.string() }),
    fc.record({ type: fc.constant('connect'), deviceId }),
    fc.record({ type: fc.constant('invitation'), from: deviceId, key, ip, port, isServer: fc.boolean() }),
  ) as fc.Arbitrary<RelayMessage>;

  const decode = (encoded: Buffer): RelayMessage =>
    decodeRelayBody(decodeRelayHeader(encoded).type, encoded.subarray(RELAY_HEADER_BYTES));

  test('come back as they went, padded to four bytes', () => {
    const property = fc.property(message, (sent) => {
      expect(decode(encodeRelayMessage(sent))).toEqual(sent);
      expect(encodeRelayMessage(sent).length % 4).toBe(0);
    });

    fc.assert(property, SEEDED);
  });

  test('carry a token as an XDR string', () => {
    const expected = hex('9e79bc40 00000002 0000000c 00000005 746f6b656e000000');

    expect(encodeRelayMessage({ type: 'joinRelay', token: 'token' })).toEqual(expected);
  });

  test('are refused above 1024 bytes', () => {
    expect(() => decodeRelayHeader(hex('9e79bc40 00000004 00000401'))).toThrow(ProtocolError);
  });

  test('give only protocol errors when damaged', () => {
    expectOnlyProtocolErrors(damaged(message.map(encodeRelayMessage)), decode);
  });
});

describe('STUN', () => {
  const transactionId = hex('b7e7a701 bc34d686 fa87dfae');

  // RFC 5769, sections 2.2 and 2.3.
  const ipv4 = hex(`0101003c 2112a442 b7e7a701 bc34d686 fa87dfae 8022000b 74657374 20766563 746f7220
    00200008 0001a147 e112a643 00080014 2b91f599 fd9e90c3 8c7489f9 2af9ba53 f06be7d7 80280004 c07d4c96`);
  const ipv6 = hex(`01010048 2112a442 b7e7a701 bc34d686 fa87dfae 8022000b 74657374 20766563 746f7220
    00200014 0002a147 0113a9fa a5d3f179 bc25f4b5 bed2b9d9 00080014 a382954e 4be67bf1 1784c97c 8292c275 bfe3ed41
    80280004 c8fb0b4c`);

  test('reads the sample responses of RFC 5769', () => {
    expect(decodeBindingResponse(ipv4).mapped).toEqual({ host: '192.0.2.1', port: 32853 });
    expect(decodeBindingResponse(ipv6).mapped).toEqual({ host: '2001:db8:1234:5678:11:2233:4455:6677', port: 32853 });
  });

  test('writes a request, and does not take it for a response', () => {
    const request = encodeBindingRequest(transactionId, Change.ipAndPort);

    expect(request).toEqual(hex('00010008 2112a442 b7e7a701 bc34d686 fa87dfae 00030004 00000006'));
    expect(() => decodeBindingResponse(request)).toThrow(ProtocolError);
  });

  test('unmasks any IPv4 address', () => {
    const property = fc.property(bytes(4), port, (ip, number) => {
      const response = Buffer.from(ipv4);
      response.writeUInt16BE(number ^ 0x2112, 42);
      response.writeInt32BE(ip.readInt32BE() ^ 0x2112a442, 44);

      expect(decodeBindingResponse(response).mapped).toEqual({ host: ip.join('.'), port: number });
    });

    fc.assert(property, SEEDED);
  });

  test('gives only protocol errors when damaged', () => {
    expectOnlyProtocolErrors(damaged(fc.constantFrom(ipv4, ipv6)), decodeBindingResponse);
  });
});

test('the default gateway is read from routing tables', () => {
  const subnet = 'eth0\t000200C0\t00000000\t0001\t0\t0\t0\t00FFFFFF\t0\t0\t0\n';
  const fallback = 'eth0\t00000000\t010200C0\t0003\t0\t0\t0\t00000000\t0\t0\t0\n';

  expect(gatewayInProcTable(subnet + fallback)).toBe('192.0.2.1');
  expect(gatewayInProcTable(subnet)).toBeUndefined();
  expect(gatewayInNetstat('Destination Gateway Flags\ndefault   192.0.2.1   UGScg  en0\n')).toBe('192.0.2.1');
  expect(gatewayInNetstat('      0.0.0.0      0.0.0.0    192.0.2.1    192.0.2.7   25\r\n')).toBe('192.0.2.1');
});
