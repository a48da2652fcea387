import { randomBytes } from 'node:crypto';
import { describe, expect, onTestFinished, test } from 'vitest';
import {
  becomes,
  connected,
  expectProblem,
  gateway,
  plainPeer,
  sharedGateway,
  webhook,
} from '../../../support/fixtures.js';
import { encodeFrame, encodeHeader, Flag, FrameType, u32 } from '../../../support/plain-peer-wire.js';

const site = await sharedGateway({
  VALIJA_ACK_SECONDS: '6',
  VALIJA_HELLO_SECONDS: '6',
  VALIJA_MAX_DOCUMENT_BYTES: '5000000',
});
const company = await site.company({ name: 'Ana SL' });

const from = async ({ deviceId }) => (await company.received()).filter(({ peerDeviceId }) => peerDeviceId === deviceId);
const textsFrom = async (peer) =>
  Promise.all((await from(peer)).map(async ({ id }) => String(await company.api.content(id))));
const texts = (received) => received.map(({ data }) => String(data));

async function trusted(options, fields) {
  const peer = plainPeer(options);
  const path = await company.trust(peer, fields);

  return { peer, path, dial: () => peer.dial(site.main.peerPort, company.deviceId) };
}

test.each(['p256', 'ed25519'])(
  'a peer (%s) that starts again at message_id 1 loses nothing, either way',
  async (keyType) => {
    const { peer, path, dial } = await trusted({ keyType });
    const calls = await webhook(company.api, { events: ['document.received'] });

    for (const round of [1, 2, 3]) {
      const outbound = await company.send(peer, `out ${round}`);
      const connection = await dial();

      expect(await connection.hello).toMatchObject({ deviceName: 'Ana SL', clientName: 'valija' });
      expect(await Promise.all([connection.send(`in ${round}`), connection.send('the same')])).toEqual([1, 2]);
      await becomes(company, outbound, 'delivered');
      expectProblem(
        await company.api.attempt('GET', `/v1/documents/${outbound.id}/receipt`),
        404,
        'receipt_unavailable',
        'plain',
      );

      await connection.close();
      await connected(company, path, false);
    }

    const inbound = await from(peer);
    expect(await textsFrom(peer)).toEqual(['in 1', 'the same', 'in 2', 'the same', 'in 3', 'the same']);
    expect(inbound.map(({ duplicateOf }) => duplicateOf)).toEqual([
      null,
      null,
      null,
      inbound[1].id,
      null,
      inbound[1].id,
    ]);
    expect(peer.received).toMatchObject(
      [1, 2, 3].map((round) => ({ data: Buffer.from(`out ${round}`), trailingBytes: 0 })),
    );
    await expect.poll(() => calls.calls).toHaveLength(6);
    await company.api.delete(`/v1/webhooks/${calls.id}`);
  },
);

test('the same bytes twice in one burst, under one message_id, are both stored', async () => {
  const { peer, dial } = await trusted();
  const connection = await dial();

  for (let count = 0; count < 3; count++) connection.post('twin', { messageId: 7 });

  await expect.poll(() => connection.acks).toEqual([7, 7, 7]);
  const inbound = await from(peer);
  expect(inbound.map(({ duplicateOf }) => duplicateOf)).toEqual([null, inbound[0].id, inbound[0].id]);
});

test('we dial a peer that listens, and send again what it did not acknowledge', async () => {
  const peer = plainPeer({ autoAck: false });
  await company.trust(peer, { addresses: [`tcp://127.0.0.1:${await peer.listen(0, company.deviceId)}`] });
  const documents = [await company.send(peer, 'one'), await company.send(peer, 'two')];

  const first = await peer.accept();
  await expect.poll(() => texts(first.received)).toEqual(['one', 'two']);
  first.ack(999);
  first.ack(first.received[0].messageId);
  await becomes(company, documents[0], 'delivered');
  expect((await company.api.document(documents[1].id)).status).toBe('queued');

  const second = await peer.accept();
  await expect.poll(() => texts(second.received)).toEqual(['two']);
  second.ack(second.received[0].messageId);

  await becomes(company, documents[1], 'delivered');
  expect(await company.api.all(`/v1/documents/${documents[1].id}/attempts`)).toMatchObject([
    { outcome: 'retrying', error: { code: 'timed_out' } },
    { outcome: 'delivered', error: null },
  ]);
});

test.each([undefined, randomBytes(32)])(
  'small and large bodies pass both ways, packed or not (%#)',
  async (sharedKey) => {
    const { peer, dial } = await trusted({ sharedKey }, { sharedKey: sharedKey?.toString('base64') });
    const connection = await dial();
    const bodies = [Buffer.alloc(5000, 'ab'), randomBytes(400_000), Buffer.alloc(4_000_000, 'factura')];

    for (const body of bodies) {
      await Promise.all([connection.send(body), connection.send(body, { compress: true, flags: Flag.REQUEST })]);
      await becomes(company, await company.send(peer, body), 'delivered');
    }

    for (const [index, { id }] of (await from(peer)).entries()) {
      expect((await company.api.content(id)).equals(bodies[index >> 1])).toBe(true);
    }

    expect(await from(peer)).toHaveLength(6);
    expect(peer.received.map(({ data }, index) => data.equals(bodies[index]))).toEqual([true, true, true]);
    expect(peer.received.map(({ flags }) => flags)).toEqual(sharedKey ? [3, 2, 2] : [1, 0, 0]);
  },
);

