import { readdirSync } from 'node:fs';
import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { memberSession } from '../../src/store/connection/database.js';
import { pgPool } from '../../src/store/connection/pg-pool.js';
import { DEFAULT_TIMINGS } from '../../src/queue/timings.js';
import {
  becomes,
  connected,
  emptyDeployment,
  gateway,
  pair,
  proxyTo,
  sharedGateway,
  webhook,
} from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { startRedis } from '../support/redis-server.js';
import { hasCommand, requires } from '../support/requires.js';
import { SHORT_LEASES } from '../support/timings.js';

const MIGRATIONS = new URL('../../prisma/migrations', import.meta.url);

const there = await sharedGateway();
const hasRedis = requires('workers on Redis', hasCommand('redis-server'), 'redis-server is not installed');
const numbers = (count) => Array.from({ length: count }, (_, index) => String(index));

async function redisFor(backEnd) {
  const redis = backEnd === 'Redis' ? await startRedis() : undefined;
  onTestFinished(() => redis?.stop());

  return { REDIS_URL: redis?.url };
}

/** A gateway and two workers, started at once on an empty database. */
async function cluster(backEnd, options) {
  const site = await emptyDeployment(await redisFor(backEnd), options);
  const processes = [await site.prepare('gateway'), await site.prepare('worker'), await site.prepare('worker')];
  await Promise.all(processes.map((each) => each.start()));

  return { site, workers: processes.slice(1) };
}

/** A gateway and two workers. The one with the session is a process, which can be killed or frozen. */
async function withVictim(backEnd, timings, address) {
  const site = await emptyDeployment(await redisFor(backEnd), { timings });
  await site.add('gateway');
  const victim = await site.add('worker', {}, { spawned: true });
  const parties = await pair(site, there, address);
  await connected(parties.sender, parties.sendersPeer);
  await site.add('worker');

  return { site, victim, ...parties };
}

/** Waits for a round of a worker's background work. A document for a paused peer starts no lane. */
async function workerHasRun(site) {
  const [company, other] = [await site.company(), await there.company()];
  await company.trust(other, { paused: true });

  await becomes(company, await company.send(other, 'x', { ttlSeconds: 1 }), 'failed');
}

describe.each(['Postgres', 'Redis'])('with jobs in %s', (backEnd) => {
  const runs = test.runIf(backEnd === 'Postgres' || hasRedis);

  runs('processes migrate at once, and jobs hand out the lanes', async () => {
    // The usual sweep, which leaves a job the time to come first.
    const { site, workers } = await cluster(backEnd, { timings: { sweepMs: DEFAULT_TIMINGS.sweepMs } });
    await workerHasRun(site);
    const { sender, receiver } = await pair(site, there);
    const hook = await webhook(sender.api);
    await becomes(sender, await sender.send(receiver, 'x'), 'delivered');
    await expect.poll(() => hook.calls[0]?.data.contentUrl).toContain(site.main.url);

    const starts = await Promise.all(workers.map((worker) => worker.metric('valija_lane_starts_total{via="job"}')));
    expect(starts[0] + starts[1]).toBe(2);
    expect(await site.sql('select from _prisma_migrations')).toHaveLength(
      readdirSync(MIGRATIONS).filter((name) => /^\d/.test(name)).length,
    );
    expect((await fetch(`${workers[0].url}/v1/documents`)).status).toBe(404);
  });

  runs('a killed worker keeps its lane while its lease lasts, and then loses it', async () => {
    const { site, victim, sender, receiver } = await withVictim(backEnd, { leaseMs: 3_600_000 });
    const hook = await webhook(sender.api);
    const { peerId } = await becomes(sender, await sender.send(receiver, 'before'), 'delivered');
    const owner = `select owner from lanes where id = '${peerId}'`;
    const [{ owner: killed }] = await site.sql(owner);

    await victim.kill();
    const after = await sender.send(receiver, 'after');
    site.main.queue.jobs.scheduleLane(peerId);

    await workerHasRun(site);
    expect([await site.sql(owner), await receiver.receivedTexts()]).toEqual([[{ owner: killed }], ['before']]);

    await site.sql(`update workers set expires_at = now() where id = '${killed}'`);
    await becomes(sender, after, 'delivered');

    expect(await receiver.receivedTexts()).toEqual(['before', 'after']);
    await expect.poll(() => new Set(hook.calls.map(({ id }) => id)).size).toBe(2);
  });
});

test('a worker that is frozen past its lease and then resumed corrupts nothing', async () => {
  const proxy = await proxyTo(there.main.peerPort);
  const timings = { ...SHORT_LEASES, leaseMs: 5000 };
  const { site, victim: frozen, sender, receiver, sendersPeer } = await withVictim('Postgres', timings, proxy.address);

  // It freezes with a window in flight, whose DATA and acks are let through only after its successor's.
  proxy.hold('up', 'down');
  for (const word of numbers(50)) await sender.send(receiver, word);
  frozen.freeze();
  await expect.poll(() => receiver.received()).toHaveLength(50);
  const lane = `select owner, epoch from lanes where id = '${sendersPeer.split('/').at(-1)}'`;
  const [successor] = await site.sql(lane);

  proxy.release();
  frozen.thaw();
  await expect.poll(() => frozen.metric('valija_sessions')).toBe(0);
  await becomes(sender, await sender.send(receiver, '50'), 'delivered');

  expect(await receiver.receivedTexts()).toEqual(numbers(51));
  expect(await sender.api.all('/v1/events')).toHaveLength(51);
  expect(await site.sql(lane)).toEqual([successor]);
});

