import { execFileSync, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { relayStandIn } from '../p2p/network/stand-ins.js';
import { createTestDatabase, query } from '../support/database.js';
import { becomes, connected, expectProblem, gateway, pair, proxyTo, sharedGateway } from '../support/fixtures.js';
import { startPostgres } from '../support/postgres-server.js';
import { requires } from '../support/requires.js';
import { SHORT_LEASES } from '../support/timings.js';

const there = await sharedGateway();

test('while Postgres is down nothing is accepted or acknowledged, and afterwards all goes on unaided', async () => {
  const postgres = await startPostgres();
  onTestFinished(() => postgres.stop());
  const site = await gateway({}, { databaseUrl: await postgres.createDatabase(), spawned: true });
  const worker = await site.add('worker');
  const { sender, receiver, sendersPeer } = await pair(site, there);
  await connected(sender, sendersPeer);

  await postgres.kill();

  const refused = [
    await sender.api.attemptSend('refused', { to: receiver.deviceId }),
    await sender.api.attempt('GET', '/readyz'),
  ];
  for (const answer of refused) {
    expectProblem(answer, 503, 'unavailable');
    expect(answer.headers.get('retry-after')).toMatch(/^\d+$/);
  }

  expectProblem(await site.operator.attempt('GET', '/v1/tenants'), 503, 'unavailable');
  expect((await sender.api.attempt('GET', '/healthz')).status).toBe(200);
  const inbound = await becomes(receiver, await receiver.send(sender, 'waited'), {
    status: 'queued',
    lastError: { code: expect.any(String) },
  });

  await postgres.start();

  await becomes(receiver, inbound, 'delivered');
  await becomes(sender, await sender.send(receiver, 'after'), 'delivered');
  expect([await sender.receivedTexts(), await receiver.receivedTexts()]).toEqual([['waited'], ['after']]);

  await sender.api.patch(sendersPeer, { paused: true });
  await becomes(sender, await sender.send(receiver, 'expires by a job', { ttlSeconds: 1 }), 'failed');

  const listening = () => site.sql(`select from pg_stat_activity where query ilike 'listen%valija_lanes%'`);
  await expect.poll(listening).toHaveLength(2);
  expect([await worker.stop(), await site.main.stop()]).toEqual([0, 0]);
});

test('a worker that is cut off from Postgres leaves its relay until it is back, and a healthy one stays', async () => {
  const { url: VALIJA_RELAYS, joined } = await relayStandIn();
  const url = new URL(await createTestDatabase());
  const proxy = await proxyTo(Number(url.port));
  url.port = String(proxy.port);

  const sites = await Promise.all([
    gateway({ VALIJA_RELAYS }, { timings: SHORT_LEASES }),
    gateway({ VALIJA_RELAYS }, { databaseUrl: url.href, timings: SHORT_LEASES }),
  ]);
  const [healthy, cutOff] = await Promise.all(sites.map((site) => site.company()));
  await expect.poll(() => joined.size).toBe(2);
  const [healthyJoin, cutOffJoin] = [healthy, cutOff].map(({ deviceId }) => joined.get(deviceId).resume());

  proxy.refusing = true;
  proxy.cut();
  await expect.poll(() => cutOffJoin.destroyed).toBe(true);

  proxy.refusing = false;
  await expect.poll(() => joined.get(cutOff.deviceId).destroyed).toBe(false);
  expect(healthyJoin.destroyed).toBe(false);
});

test('a connection test that the database interrupts closes what it dialled', async () => {
  const site = await gateway({}, { timings: { testPickupMs: 1000, testDeadlineMs: 5000 } });
  const proxy = await proxyTo(there.main.peerPort);
  const sender = await site.company();
  const peer = await sender.trust(await there.company(), { addresses: [proxy.address] });
  await site.sql('alter table sessions rename bytes_received to broken');

  // It waits for a report that never comes, and ends with the gateway.
  sender.api.attempt('POST', `${peer}/test`).catch(() => undefined);

  await expect.poll(() => site.main.output).toContain('A connection test broke off');
  await expect.poll(() => proxy.open).toBe(0);
});

test('commits are synchronous even where the database says otherwise', async () => {
  const site = await gateway();
  await site.sql(`
    alter database ${new URL(site.databaseUrl).pathname.slice(1)} set synchronous_commit = off;
    alter table documents add check (current_setting('synchronous_commit') = 'on');
    alter table companies add check (current_setting('synchronous_commit') = 'on')`);
  await site.main.stop();
  await site.main.start();

  const { sender, receiver } = await pair(site, site);

  await becomes(sender, await sender.send(receiver, 'x'), 'delivered');
});

const canMount = process.getuid?.() === 0 && spawnSync('unshare', ['--mount', 'true']).status === 0;

describe.runIf(requires('a full disk', canMount, 'mounting a small file system needs root'))('a full disk', () => {
  test('is refused by name, loses nothing, and is got over once there is room', async () => {
    const disk = mkdtempSync(join(tmpdir(), 'valija-disk-'));
    execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=4m', 'tmpfs', disk]);
    onTestFinished(() => (execFileSync('umount', ['--lazy', disk]), rmSync(disk, { recursive: true })));

    const postgres = await startPostgres();
    onTestFinished(() => postgres.stop());
    const site = await gateway({}, { databaseUrl: await postgres.createDatabase() });
    const [{ pid }] = await query(postgres.url, `select split_part(pg_read_file('postmaster.pid'), E'\\n', 1) as pid`);
    execFileSync('chown', ['--reference', `/proc/${pid}/task`, disk]);
    chmodSync(disk, 0o700);
    await site.sql(`create tablespace small location '${disk}'`);
    await site.sql('alter table body_chunks set tablespace small');

    const { sender, receiver } = await pair(site, there);
    const kept = await becomes(sender, await sender.send(receiver, 'kept'), 'delivered');

    const full = await sender.api.attemptSend(randomBytes(8_000_000), { to: receiver.deviceId });
    expectProblem(full, 507, 'storage_full');
    expect(full.headers.get('retry-after')).toBe('60');

    const inbound = await receiver.send(sender, randomBytes(8_000_000));
    await becomes(receiver, inbound, { status: 'queued', lastError: { code: 'peer_unavailable' } });
    expect(await sender.api.all('/v1/documents')).toEqual([kept]);

    execFileSync('mount', ['-o', 'remount,size=100m', disk]);
    await becomes(receiver, inbound, 'delivered');
    expect(await sender.received()).toMatchObject([{ sha256: inbound.sha256 }]);
  });
});