test('odd content types and an empty body are stored too, and fail nothing beside them', async () => {
  const { peer, dial } = await trusted();
  const connection = await dial();

  await Promise.all(
    ['a\0b\r\nX: y', '', 'tipo/€']
      .map((contentType) => connection.send('x', { contentType }))
      .concat(connection.send('')),
  );

  expect((await from(peer)).map(({ contentType }) => contentType).slice(0, 3)).toEqual([
    'a\uFFFDb\uFFFD\uFFFDX: y',
    'application/octet-stream',
    'tipo/€',
  ]);
  expect(await textsFrom(peer)).toEqual(['x', 'x', 'x', '']);
});

test('a peer may use two connections at once, and the older one is closed when it falls silent', async () => {
  const { peer, dial } = await trusted();
  const older = await dial();
  await older.send('first');

  // However long the commits take, it must not count as silent yet.
  const pings = setInterval(() => older.writeFrame(FrameType.PING), 100);
  onTestFinished(() => clearInterval(pings));
  const newer = await dial();

  await newer.send('second');
  await older.send('third');
  clearInterval(pings);
  await older.closed;

  await becomes(company, await company.send(peer, 'out'), 'delivered');
  expect([await textsFrom(peer), texts(newer.received)]).toEqual([['first', 'second', 'third'], ['out']]);
});

test.each([
  ['a malformed frame', encodeFrame(FrameType.DATA, 0, Buffer.from('bad'))],
  ['a frame over the protocol limit', encodeHeader(FrameType.DATA, 0, 0xffffffff)],
  ['a frame over our limit', encodeHeader(FrameType.DATA, 0, 6_000_000)],
  [
    'a compressed frame that claims a huge size',
    encodeFrame(FrameType.DATA, Flag.COMPRESSED, Buffer.concat([u32(499_000_000), Buffer.alloc(9)])),
  ],
  ['a stalled frame', encodeHeader(FrameType.DATA, 0, 100)],
  [
    'a stalled large frame',
    Buffer.concat([
      encodeHeader(FrameType.DATA, 0, 4_000_009),
      u32(1),
      Buffer.of(0),
      u32(4_000_000),
      Buffer.alloc(2_000_000),
    ]),
  ],
])('%s closes that session only', async (_, bytes) => {
  const [offender, bystander] = [await trusted(), await trusted()];
  const [bad, good] = [await offender.dial(), await bystander.dial()];

  await bad.send('before');
  bad.writeRaw(bytes);
  await bad.closed;

  await good.send('unharmed');
  expect([await textsFrom(offender.peer), await textsFrom(bystander.peer)]).toEqual([['before'], ['unharmed']]);
  await expect.poll(() => site.sql('select * from uploads')).toEqual([]);
});

test('a session cannot take a lane that was paused after its peer had been let in', async () => {
  const { peer, path, dial } = await trusted();
  await company.send(peer, 'held back');
  await site.sql(`update lanes set paused = true where id = '${path.split('/').at(-1)}'`);

  await (
    await dial()
  ).closed;

  expect(peer.received).toEqual([]);
});

test('a peer that sends no HELLO is dropped', async () => {
  const { peer, dial } = await trusted({ sendHello: false });

  await (
    await dial()
  ).closed;

  expect(await from(peer)).toEqual([]);
});

test('an unknown peer that sends at once gets no ack, and becomes a pending peer', async () => {
  const peer = plainPeer({ deviceName: '<script>' });
  const connection = await peer.dial(site.main.peerPort);

  connection.post('uninvited');
  await connection.closed;

  expect([connection.acks, await from(peer)]).toEqual([[], []]);
  expect(await company.api.all('/v1/pending-peers')).toMatchObject([
    { deviceId: peer.deviceId, declaredName: '<script>' },
  ]);
});

test('an ERROR in a layout that is not ours shows as unknown, and the document waits', async () => {
  const { peer, dial } = await trusted({ autoAck: false });
  const document = await company.send(peer, 'x');
  const connection = await dial();
  await expect.poll(() => connection.received).toHaveLength(1);

  connection.writeFrame(FrameType.ERROR, 0, Buffer.from('nope'));

  await expect
    .poll(() => company.api.all(`/v1/documents/${document.id}/attempts`))
    .toContainEqual(
      expect.objectContaining({ error: { code: 'peer_error', message: expect.stringContaining('unknown error') } }),
    );
  expect((await company.api.document(document.id)).status).toBe('queued');
});

describe('a caller that names no Device ID', () => {
  test('gets the oldest company of the only tenant, then the one that is set, or nobody', async () => {
    const own = await gateway();
    const peer = plainPeer();
    const oldest = await own.company();
    const younger = await own.company({}, oldest.api);
    await Promise.all([oldest.trust(peer), younger.trust(peer)]);

    const answerer = async () => {
      const connection = await peer.dial(own.main.peerPort).catch(() => undefined);

      return (await connection?.hello) && connection.remoteDeviceId;
    };

    expect(await answerer()).toBe(oldest.deviceId);
    await own.tenant();
    expect(await answerer()).toBeUndefined();

    await own.main.stop();
    own.main.env.VALIJA_DEFAULT_COMPANY = younger.deviceId.toLowerCase();
    await own.main.start();
    expect(await answerer()).toBe(younger.deviceId);
  });
});
