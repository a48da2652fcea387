import { randomBytes } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { deferred } from '../../src/base/deferred.js';
import { FrameBudget, IoError, RefusalError, verifyReceipt } from '../../src/p2p/index.js';
import { RECEIVE_WINDOW, SEND_WINDOW } from '../../src/p2p/limits.js';
import { readWholeBody } from '../../src/p2p/session/requests.js';
import { ana, bruno, document, sessionPair, text } from './session-fixtures.js';

const MIB = 1024 * 1024;
const sharedKey = randomBytes(32);

/** Everything here happens in memory, so a few turns of the event loop let all that can happen, happen. */
async function settle() {
  for (let turn = 0; turn < 50; turn++) await nextTurn();
}

describe.each([
  ['extended', {}],
  ['extended and encrypted', { sharedKey }],
  ['plain', { extension: false }],
  ['plain, encrypted and uncompressed', { extension: false, sharedKey, compression: false }],
])('%s', (_, options) => {
  test('bodies of every size arrive whole and in order', async () => {
    const { near, received } = await sessionPair(options, options);
    const sizes = [0, 1, 129, 256 * 1024, 256 * 1024 + 1, 512 * 1024, MIB, 3 * MIB + 7, 5];
    const bodies = sizes.flatMap((size) => [randomBytes(size), Buffer.alloc(size, 'factura')]);

    for (const [index, body] of bodies.entries()) await near.sendAndWait(document(`d${index}`, body));

    expect(received.map(({ data }, index) => data.equals(bodies[index]))).toEqual(bodies.map(() => true));
    expect(received[0].document?.id).toBe(options.extension === false ? undefined : 'd0');
  });

  test('a body from a source of the wrong size never completes', async () => {
    for (const actual of [2 * MIB - 1, 2 * MIB + 1]) {
      const { near, far, received } = await sessionPair(options, options);
      const data = { size: 2 * MIB, chunks: [randomBytes(actual)] };

      await expect(near.sendAndWait({ contentType: 'x/y', data })).rejects.toThrow(IoError);
      await far.closed;
      expect(received).toEqual([]);
    }
  });
});

test('a document is answered with a receipt for the time that the handler gives', async () => {
  const storedAt = new Date('2026-01-02T03:04:05.678Z');
  const { near } = await sessionPair({}, { onMessage: async () => ({ storedAt }) });

  const { receipt } = await near.sendAndWait(document('F-1', 'hola'));

  expect(receipt).toMatchObject({ documentId: 'F-1', senderDeviceId: ana.deviceId, size: 4, storedAt });
  expect(verifyReceipt(receipt, bruno.certificatePem)).toBe(true);
});

test.each([100, 2 * MIB])('a body of %d bytes that does not match its hash is refused alone', async (size) => {
  const { near, received } = await sessionPair();

  const forged = { ...document('a', 'other'), data: randomBytes(size) };
  await expect(near.sendAndWait(forged)).rejects.toMatchObject({ reason: 'hash_mismatch', permanent: true });
  await near.sendAndWait(document('b', 'sound'));

  expect(received.map((message) => message.document.id)).toEqual(['b']);
});

test('compression shrinks what is sent, unless it is turned off', async () => {
  const [on, off] = [await sessionPair(), await sessionPair({ compression: false })];
  for (const { near } of [on, off]) await near.sendAndWait(text('a'.repeat(10_000)));

  expect(on.near.bytesSent).toBeLessThan(500);
  expect(off.near.bytesSent).toBeGreaterThan(10_000);
});

test.each([
  ['different keys', { sharedKey }, { sharedKey: randomBytes(32) }],
  ['a key only at the sender', { sharedKey }, {}],
  ['a key only at the receiver', {}, { sharedKey }],
])('with %s nothing is delivered, and the sender is told why', async (_, nearOptions, farOptions) => {
  for (const words of ['short', 'compressible '.repeat(100)]) {
    const { near, received } = await sessionPair(nearOptions, farOptions);

    await expect(near.sendAndWait(text(words))).rejects.toMatchObject({ reason: 'shared_key', permanent: false });
    expect(received).toEqual([]);
  }
});

