import { X509Certificate } from 'node:crypto';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { deferred } from '../../../src/base/deferred.js';
import { lookUp } from '../../../src/p2p/discovery/global-client.js';
import { LocalDiscovery } from '../../../src/p2p/discovery/local-discovery.js';
import { encodeLocalPacket } from '../../../src/p2p/discovery/local-packet.js';
import { generateIdentity, MemoryAddressBook, NETWORK_LIMITS } from '../../../src/p2p/index.js';
import { PortMapper } from '../../../src/p2p/nat/port-mapper.js';
import { contextOf } from '../../../src/p2p/network/context.js';
import { RIVALRY_MS, yieldsTo } from '../../../src/p2p/session/rivalry.js';
import { carry, gateway, pair } from '../../support/fixtures.js';
import { document, sessionPair } from '../session-fixtures.js';
import { deadEnd, discoveryStandIn, relayStandIn, startNetwork, startNode } from './stand-ins.js';

const HOUR_MS = 3_600_000;
const { signal } = new AbortController();
const identity = await generateIdentity();

afterEach(() => vi.useRealTimers());

/** Does the work while the time of day is ahead, and then corrects it. Timers and `performance.now()` stay real. */
async function whileFast(work, aheadMs = 2 * HOUR_MS) {
  vi.setSystemTime(Date.now() + aheadMs);

  try {
    return await work();
  } finally {
    vi.useRealTimers();
  }
}

describe('after a fast clock is corrected', () => {
  test.each([
    [2 * HOUR_MS, ['found', 'connected'], 'connected'],
    [50_000, [], 'skipped'],
  ])('a dial heeds waits of %i ms in any book only if they are possible', async (waitMs, lookupSteps, outcome) => {
    const { deviceId, listenAddresses } = await startNode({ listen: ['tcp://127.0.0.1:0'] });
    const [address] = listenAddresses;
    const server = await discoveryStandIn((response) => response.end(JSON.stringify({ addresses: [address] })));

    const until = new Date(Date.now() + waitMs);
    const row = { address, source: 'static', expiresAt: until, lastResult: null, failures: 1, retryAt: until };
    const book = Object.assign(new MemoryAddressBook(), {
      read: async () => ({ addresses: [row], lookUpAfter: until }),
    });
    const network = await startNetwork({ discoveryServers: [server.url] }, { book });

    const stepsOf = async (addresses) => {
      const steps = [];
      const onStep = (step) => steps.push(step.outcome);
      const link = await network.dial({ identity, deviceId, addresses, onStep }).catch(() => undefined);
      link?.stream.destroy();

      return steps;
    };

    expect(await stepsOf(['dynamic'])).toEqual(lookupSteps);
    expect(await stepsOf([(await deadEnd('hangs up')).address, address])).toContain(outcome);
  });

  test('a discovery server that asked for a pause is asked again when it is over', async () => {
    const server = await discoveryStandIn((response) => response.writeHead(429, { 'retry-after': '1' }).end());
    const network = await startNetwork({ discoveryServers: [server.url] }, { timers: { longestLookupWaitMs: 50 } });

    await whileFast(() => network.lookUp(identity.deviceId));

    await expect.poll(() => network.lookUp(identity.deviceId).then(() => server.requests.length)).toBe(2);
  });

  test('the in-memory book lets a new address in, and keeps its waits as long as they were', async () => {
    const book = new MemoryAddressBook();
    const { deviceId } = identity;
    const inMs = (ms) => new Date(Date.now() + ms);
    const old = Array.from({ length: NETWORK_LIMITS.addresses }, (_, index) => `tcp://127.0.0.2:${index + 1}`);

    await whileFast(() => book.noteLookup({ deviceId, addresses: old, expiresAt: inMs(HOUR_MS / 2) }, inMs(10_000)));
    await book.noteLookup({ deviceId, addresses: ['tcp://127.0.0.3:1'], expiresAt: inMs(HOUR_MS) }, inMs(0));

    const { addresses, lookUpAfter } = await book.read(deviceId);
    expect(addresses.map(({ address }) => address)).toContain('tcp://127.0.0.3:1');
    expect(lookUpAfter.getTime()).toBeLessThan(inMs(11_000).getTime());
  });

  test('a device that has left the local network is forgotten', async () => {
    // It is not started, so it has no socket.
    const context = contextOf({ timers: { localExpiryMs: 50 } }, signal);
    const onHeard = vi.fn();
    const local = new LocalDiscovery({ ...context, port: 21027, onHeard });
    const packet = encodeLocalPacket({ deviceId: identity.deviceId, instanceId: 1n, urls: ['tcp://:22000'] });

    await whileFast(() => local.hear(packet, '127.0.0.2'));

    expect(onHeard).toHaveBeenCalledOnce();
    await expect.poll(() => local.devices).toEqual([]);
  });

  test('a port mapping is renewed', async () => {
    const map = vi.fn(async ({ externalPort }) => ({ externalPort, leaseMs: 100 }));
    const router = { protocol: 'nat-pmp', ip: '127.0.0.1', map, unmap: async () => undefined };
    const mapped = deferred();

    const findRouter = async () => ({ router, externalIp: null });
    const mapper = new PortMapper({ ...contextOf({}, signal), findRouter, onChange: () => mapped.resolve() });
    onTestFinished(() => mapper.close());

    await whileFast(() => (mapper.setPorts([22000]), mapped.promise));

    await expect.poll(() => map.mock.calls.length).toBeGreaterThan(1);
  });

  test('a new session replaces an old one that may be half open, whatever their ranks', async () => {
    const old = await whileFast(sessionPair);
    const later = vi.spyOn(performance, 'now').mockReturnValue(performance.now() + RIVALRY_MS);
    const fresh = await sessionPair().finally(() => later.mockRestore());

    // A relayed session has the lower rank.
    fresh.near.link.transport = 'relay';

    expect(yieldsTo(fresh.near, old.near)).toBe(false);
  });
});

