import { describe, expect, onTestFinished, test } from 'vitest';
import { LocalDiscovery } from '../../../src/p2p/discovery/local-discovery.js';
import { encodeLocalPacket } from '../../../src/p2p/discovery/local-packet.js';
import {
  CertificateError,
  DEFAULT_NETWORK_TIMERS,
  formatDeviceId,
  generateIdentity,
  MemoryAddressBook,
  NETWORK_LIMITS,
  ProtocolError,
  TlsError,
  type DeviceId,
  type Discovery,
  type Sighting,
} from '../../../src/p2p/index.js';
import { AnnouncementIntake } from '../../../src/p2p/network/announcement-intake.js';
import { contextOf } from '../../../src/p2p/network/context.js';
import { discoveryStandIn, relayStandIn, startNetwork } from './stand-ins.js';

const identity = await generateIdentity();
const onLink = () => Promise.resolve();
const numbered = (number: number): DeviceId => formatDeviceId(Buffer.from(String(number).padStart(32)));

function sighting(number: number, ...ports: number[]): Sighting {
  const addresses = ports.map((port) => `tcp://127.0.0.1:${port}`);

  return { deviceId: numbered(number), addresses, expiresAt: new Date(Date.now() + 60_000) };
}

describe('global discovery', () => {
  test('announces with the certificate, again on a change, and heeds Reannounce-After', async () => {
    const server = await discoveryStandIn((response) => response.writeHead(200, { 'reannounce-after': '600' }).end());
    const config = { discoveryServers: [server.url], advertise: ['tcp://gateway.example:443'] };
    const network = await startNetwork(config, { listenPorts: [22000] });
    const presence = network.present(identity, { onLink });

    await expect.poll(() => presence.status.announcements).toMatchObject([{ error: null }]);
    const [{ at, nextAt }] = presence.status.announcements as [{ at: Date; nextAt: Date }];

    expect(Math.round((nextAt.getTime() - at.getTime()) / 1000)).toBe(600);
    expect(server.requests).toMatchObject([{ method: 'POST', url: '/v2/', caller: identity.deviceId }]);
    expect(server.requests[0]?.body).toBe('{"addresses":["tcp://gateway.example:443","tcp://0.0.0.0:22000"]}');

    network.addPort(22001);
    network.addPort(22002, { shared: true });
    network.removePort(22000);
    await expect
      .poll(() => server.requests[1]?.body)
      .toBe('{"addresses":["tcp://gateway.example:443","tcp://0.0.0.0:22002"]}');

    const { status } = network.present(await generateIdentity(), { onLink, port: 22001 });
    expect(status.addresses).toEqual(['tcp://gateway.example:22001', 'tcp://0.0.0.0:22001']);
  });

  test('caps Retry-After, and shows no certificate when looking up', async () => {
    const server = await discoveryStandIn((response) => response.writeHead(404, { 'retry-after': '1800' }).end());
    const book = new MemoryAddressBook();
    const network = await startNetwork({ discoveryServers: [server.url] }, { book });

    expect(await network.lookUp(numbered(1))).toEqual([{ server: server.unpinned, addresses: [] }]);

    const waitMs = Number((await book.read(numbered(1))).lookUpAfter) - Date.now();
    expect(waitMs).toBeGreaterThan(DEFAULT_NETWORK_TIMERS.lookupIntervalMs);
    expect(waitMs).toBeLessThanOrEqual(DEFAULT_NETWORK_TIMERS.longestLookupWaitMs);
    expect(server.requests).toMatchObject([{ url: `/v2/?device=${numbered(1)}`, caller: undefined }]);
  });

  test('after a 429 no device is looked up for a while', async () => {
    const server = await discoveryStandIn((response) => response.writeHead(429, { 'retry-after': '60' }).end());
    const network = await startNetwork({ discoveryServers: [server.url] });

    await network.lookUp(numbered(1));
    await network.lookUp(numbered(2));

    expect(server.requests).toHaveLength(1);
  });

  test('sends nothing to a server that has not proved who it is, unless told to', async () => {
    const { unpinned, requests } = await discoveryStandIn((response) => response.end('{"addresses":null}'));
    const errorWith = async (options: string) =>
      (await (await startNetwork({ discoveryServers: [unpinned + options] })).lookUp(numbered(1)))[0]?.error;

    expect(await errorWith('')).toBeInstanceOf(TlsError);
    expect(await errorWith(`?id=${numbered(2)}&insecure`)).toBeInstanceOf(CertificateError);
    expect(await errorWith('?insecure&nolookup')).toBeUndefined();
    expect(requests).toEqual([]);

    expect(await errorWith('?insecure')).toBeUndefined();
    expect(requests).toHaveLength(1);
  });

  test.each(['null', '{"addresses":7}', '<html>', ' '.repeat(100_000)])('refuses bad answer %#', async (body) => {
    const server = await discoveryStandIn((response) => response.end(body));
    const [answer] = await (await startNetwork({ discoveryServers: [server.url] })).lookUp(numbered(1));

    expect(answer?.error).toBeInstanceOf(ProtocolError);
  });

  test('many identities are announced and joined at a bounded rate', async () => {
    const server = await discoveryStandIn((response) => response.writeHead(204).end());
    const relay = await relayStandIn();
    const identities = await Promise.all(Array.from({ length: 50 }, generateIdentity));
    const network = await startNetwork({ discoveryServers: [server.url], relays: [relay.url] });

    const startedAt = performance.now();
    const presences = identities.map((each) => network.present(each, { onLink }));
    await expect.poll(() => presences.every(({ status }) => status.announcements.length === 1)).toBe(true);

    expect(performance.now() - startedAt).toBeGreaterThan(49_000 / NETWORK_LIMITS.presenceRequestsPerSecond);
    expect([relay.joined.size, server.requests.length]).toEqual([50, 50]);
  });
});