describe('backpressure', () => {
  test('messages are pipelined up to the windows, and no further', async () => {
    const gate = deferred();
    let handled = 0;
    let written = 0;
    const { near } = await sessionPair({}, { onMessage: () => (handled++, gate.promise) });

    const all = Array.from({ length: 3000 }, () => near.send(text('x')).then((sent) => (written++, sent.acknowledged)));
    await settle();

    expect({ handled, written }).toEqual({ handled: RECEIVE_WINDOW.messages, written: SEND_WINDOW.messages });

    gate.resolve();
    expect(await Promise.all(all)).toHaveLength(3000);
  });

  test.each([true, false])('a large source is read only as fast as the handler (extension: %s)', async (extension) => {
    const gate = deferred();
    let read = 0;
    const onMessage = async (message) => void (await gate.promise, await readWholeBody(message, Infinity));
    const { near } = await sessionPair({ extension }, { onMessage });

    function* chunks() {
      for (; read < 20 * MIB; read += MIB / 4) yield randomBytes(MIB / 4);
    }

    const acknowledged = near.sendAndWait({ contentType: 'x/y', data: { size: 20 * MIB, chunks: chunks() } });
    await settle();
    expect(read).toBeLessThan(2 * MIB);

    gate.resolve();
    await acknowledged;
    expect(read).toBe(20 * MIB);
  });

  test('acks overtake a large body that is going the other way', async () => {
    const gate = deferred();
    const { near, far } = await sessionPair();

    async function* chunks() {
      yield randomBytes(MIB);
      await gate.promise;
      yield randomBytes(MIB);
    }

    const large = near.sendAndWait({ contentType: 'x/y', data: { size: 2 * MIB, chunks: chunks() } });
    await settle();

    await expect(far.sendAndWait(text('meanwhile'))).resolves.toMatchObject({ messageId: 1 });
    gate.resolve();
    await large;
  });

  test("plain peers' large encrypted frames wait for the shared budget, and give it back", async () => {
    const frameBudget = new FrameBudget(20 * MIB);
    const gate = deferred();
    let handled = 0;
    const options = { extension: false, sharedKey };
    const onMessage = () => (handled++, gate.promise);
    const pairs = await Promise.all([1, 2, 3].map(() => sessionPair(options, { ...options, frameBudget, onMessage })));

    const all = pairs.map(({ near }) => near.sendAndWait({ contentType: 'x/y', data: randomBytes(2 * MIB) }));
    await settle();
    expect(handled).toBe(2);

    gate.resolve();
    await Promise.all(all);
    expect({ handled, used: frameBudget.receiving.used }).toEqual({ handled: 3, used: 0 });
  });

  test('two such frames that cross both arrive, though either fills the budget', async () => {
    const options = () => ({ extension: false, sharedKey, frameBudget: new FrameBudget(MIB) });
    const { near, far } = await sessionPair(options(), options());

    const both = [near, far].map((session) => session.sendAndWait({ contentType: 'x/y', data: randomBytes(4 * MIB) }));

    expect(await Promise.all(both)).toMatchObject([{ messageId: 1 }, { messageId: 1 }]);
  });
});