test('a process that freezes inside a transaction loses its locks', async () => {
  const site = await gateway({}, { timings: SHORT_LEASES });
  const { sender, receiver, sendersPeer } = await pair(site, there);
  await connected(sender, sendersPeer);

  const { database } = site.main.queue.store;
  const frozen = await pgPool(database, memberSession(database), {}).connect();
  const ended = new Promise((resolve) => frozen.on('error', resolve));
  await frozen.query('begin; select from lanes for update');

  await becomes(sender, await sender.send(receiver, 'x'), 'delivered');
  expect((await ended).message).toContain('terminating connection');
});

test('two workers that receive the same documents at once store each once, in order', async () => {
  const { site, workers } = await cluster('Postgres');
  const proxy = await proxyTo(...workers.map(({ peerPort }) => peerPort));
  const { sender, receiver, sendersPeer } = await pair(there, site, proxy.address);
  await connected(sender, sendersPeer);

  // The first worker's commit waits on a lock while the sender reconnects to the second and sends everything again.
  const blocker = new pg.Client(site.databaseUrl);
  await blocker.connect();
  await blocker.query('begin; lock table duplicate_keys');
  const waiting = () =>
    site.sql(`select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`);

  for (const word of numbers(100)) await sender.send(receiver, word);
  await expect.poll(waiting).toHaveLength(1);
  proxy.abandon();
  await expect.poll(waiting).toHaveLength(2);
  await blocker.end();

  await expect.poll(() => sender.api.all('/v1/documents?status=queued')).toEqual([]);
  expect(await receiver.receivedTexts()).toEqual(numbers(100));
});

test('documents stored just before a crash still raise their events and webhooks, in order', async () => {
  const site = await gateway({}, { spawned: true, timings: SHORT_LEASES });
  const { sender, receiver } = await pair(there, site);
  const hook = await webhook(receiver.api);
  await site.sql('alter table events add constraint blocked check (false) not valid');

  for (const body of [facturae(), ...numbers(4)]) await becomes(sender, await sender.send(receiver, body), 'delivered');
  await site.main.kill();
  expect(await site.sql('select from inbox')).toHaveLength(5);
  await site.sql('alter table events drop constraint blocked');
  await site.main.start();

  await expect.poll(() => hook.calls).toHaveLength(5);
  expect((await receiver.api.all('/v1/events')).map(({ data }) => data.id)).toEqual(
    (await receiver.received()).map(({ id }) => id),
  );
});

describe.runIf(hasRedis)('Redis', () => {
  test('killed, restarted empty or wiped: POST answers, documents flow, and jobs come back', async () => {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    const site = await gateway({ REDIS_URL: redis.url });
    const byJob = () => site.main.metric('valija_lane_starts_total{via="job"}');

    const sendOnNewLane = async () => {
      const { sender, receiver } = await pair(site, site, 'dynamic');
      await becomes(sender, await sender.send(receiver, 'x'), 'delivered');
    };

    await redis.kill();
    await sendOnNewLane();
    expect(await byJob()).toBe(0);

    await redis.start();
    await expect.poll(async () => (await sendOnNewLane(), byJob())).toBeGreaterThan(0);

    await redis.flush();
    const [sender, nobody] = [await site.company(), await there.company()];
    await sender.trust(nobody);
    await becomes(sender, await sender.send(nobody, 'x', { ttlSeconds: 1 }), 'failed');
  });

  test('down from the start does not stop the start', async () => {
    const redis = await startRedis();
    await redis.stop();
    const site = await gateway({ REDIS_URL: redis.url });
    const { sender, receiver } = await pair(site, there);

    await becomes(sender, await sender.send(receiver, 'x'), 'delivered');

    expect(site.main.output).toContain('Jobs are failing');
  });

  test('SIGTERM ends the process cleanly while Redis, a peer and a webhook all hang', async () => {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    const site = await gateway({ REDIS_URL: redis.url, VALIJA_DRAIN_SECONDS: '1' }, { spawned: true });
    const proxy = await proxyTo(there.main.peerPort);
    const { sender, receiver } = await pair(site, there, proxy.address);
    const hook = await webhook(sender.api);
    hook.respond = () => undefined;
    await sender.send(receiver, 'first');
    await expect.poll(() => hook.calls).toHaveLength(1);

    redis.freeze();
    proxy.hold('up', 'down');
    const document = await sender.send(receiver, 'second');

    expect(await site.main.stop()).toBe(0);
    expect(await site.sql('select from workers')).toEqual([]);

    redis.thaw();
    hook.respond = (response) => response.end();
    await site.main.start();
    await becomes(sender, document, 'delivered');
    await expect.poll(() => hook.calls).toHaveLength(3);
  });
});

test('SIGTERM finishes the request in progress, and hears the acks that are on their way', async () => {
  const site = await gateway({ VALIJA_DRAIN_SECONDS: '60' }, { spawned: true });
  const proxy = await proxyTo(there.main.peerPort);
  const { sender, receiver, sendersPeer } = await pair(site, there, proxy.address);
  await connected(sender, sendersPeer);
  proxy.hold('down');
  await sender.send(receiver, 'in flight');
  await expect.poll(() => receiver.received()).toHaveLength(1);

  const { readable, writable } = new TransformStream();
  const writer = writable.getWriter();
  const posted = sender.send(receiver, readable);
  await writer.write(Buffer.alloc(600_000));
  await expect.poll(() => site.sql('select from uploads')).toHaveLength(1);

  const exited = site.main.stop();
  await expect.poll(() => site.main.output).toContain('Stopping');
  proxy.release();
  await writer.close();

  expect([(await posted).size, await exited]).toEqual([600_000, 0]);
  expect(await site.sql('select status from documents order by position')).toEqual([
    { status: 'delivered' },
    { status: 'queued' },
  ]);
});
