import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { readlink } from 'node:fs/promises';
import { createServer } from 'node:net';
import { pino } from 'pino';
import { afterAll, describe, expect, test } from 'vitest';
import { formatDeviceId } from '../../../../src/p2p/index.js';
import { forgetExpiredAddresses, StoredAddressBook } from '../../../../src/peers/address-book.js';
import { openStore } from '../../../../src/store/store.js';
import { Vault } from '../../../../src/store/vault.js';
import {
  becomes,
  connected,
  expectProblem,
  gateway,
  pair,
  plainPeer,
  proxyTo,
  sharedGateway,
} from '../../../support/fixtures.js';
import { freePort } from '../../../support/free-port.js';
import { MAIN } from '../../../support/valija-process.js';

const [here, there] = await Promise.all([sharedGateway(), sharedGateway()]);
const someDevice = () => formatDeviceId(randomBytes(32));

test.runIf(process.platform === 'linux')(
  'out of the box a gateway has no UDP socket and announces nothing',
  async () => {
    const site = await gateway({}, { spawned: true });
    const company = await site.company();
    const { pid } = site.main;
    const udpInodes = ['udp', 'udp6'].flatMap((table) =>
      readFileSync(`/proc/${pid}/net/${table}`, 'utf8')
        .split('\n')
        .map((line) => `socket:[${line.trim().split(/\s+/)[9]}]`),
    );

    // A descriptor may be closed between the listing and the look at it.
    const links = await Promise.allSettled(
      readdirSync(`/proc/${pid}/fd`).map((fd) => readlink(`/proc/${pid}/fd/${fd}`)),
    );
    const open = links.map(({ value }) => value);
    expect(open).toContainEqual(expect.stringContaining('socket:'));

    expect(open.filter((file) => udpInodes.includes(file))).toEqual([]);
    await expect
      .poll(() => company.api.get('/v1/network'))
      .toMatchObject({
        workers: [{ natType: 'unknown', mappings: [], localDiscovery: { ipv4: false, ipv6: false } }],
        companies: [{ id: company.id, workerId: null, addresses: [], relay: null }],
      });
    expect((await company.api.get('/v1/network')).workers[0]).not.toHaveProperty('listenAddresses');
    expect((await site.operator.get('/v1/network')).workers[0].listenAddresses).toEqual([site.main.address]);
  },
);

test("a peer shows its transport, traffic and each address's result, and nobody else's addresses", async () => {
  const dead = `tcp://127.0.0.1:${await freePort()}`;
  const { sender, receiver, sendersPeer, receiversPeer } = await pair(here, there);
  await sender.api.patch(sendersPeer, { addresses: [dead, there.main.address, 'dynamic'] });
  await becomes(sender, await sender.send(receiver, randomBytes(50_000)), 'delivered');

  const between = (least, most) => expect.toSatisfy((bytes) => bytes > least && bytes < most);
  await expect
    .poll(() => receiver.api.get(receiversPeer))
    .toMatchObject({ bytesReceived: between(50_000, 51_000), bytesSent: between(50, 1000) });
  await expect
    .poll(() => sender.api.get(sendersPeer))
    .toMatchObject({
      transport: 'tcp',
      remoteAddress: `127.0.0.1:${there.main.peerPort}`,
      lastSeenAt: expect.any(String),
      bytesSent: between(50_000, 51_000),
      knownAddresses: expect.arrayContaining([
        {
          address: there.main.address,
          source: 'static',
          expiresAt: null,
          lastResult: { at: expect.any(String), error: null },
        },
      ]),
    });

  const other = await here.company();
  const othersPeer = await other.trust(receiver, { addresses: [dead, 'dynamic'] });
  await expect
    .poll(async () => (await other.api.get(othersPeer)).knownAddresses)
    .toMatchObject([{ address: dead, lastResult: { error: expect.stringContaining('ECONNREFUSED') } }]);
});

test('a port of its own gives plain peers a company that is not the default, for as long as the operator says', async () => {
  const [company, rival, peer, port] = [await here.company(), await here.company(), plainPeer(), await freePort()];
  await company.trust(peer);
  const portsOf = async () => (await here.operator.get('/v1/network')).workers[0].companyPorts;
  const squatter = createServer().listen(port, '127.0.0.1');

  expect((await here.operator.attempt('PUT', `/v1/companies/${company.id}/port`, { port })).json).toMatchObject({
    port,
  });
  expectProblem(await here.operator.attempt('PUT', `/v1/companies/${rival.id}/port`, { port }), 409, 'port_taken');
  await expect.poll(portsOf).toEqual([{ port, error: expect.stringContaining('in use') }]);
  await once(squatter.close(), 'close');
  await expect.poll(portsOf).toEqual([{ port, error: null }]);

  await (await peer.dial(port, company.deviceId)).send('for you');
  expect(await company.receivedTexts()).toEqual(['for you']);

  await here.operator.delete(`/v1/companies/${company.id}/port`);
  await expect.poll(portsOf).toEqual([]);
  await expect(peer.dial(port)).rejects.toThrow('ECONNREFUSED');
});