describe('refusals', () => {
  test('a permanent one stops a large body early and leaves the session open', async () => {
    const onMessage = async ({ size }) => {
      if (size > 10) throw new RefusalError('too_large', 'No.');
    };
    const { near } = await sessionPair({}, { onMessage });

    await expect(near.sendAndWait(document('a', randomBytes(20 * MIB)))).rejects.toMatchObject({
      reason: 'too_large',
      fromPeer: true,
    });
    await near.sendAndWait(document('b', 'small'));

    expect(near.bytesSent).toBeLessThan(5 * MIB);
  });

  test("a temporary one ends the session, and keeps the handler's error to itself", async () => {
    const { near, far } = await sessionPair({}, { onMessage: () => Promise.reject(new Error('password=secret')) });

    const refusal = await near.sendAndWait(text('a')).catch((error) => error);

    expect(refusal).toMatchObject({ reason: 'unavailable', permanent: false });
    expect(refusal.message).not.toContain('secret');
    await Promise.all([near.closed, far.closed]);
    await expect(near.send(text('b'))).rejects.toMatchObject({ reason: 'unavailable' });
  });

  test('one that ends the session condemns no message for good', async () => {
    const { near } = await sessionPair({ extension: false }, { maxMessageBytes: 10 });

    const answers = await Promise.allSettled([
      near.sendAndWait(text('far too many bytes')),
      near.sendAndWait(text('fine')),
    ]);

    expect(answers.map(({ reason }) => reason.code)).toEqual(['connection_closed', 'connection_closed']);
    expect(answers[0].reason.message).toContain('at most 10 bytes');
  });

  test('a message that no frame can carry is refused before it is sent', async () => {
    const { near } = await sessionPair({ extension: false });

    await expect(near.send({ contentType: 'x/y', data: { size: 499_999_989, chunks: [] } })).rejects.toMatchObject({
      reason: 'too_large',
    });
    await expect(near.send({ contentType: 'x'.repeat(256), data: Buffer.of(1) })).rejects.toThrow('255 bytes');
    expect(near.state).toBe('connected');
  });
});

describe('requests', () => {
  test('each gets its own response, in whatever order they are answered', async () => {
    const { near, far, received } = await sessionPair();

    const responses = Promise.all(['one', 'two'].map((words) => near.request(text(words))));
    await expect.poll(() => received).toMatchObject([{ isRequest: true }, { isRequest: true }]);
    for (const { messageId, data } of received.toReversed()) await far.respond(messageId, text(`re: ${data}`));

    expect((await responses).map(({ data }) => String(data))).toEqual(['re: one', 're: two']);
  });

  test('a response waits while an unacknowledged message has the same id', async () => {
    const gate = deferred();
    const { near, far, received } = await sessionPair({ onMessage: () => gate.promise });
    const own = await far.send(text('mine'));
    let answered = false;

    const response = near.request(text('question')).finally(() => (answered = true));
    await expect.poll(() => received).toMatchObject([{ messageId: own.messageId }]);
    void far.respond(own.messageId, text('answer'));
    await settle();
    expect(answered).toBe(false);

    gate.resolve();
    expect(String((await response).data)).toBe('answer');
  });

  test('a response that nobody waits for is delivered, and an abandoned request rejects', async () => {
    const { near, received } = await sessionPair();
    const giveUp = new AbortController();

    const abandoned = near.request(text('hello?'), giveUp.signal);
    await expect.poll(() => received).toHaveLength(1);
    giveUp.abort(new Error('gave up'));
    await expect(abandoned).rejects.toThrow('gave up');

    await (
      await near.respond(99, text('unasked'))
    ).acknowledged;
    expect(String(received[1].data)).toBe('unasked');
  });
});

describe('closing', () => {
  test.each(['near', 'far'])('by the %s side still acknowledges what was being handled', async (side) => {
    const gate = deferred();
    const pair = await sessionPair({}, { onMessage: () => gate.promise });
    const states = [];
    pair.near.on('state', (state) => states.push(state));

    const { acknowledged } = await pair.near.send(text('in flight'));
    await settle();
    const closed = pair[side].close('done for today');
    await settle();
    gate.resolve();

    await expect(acknowledged).resolves.toMatchObject({ messageId: 1 });
    await closed;
    expect((await pair.near.closed).message).toContain('done for today');
    expect(states).toEqual(['disconnecting', 'disconnected']);
  });

  test('by both sides at once ends both', async () => {
    const { near, far } = await sessionPair();

    await Promise.all([near.close(), far.close()]);

    expect([near.state, far.state]).toEqual(['disconnected', 'disconnected']);
  });

  test('by a broken link rejects all that was waiting', async () => {
    const { near, far } = await sessionPair({}, { onMessage: () => new Promise(() => undefined) });

    const waiting = Promise.allSettled([near.sendAndWait(text('a')), near.request(text('b'))]);
    await settle();
    far.destroy();

    expect((await waiting).map(({ reason }) => reason.code)).toEqual(['connection_closed', 'connection_closed']);
  });
});
