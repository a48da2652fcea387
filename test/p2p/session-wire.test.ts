import { randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { ConnectionTimedOutError, FrameBudget, P2pError, ProtocolError, RateLimiter } from '../../src/p2p/index.js';
import { encodeDataAck } from '../../src/p2p/wire/control.js';
import { encodeData, encodeDataPart } from '../../src/p2p/wire/data.js';
import { signReceipt } from '../../src/p2p/wire/receipt.js';
import * as plain from '../support/plain-peer-wire.js';
import { ana, bruno, document, sessionWithWire, text } from './session-fixtures.js';

const { DATA, DATA_ACK, PING, PONG, ERROR } = plain.FrameType;
const PLAIN = 3;

const dataFrame = (messageId, data, flags = 0) => {
  const payload = plain.encodeData({ messageId, contentType: 'text/plain', data: Buffer.from(data) });

  return plain.encodeFrame(DATA, flags, flags & 1 ? plain.compress(payload) : payload);
};
const ofType = (frames, type) => frames.filter((frame) => frame.type === type);

test('any split of the stream gives the same messages', async () => {
  const bodies = fc.array(fc.uint8Array({ maxLength: 300, size: 'max' }), { minLength: 1, maxLength: 6 });

  const property = fc.asyncProperty(bodies, fc.infiniteStream(fc.integer({ min: 1, max: 40 })), async (sent, cuts) => {
    const { session, wire, received } = await sessionWithWire({}, PLAIN);
    const frames = sent.flatMap((body, index) => [dataFrame(index, body, index % 2), plain.encodeFrame(PING)]);

    for (let rest = Buffer.concat(frames); rest.length > 0;) {
      const piece = rest.subarray(0, cuts.next().value);
      rest = rest.subarray(piece.length);
      await new Promise((resolve) => wire.write(piece, () => setImmediate(resolve)));
    }

    wire.end();
    await session.closed;
    expect(received.map(({ data }) => [...data])).toEqual(sent.map((body) => [...body]));
  });

  await fc.assert(property, { seed: 6, numRuns: 60 });
});

test("random frames end a session only with one of the library's errors", async () => {
  const frame = fc
    .tuple(
      fc.constantFrom(0, 1, 2, 3, 3, 3, 4, 5, 6, 7, 0xfe, 0xff),
      fc.nat(255),
      fc.uint8Array({ max: 9, maxLength: 40, size: 'max' }),
    )
    .map(([type, flags, payload]) => plain.encodeFrame(type, flags, Buffer.from(payload)));
  const stream = fc.array(fc.oneof({ weight: 5, arbitrary: frame }, fc.uint8Array({ maxLength: 30 })), {
    maxLength: 6,
  });

  const property = fc.asyncProperty(stream, fc.boolean(), fc.boolean(), async (parts, extended, keyed) => {
    const options = { sharedKey: keyed ? Buffer.alloc(32) : undefined };
    const { session, wire } = await sessionWithWire(options, extended ? 0xffff_ffff : PLAIN);

    wire.end(Buffer.concat(parts));
    expect(await session.closed).toBeInstanceOf(P2pError);
  });

  await fc.assert(property, { seed: 7, numRuns: 400 });
});

test('unknown frame types, flags and trailing bytes are ignored, and PING gets PONG', async () => {
  const { wire, frames, received } = await sessionWithWire({}, 0x0fff_fff3);
  const trailing = (size) =>
    plain.encodeFrame(
      DATA,
      0xf0,
      Buffer.concat([
        plain.encodeData({ messageId: size, contentType: '', data: Buffer.alloc(size) }),
        Buffer.from('more'),
      ]),
    );

  wire.write(
    Buffer.concat([
      plain.encodeFrame(77, 0xff, randomBytes(2_000_000)),
      trailing(5),
      trailing(2_000_000),
      plain.encodeFrame(PING),
    ]),
  );

  await expect.poll(() => ofType(frames, PONG)).toHaveLength(1);
  await expect.poll(() => received.map(({ data }) => data.length)).toEqual([5, 2_000_000]);
});

test('a plain peer gets no extension fields, and no compression that it did not offer', async () => {
  const { session, frames } = await sessionWithWire({}, 0);

  await session.send(document('F-1', 'a'.repeat(500)));

  await expect.poll(() => ofType(frames, DATA)).toHaveLength(1);
  expect(ofType(frames, DATA)[0]).toEqual({
    type: DATA,
    flags: 0,
    payload: plain.encodeData({ messageId: 1, contentType: 'application/xml', data: Buffer.alloc(500, 'a') }),
  });
});

describe('acknowledgements that prove nothing', () => {
  const message = document('F-1', 'hola');
  const facts = {
    senderDeviceId: ana.deviceId,
    receiverDeviceId: bruno.deviceId,
    documentId: 'F-1',
    sha256: message.document.sha256,
    size: 4,
    storedAt: new Date(5),
  };
  const receiptOf = (changes, signer = bruno) => ({
    storedAt: facts.storedAt,
    signature: signReceipt({ ...facts, ...changes }, signer),
  });

  test.each([
    ['no receipt', undefined],
    ["another document's receipt", receiptOf({ documentId: 'F-2' })],
    ['a receipt signed by someone else', receiptOf({}, ana)],
    ['noise for a signature', { storedAt: facts.storedAt, signature: Buffer.from('noise') }],
  ])('one with %s ends the session', async (_, receipt) => {
    const { session, wire } = await sessionWithWire();
    const { acknowledged } = await session.send(message);

    wire.write(encodeDataAck({ messageId: 1, receipt }));

    await expect(acknowledged).rejects.toThrow(ProtocolError);
  });

  test('one for an unknown id is ignored', async () => {
    const { session, wire } = await sessionWithWire();
    const { acknowledged } = await session.send(message);

    wire.write(encodeDataAck({ messageId: 2, receipt: receiptOf({ storedAt: new Date(9) }) }));
    wire.write(encodeDataAck({ messageId: 1, receipt: receiptOf({}) }));

    expect((await acknowledged).receipt).toMatchObject(facts);
  });
});

describe('frames that end the session before anything is allocated', () => {
  const start = encodeData({ messageId: 1, contentType: '', bytes: Buffer.of(1), totalSize: 3 });
  const part = (messageId, length) => plain.encodeFrame(0xff, 0, encodeDataPart(messageId, Buffer.alloc(length)));
  const claiming = (length, size) => Buffer.concat([plain.encodeHeader(DATA, 1, length), plain.u32(size)]);

  test.each([
    ['over the protocol limit', plain.encodeHeader(DATA, 0, 500_000_001), 'the protocol allows'],
    ['over our limit', plain.encodeHeader(DATA, 0, 200_000_000), 'at most 100000000 bytes'],
    ['claiming more than LZ4 can hold', claiming(20, 50_000_000), 'cannot hold'],
    ['claiming more than our limit', claiming(2_000_000, 400_000_000), 'at most 100000000 bytes'],
    ['a huge ack', plain.encodeHeader(DATA_ACK, 0, 50_000_000), 'more than 1048576 bytes'],
    ['a part of nothing', part(1, 1), 'continues no body'],
    ['a part too many', Buffer.concat([plain.encodeFrame(DATA, 0, start), part(1, 3)]), 'longer than'],
    ['DATA inside a body', Buffer.concat([plain.encodeFrame(DATA, 0, start), dataFrame(2, 'x')]), 'before the body'],
  ])('%s', async (_, bytes, complaint) => {
    const frameBudget = new FrameBudget(1);
    const reserve = vi.spyOn(frameBudget.receiving, 'reserve');
    const { session, wire, frames, received } = await sessionWithWire({ frameBudget });

    wire.write(bytes);

    expect((await session.closed).message).toContain(complaint);
    expect(String(ofType(frames, ERROR).at(-1).payload)).toContain(complaint);
    expect(received).toEqual([]);
    expect(reserve).not.toHaveBeenCalled();
  });
});

test('a peer that pings and never reads is dropped, not buffered for', async () => {
  const { session, wire } = await sessionWithWire();

  wire.pause();
  wire.write(Buffer.alloc(6 * 800_000, plain.encodeFrame(PING)));

  expect((await session.closed).message).toContain('does not read');
});

describe('timers', () => {
  beforeEach(
    () =>
      void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'performance'] }),
  );
  afterEach(() => void vi.useRealTimers());

  const pass = (seconds) => vi.advanceTimersByTimeAsync(seconds * 1000);

  test('PING follows 90 s without sending, and 300 s without hearing ends the session', async () => {
    const { session, frames } = await sessionWithWire();

    await pass(89);
    expect(ofType(frames, PING)).toHaveLength(0);
    await pass(2);
    expect(ofType(frames, PING)).toHaveLength(1);

    await pass(208);
    expect(session.state).toBe('connected');
    await pass(2);
    expect(await session.closed).toBeInstanceOf(ConnectionTimedOutError);
  });

  test('a frame may trickle, but not stall for 30 s', async () => {
    const { session, wire } = await sessionWithWire();

    for (const byte of dataFrame(1, 'slow').subarray(0, 12)) {
      wire.write(Buffer.of(byte));
      await pass(29);
    }

    expect(session.state).toBe('connected');
    await pass(2);
    expect((await session.closed).message).toContain('stalled');
  });

  test.each([
    [4, 30],
    [400 * 1024, 130],
  ])('the ack of %d bytes may take %d s', async (size, seconds) => {
    const { session } = await sessionWithWire();
    await session.send({ contentType: 'x/y', data: randomBytes(size) });

    await pass(seconds - 1);
    expect(session.state).toBe('connected');
    await pass(5);
    expect((await session.closed).message).toContain('No acknowledgement');
  });

  test('each ack gives the messages behind it their time anew', async () => {
    const { session, wire } = await sessionWithWire({}, PLAIN);
    for (let count = 0; count < 5; count++) await session.send(text('x'));

    for (let messageId = 1; messageId <= 5; messageId++) {
      await pass(25);
      wire.write(encodeDataAck({ messageId }));
    }

    await pass(60);
    expect(session.state).toBe('connected');
  });

  test('a peer that ignores CLOSE is dropped after 10 s', async () => {
    const { session, wire } = await sessionWithWire();
    wire.pause();

    void session.close();
    await pass(9);
    expect(session.state).toBe('disconnecting');
    await pass(2);
    expect(session.state).toBe('disconnected');
  });

  test('rate limits pace each direction, after one second of burst', async () => {
    const limiters = () => [new RateLimiter(10_100)];
    const { session, wire, frames, received } = await sessionWithWire(
      { sendLimiters: limiters(), receiveLimiters: limiters() },
      PLAIN,
    );

    for (let count = 1; count <= 20; count++) {
      session.send({ contentType: '', data: randomBytes(10_000) }).catch(() => undefined);
      wire.write(dataFrame(count, randomBytes(10_000)));
    }

    await pass(5);
    expect([ofType(frames, DATA).length, received.length]).toEqual([6, 6]);
    await pass(15);
    expect([ofType(frames, DATA).length, received.length]).toEqual([20, 20]);
  });
});