describe('strangers on the local network', () => {
  test('one sender cannot drown another, and a restart is noticed', () => {
    const heard: [DeviceId, boolean][] = [];

    // It is not started, so it has no socket.
    const local = new LocalDiscovery({
      ...contextOf({}, new AbortController().signal),
      port: 21027,
      onHeard: ({ deviceId }, restarted) => heard.push([deviceId, restarted]),
    });

    const packet = (number: number, instanceId = 1n) =>
      encodeLocalPacket({ deviceId: numbered(number), instanceId, urls: ['tcp://:22000'] });

    for (const flood of Array.from({ length: 2000 }, (_, index) => packet(index + 1))) local.hear(flood, '127.0.0.2');
    local.hear(packet(0), '127.0.0.3');
    local.hear(packet(0, 2n), '127.0.0.3');

    expect(heard.length).toBeLessThan(1000);
    expect(heard.slice(-2)).toEqual([
      [numbered(0), false],
      [numbered(0), true],
    ]);
  });

  test('they reach the book in bounded batches, and only what it keeps is reported', async () => {
    const closing = new AbortController();
    const batches: number[] = [];
    const discoveries: Discovery[] = [];
    const book = new MemoryAddressBook();
    onTestFinished(() => closing.abort());

    book.noteAnnouncements = async (sightings) => {
      batches.push(sightings.length);

      return sightings.flatMap(({ deviceId }) => (deviceId === numbered(400) ? [{ deviceId, isNew: true }] : []));
    };

    const intake = new AnnouncementIntake(contextOf({ book }, closing.signal), (found) => discoveries.push(found));
    for (let number = 0; number < 500; number++) intake.add(sighting(number, 1), false);
    intake.add(sighting(400, 2), false);

    await expect.poll(() => batches).toEqual([1, 256, 243]);
    expect(discoveries).toMatchObject([{ deviceId: numbered(400), addresses: sighting(400, 2, 1).addresses }]);
  });

  test('they push no wanted device out of the in-memory book', async () => {
    const book = new MemoryAddressBook(4);
    const manyPorts = Array.from({ length: 30 }, (_, index) => index + 1);

    expect(await book.noteLookup(sighting(0, 1), new Date())).toEqual({ isNew: true });
    expect(await book.noteLookup(sighting(0, 1), new Date())).toEqual({ isNew: false });
    await book.noteAnnouncements([1, 2, 3, 4, 5].map((number) => sighting(number, ...manyPorts)));
    await book.noteAnnouncements([{ ...sighting(0, 2), expiresAt: new Date(0) }]);

    const counts = [0, 1, 5].map(async (number) => (await book.read(numbered(number))).addresses.length);
    expect(await Promise.all(counts)).toEqual([1, 0, NETWORK_LIMITS.addresses]);
  });
});