test("a date in Retry-After is read by the server's clock", async () => {
  const headers = { date: 'Mon, 01 Jan 2001 10:00:00 GMT', 'retry-after': 'Mon, 01 Jan 2001 10:00:30 GMT' };
  const { url } = await discoveryStandIn((response) => response.writeHead(404, headers).end());
  const { guard, discoveryServers } = contextOf({ config: { discoveryServers: [url] } }, signal);

  const answer = await lookUp(discoveryServers[0], identity.deviceId, { guard, signal, timeoutMs: 10_000 });

  expect(answer.retryAfterMs).toBe(30_000);
});

describe('a certificate that is not valid yet', () => {
  const AHEAD_MS = 72 * HOUR_MS;

  test.each(['tcp', 'relay'])('serves both ends of a session over %s', async (transport) => {
    const [one, other] = await whileFast(() => Promise.all([generateIdentity(), generateIdentity()]), AHEAD_MS);
    expect(Date.parse(new X509Certificate(one.certificatePem).validFrom)).toBeGreaterThan(Date.now());

    const relay = await relayStandIn();
    const reachable = transport === 'tcp' ? { listen: ['tcp://127.0.0.1:0'] } : { network: { relays: [relay.url] } };
    const callee = await startNode({ identity: one, onMessage: () => undefined, ...reachable });
    const caller = await startNode({ identity: other });

    await expect.poll(() => callee.listenAddresses[0] ?? callee.discovery.status.relay.address).not.toBeNull();
    caller.addPeer(callee.deviceId, { addresses: [callee.listenAddresses[0] ?? relay.url] });

    expect(await caller.send(callee.deviceId, document('one', 'hola'))).toHaveProperty('receipt.signature');
  });

  test('lets two companies pair and deliver', async () => {
    const site = await gateway();
    const { sender, receiver } = await whileFast(() => pair(site, site), AHEAD_MS);

    const { sent } = await carry(sender, receiver, 'hola');
    const { certificate } = await sender.api.get(`/v1/documents/${sent.id}/receipt`);

    expect(Date.parse(new X509Certificate(certificate).validFrom)).toBeGreaterThan(Date.now());
  });
});