describe('a connection test', () => {
  const run = async ({ api }, peer) => {
    const { ok, steps } = await api.post(`${peer}/test`);

    return [
      ok,
      ...steps.map(({ outcome, step, advice }) => `${outcome}: ${step.split(' ')[0]}${advice ? ` → ${advice}` : ''}`),
    ];
  };

  test('tells each step and its remedy', async () => {
    const [sender, receiver] = [await here.company(), await there.company()];
    const dead = `tcp://127.0.0.1:${await freePort()}`;
    const peerAt = async (fields) => {
      const own = await here.company({}, sender.api);

      return run(own, await own.trust(receiver, fields));
    };

    expect(await peerAt({})).toEqual([false, expect.stringMatching(/^failed: Reach → .*give the peer an address/)]);
    expect(await peerAt({ paused: true })).toEqual([false, 'failed: Read → Resume it.']);
    expect(await peerAt({ addresses: [dead] })).toEqual([
      false,
      ...Array(2).fill(expect.stringMatching(/^failed: .*firewall/)),
    ]);
    expect((await peerAt({ addresses: [there.main.address] })).slice(1)).toEqual([
      'ok: Dial',
      expect.stringMatching(/^failed: Open → .*accept/),
    ]);
  });

  test('opens the session that a backoff was holding back, and leaves an open one alone', async () => {
    const proxy = await proxyTo(there.main.peerPort);
    proxy.refusing = true;
    const { sender, sendersPeer } = await pair(here, there, proxy.address);
    const lane = `where id = '${sendersPeer.split('/').at(-1)}'`;
    await expect
      .poll(() =>
        here.sql(
          `update lanes set retry_at = now() + interval '1 hour' ${lane} and owner is null and failures > 0 returning id`,
        ),
      )
      .toHaveLength(1);
    proxy.refusing = false;

    expect(await run(sender, sendersPeer)).toEqual([true, 'ok: Dial', 'ok: Open']);
    await connected(sender, sendersPeer);

    const before = await here.sql(`select epoch from lanes ${lane}`);
    await expect.poll(() => run(sender, sendersPeer), { interval: 300 }).toEqual([true, 'ok: Dial', 'ok: Check']);
    await expect.poll(() => proxy.open).toBe(1);
    expect(await here.sql(`select epoch from lanes ${lane}`)).toEqual(before);
  });
});

describe('valija doctor', () => {
  const doctor = (flags, env = {}) =>
    new Promise((resolve) => {
      execFile(
        process.execPath,
        [MAIN, 'doctor', ...flags],
        { env: { ...here.main.env, ...env } },
        (error, stdout, stderr) => resolve({ status: error?.code ?? 0, stdout, stderr }),
      );
    });

  test('passes a working gateway and peer, as text or JSON', async () => {
    const { receiver } = await pair(here, there);

    expect(await doctor([])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`It listens on ${here.main.address}`),
    });
    expect(JSON.parse((await doctor(['--json', '--peer', receiver.deviceId.toLowerCase()])).stdout)).toMatchObject({
      ok: true,
      sections: [{ title: 'Gateway' }, {}, { title: expect.stringContaining(receiver.deviceId), ok: true }],
    });
  });

  test('says what to do about a stopped gateway, a stranger and a mistyped Device ID', async () => {
    const stopped = await doctor([], { VALIJA_HTTP_ADDRESS: `127.0.0.1:${await freePort()}` });

    expect(stopped).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/FAILED[^]*ECONNREFUSED[^]*Start "valija serve"/),
    });
    expect(await doctor(['--peer', someDevice()])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('No company has it as a peer'),
    });
    expect(await doctor(['--peer', 'ABC'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('56 characters'),
    });
  });
});

describe('the stored address book', async () => {
  const store = await openStore(here.databaseUrl, new Vault(randomBytes(32)), pino({ level: 'silent' }));
  const book = new StoredAddressBook(store);
  const inMinutes = (minutes) => new Date(Date.now() + minutes * 60_000);
  const sighting = (deviceId, port, minutes = 1) => ({
    deviceId,
    addresses: [`tcp://127.0.0.1:${port}`],
    expiresAt: inMinutes(minutes),
  });

  afterAll(() => store.close());

  test("keeps nothing of strangers, and a bounded number of a peer's addresses", async () => {
    const deviceId = someDevice();
    await (await here.company()).trust({ deviceId }, { paused: true });
    const strangers = Array.from({ length: 200 }, () => sighting(someDevice(), 1));

    expect(await book.noteAnnouncements([...strangers, sighting(deviceId, 1)])).toEqual([{ deviceId, isNew: true }]);
    expect(await book.noteAnnouncements([sighting(deviceId, 1)])).toEqual([{ deviceId, isNew: false }]);
    for (let port = 2; port <= 40; port++) await book.noteAnnouncements([sighting(deviceId, port, port)]);

    const kept = await here.sql(`select address from device_addresses where source = 'local' order by expires_at`);
    expect(kept.map(({ address }) => address)).toEqual(
      Array.from({ length: 16 }, (_, index) => `tcp://127.0.0.1:${25 + index}`),
    );
  });

  test('keeps results across sightings, and forgets what has expired', async () => {
    const deviceId = someDevice();
    const [address] = sighting(deviceId, 1).addresses;
    const result = { lastResult: { at: new Date(), error: 'refused' }, failures: 3, retryAt: inMinutes(2) };
    const lookUpAfter = inMinutes(1);

    await book.noteLookup(sighting(deviceId, 1), lookUpAfter);
    await book.noteResult(deviceId, { address, source: 'global', expiresAt: inMinutes(0), ...result });
    await book.noteLookup(sighting(deviceId, 1), inMinutes(0));
    await book.noteLookup(sighting(deviceId, 2, -1), inMinutes(0));

    expect(await book.read(deviceId)).toMatchObject({ lookUpAfter, addresses: [{ address, ...result }] });
    await forgetExpiredAddresses(store);
    expect(await here.sql(`select address from device_addresses where device_id = '${deviceId}'`)).toEqual([
      { address },
    ]);
  });
});
