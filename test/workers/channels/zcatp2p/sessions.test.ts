import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { compareDeviceIds } from '../../../../src/p2p/index.js';
import { laneDelayMs } from '../../../../src/queue/lanes/backoff.js';
import { DEFAULT_TIMINGS } from '../../../../src/queue/timings.js';
import { queueBacklog } from '../../../support/backlog.js';
import { becomes, connected, pair, proxyTo, sharedGateway } from '../../../support/fixtures.js';

const settings = { VALIJA_ACK_SECONDS: '8' };
const [here, there] = await Promise.all([sharedGateway(settings), sharedGateway(settings)]);
const laneOf = (peerPath) => peerPath.split('/').at(-1);

test('backoff doubles from 1 s to 5 minutes, with jitter', () => {
  const longest = (failures, code = 'unreachable') => laneDelayMs(DEFAULT_TIMINGS, failures, code, () => 0) / 1000;

  expect([1, 2, 3, 9, 10, 5000].map((failures) => longest(failures))).toEqual([1, 2, 4, 256, 300, 300]);
  expect(laneDelayMs(DEFAULT_TIMINGS, 10, 'unreachable', () => 1)).toBe(240_000);
  expect([10, 720, 721].map((failures) => longest(failures, 'not_accepted'))).toEqual([5, 5, 300]);
});

test('an offline peer with 100,000 queued documents costs one dial and one row for each retry', async () => {
  const proxy = await proxyTo(there.main.peerPort);
  proxy.refusing = true;
  const [sender, receiver] = [await here.company(), await there.company()];
  const peer = await sender.trust(receiver, { addresses: [proxy.address], paused: true });
  const document = await sender.send(receiver, 'x');
  await queueBacklog(here, document, 100_000);

  await sender.api.patch(peer, { paused: false });

  const attempts = () => sender.api.all(`/v1/documents/${document.id}/attempts`);
  await expect.poll(async () => (await attempts()).length).toBeGreaterThanOrEqual(3);
  await sender.api.patch(peer, { paused: true });

  const times = (await attempts()).map(({ at }) => Date.parse(at));
  expect(proxy.accepted - times.length).toBeOneOf([0, 1]);
  expect(times[1] - times[0]).toBeGreaterThanOrEqual(700);
  expect(times[2] - times[1]).toBeGreaterThanOrEqual(1500);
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

test.each(['sendBytesPerSecond', 'receiveBytesPerSecond'])('%s holds a peer to its rate', async (limit) => {
  const [sender, receiver] = [await here.company(), await there.company()];
  await receiver.trust(sender, { [limit]: 100_000 });
  await sender.trust(receiver, { addresses: [there.main.address], [limit]: 100_000 });

  const { createdAt, deliveredAt } = await becomes(
    sender,
    await sender.send(receiver, randomBytes(300_000)),
    'delivered',
  );

  expect(Date.parse(deliveredAt) - Date.parse(createdAt)).toBeGreaterThanOrEqual(2000);
});

test("one tenant's 50,000 queued documents do not hold up another's", async () => {
  const [flood, quiet] = [await pair(here, there), await pair(here, there)];
  await becomes(quiet.sender, await quiet.sender.send(quiet.receiver, 'opens the session'), 'delivered');
  await flood.sender.api.patch(flood.sendersPeer, { paused: true });
  const first = await flood.sender.send(flood.receiver, 'flood');
  await queueBacklog(here, first, 50_000);
  await flood.sender.api.patch(flood.sendersPeer, { paused: false });
  await becomes(flood.sender, first, 'delivered');

  const document = await becomes(quiet.sender, await quiet.sender.send(quiet.receiver, 'urgent'), 'delivered');
  await flood.sender.api.patch(flood.sendersPeer, { paused: true });

  // Counted in the flood's documents, not in time: a few windows, where waiting in line would be tens of thousands.
  const [{ passed, waiting }] = await here.sql(`
    select count(*) filter (where delivered_at between '${document.createdAt}' and '${document.deliveredAt}')::int as passed,
      count(*) filter (where coalesce(delivered_at > '${document.deliveredAt}', true))::int as waiting
    from documents where company_id = '${flood.sender.id}'`);
  expect(passed).toBeLessThan(6000);
  expect(waiting).toBeGreaterThan(2 * 6000);
});
