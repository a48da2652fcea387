import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { compareDeviceIds } from '../../../../src/p2p/index.js';
import { laneDelayMs } from '../../../../src/queue/lanes/backoff.js';
import { DEFAULT_TIMINGS } from '../../../../src/queue/timings.js';
import { queueBacklog } from '../../../support/backlog.js';
import { becomes, connected, pair, proxyTo, sharedGateway } from '../../../support/fixtures.js';
import { TEST_TIMINGS } from '../../../support/timings.js';

const settings = { VALIJA_ACK_SECONDS: '8' };
const [here, there] = await Promise.all([sharedGateway(settings), sharedGateway(settings)]);
const laneOf = (peerPath) => peerPath.split('/').at(-1);

test('backoff doubles from 1 s to 5 minutes, with jitter', () => {
  const longest = (failures, code = 'unreachable') => laneDelayMs(DEFAULT_TIMINGS, failures, code, () => 0) / 1000;

  expect([1, 2, 3, 9, 10, 5000].map((failures) => longest(failures))).toEqual([1, 2, 4, 256, 300, 300]);
  expect(laneDelayMs(DEFAULT_TIMINGS, 10, 'unreachable', () => 1)).toBe(240_000);
  expect([10, 720, 721].map((failures) => longest(failures, 'not_accepted'))).toEqual([5, 5, 300]);
});

test('an offline peer with 5,000 queued documents costs one dial and one row for each retry', async () => {
  const proxy = await proxyTo(there.main.peerPort);
  proxy.refusing = true;
  const [sender, receiver] = [await here.company(), await there.company()];
  const peer = await sender.trust(receiver, { addresses: [proxy.address], paused: true });
  const document = await sender.send(receiver, 'x');
  await queueBacklog(here, document, 5000);

  await sender.api.patch(peer, { paused: false });

  const attempts = () => sender.api.all(`/v1/documents/${document.id}/attempts`);
  await expect.poll(async () => (await attempts()).length).toBeGreaterThanOrEqual(3);
  await sender.api.patch(peer, { paused: true });

  const times = (await attempts()).map(({ at }) => Date.parse(at));
  expect(proxy.accepted - times.length).toBeOneOf([0, 1]);
  expect(times[1] - times[0]).toBeGreaterThanOrEqual(0.7 * TEST_TIMINGS.firstRetryMs);
  expect(times[2] - times[1]).toBeGreaterThanOrEqual(1.5 * TEST_TIMINGS.firstRetryMs);
  expect(await here.sql(`select from attempts where lane_id = '${laneOf(peer)}'`)).toHaveLength(times.length);
});

test.each([
  [
    'connects to us',
    ({ receiver, receiversPeer }) => receiver.api.patch(receiversPeer, { addresses: [here.main.address] }),
  ],
  [
    'gets a new address',
    ({ sender, sendersPeer }) => sender.api.patch(sendersPeer, { addresses: [there.main.address] }),
  ],
  [
    'is resumed',
    async ({ sender, sendersPeer, proxy }) => {
      await sender.api.patch(sendersPeer, { paused: true });
      proxy.refusing = false;
      await sender.api.patch(sendersPeer, { paused: false });
    },
  ],
])('a peer in a long backoff is drained at once when it %s', async (_, remedy) => {
  const proxy = await proxyTo(there.main.peerPort);
  proxy.refusing = true;
  const parties = await pair(here, there, proxy.address);
  const { sender, receiver, sendersPeer } = parties;
  const document = await becomes(sender, await sender.send(receiver, 'x'), { lastError: { code: 'handshake_failed' } });

  const backOff = `
    update lanes set failures = 20, retry_at = now() + interval '5 minutes', reconnect_at = now() + interval '5 minutes'
    where id = '${laneOf(sendersPeer)}' and owner is null returning id`;
  await expect.poll(() => here.sql(backOff)).toHaveLength(1);
  expect((await sender.api.get(sendersPeer)).nextAttemptAt).toEqual(expect.any(String));

  await remedy({ ...parties, proxy });

  await becomes(sender, document, 'delivered');
});

test('a new session replaces a half-open one', async () => {
  const proxy = await proxyTo(there.main.peerPort);
  const { sender, receiver, receiversPeer } = await pair(here, there, proxy.address);
  await connected(receiver, receiversPeer);

  proxy.abandon();

  // Far too large for its ack to time out within this test, so only the replacement can deliver it.
  await becomes(receiver, await receiver.send(sender, randomBytes(2_000_000)), 'delivered');
  expect(proxy.accepted).toBe(2);
});

test('when both sides dial at once, the session of the lower Device ID survives and nothing is lost', async () => {
  for (let round = 0; round < 4; round++) {
    const [toThere, toHere] = [await proxyTo(there.main.peerPort), await proxyTo(here.main.peerPort)];
    toThere.holdingNew = toHere.holdingNew = true;
    const { sender, receiver, receiversPeer } = await pair(here, there, toThere.address);
    await receiver.api.patch(receiversPeer, { addresses: [toHere.address] });
    const words = ['a', 'b', 'c'];

    for (const word of words) await Promise.all([sender.send(receiver, word), receiver.send(sender, word)]);
    await expect.poll(() => [toThere.accepted, toHere.accepted]).toEqual([1, 1]);
    for (const proxy of round % 2 === 0 ? [toThere, toHere] : [toHere, toThere]) proxy.release();

    const survivors = compareDeviceIds(sender.deviceId, receiver.deviceId) < 0 ? [1, 0] : [0, 1];
    await expect.poll(() => Promise.all([sender.receivedTexts(), receiver.receivedTexts()])).toEqual([words, words]);
    await expect.poll(() => [toThere.open, toHere.open]).toEqual(survivors);
    expect([toThere.accepted, toHere.accepted]).toEqual([1, 1]);
  }
});

test('a link so slow that a document takes several ack timeouts still finishes it in one session', async () => {
  const proxy = await proxyTo(there.main.peerPort);
  proxy.bytesPerSecond = 50_000;
  const { sender, receiver } = await pair(here, there, proxy.address);

  await becomes(sender, await sender.send(receiver, randomBytes(1_000_000)), 'delivered');

  expect(proxy.accepted).toBe(1);
});

test.each([
  ['sendBytesPerSecond', 'sender', 'sendersPeer'],
  ['receiveBytesPerSecond', 'receiver', 'receiversPeer'],
])('%s holds one direction to its rate, and not the other', async (limit, side, peerPath) => {
  const parties = await pair(here, there);
  const { sender, receiver } = parties;
  await parties[side].api.patch(parties[peerPath], { [limit]: 100_000 });

  // With the session open, connecting cannot pass for the limit.
  await becomes(sender, await sender.send(receiver, 'opens the session'), 'delivered');
  const limited = await sender.send(receiver, randomBytes(600_000));
  const free = await receiver.send(sender, randomBytes(1_200_000));

  // One second's worth passes at once. Under the same limit, the larger document would be the later one.
  const { createdAt, deliveredAt } = await becomes(sender, limited, 'delivered');
  expect(Date.parse(deliveredAt) - Date.parse(createdAt)).toBeGreaterThanOrEqual(4900);
  expect(await sender.received()).toMatchObject([{ senderDocumentId: free.id }]);
});

test("one tenant's backlog gets no more than nine windows ahead of another tenant's document", async () => {
  const [NINE_WINDOWS, BACKLOG] = [9 * 256, 5000];
  const [flood, quiet] = [await pair(here, there), await pair(here, there)];
  await flood.sender.api.patch(flood.sendersPeer, { paused: true });
  await queueBacklog(here, await flood.sender.send(flood.receiver, 'flood'), BACKLOG);

  // No ack can be recorded, so the flood queues up as much as it is ever allowed to, however fast the machine is.
  const holder = new pg.Client(here.databaseUrl);
  await holder.connect();
  onTestFinished(() => holder.end());
  await holder.query('begin; lock table events');
  await flood.sender.api.patch(flood.sendersPeer, { paused: false });
  await expect
    .poll(() =>
      there.sql(`select from documents where company_id = '${flood.receiver.id}' offset ${NINE_WINDOWS - 1} limit 1`),
    )
    .toHaveLength(1);

  const document = await quiet.sender.send(quiet.receiver, 'urgent');
  await expect.poll(() => quiet.receiver.receivedTexts()).toEqual(['urgent']);
  const claimed = await here.sql(`
    select from outbox join lanes on id = lane_id where id = '${laneOf(flood.sendersPeer)}' and position <= sent_through`);
  expect(claimed).toHaveLength(NINE_WINDOWS);

  await holder.query('commit');
  await becomes(quiet.sender, document, 'delivered');
  await flood.sender.api.patch(flood.sendersPeer, { paused: true });

  const recordedBefore = await here.sql(`
    select from events where company_id = '${flood.sender.id}'
      and position < (select position from events where document_id = '${document.id}')`);
  expect(recordedBefore.length).toBeLessThanOrEqual(NINE_WINDOWS);
});
