import postgres from 'postgres';
import { expect, onTestFinished, test } from 'vitest';
import { lock } from '../../src/store/locks.js';
import { becomes, connected, gateway, pair, sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';

const site = await sharedGateway();

/** Holds a lock as a long commit would. Resolves to the function that lets go. */
async function hold(kind, ids) {
  const sql = postgres(site.databaseUrl, { max: 1 });
  onTestFinished(() => sql.end());

  await sql`begin`;
  await lock(sql, kind, ids);

  return () => sql`commit`;
}

const tenantOf = async ({ api }) => (await api.get('/v1/tenant')).id;
const eventsOf = async ({ api }) => (await api.all('/v1/events')).map(({ type }) => type);

test("one tenant's held lock keeps no other from settling and publishing, and it loses nothing itself", async () => {
  const [held, free] = [await pair(site, site), await pair(site, site)];
  for (const { sender, sendersPeer } of [held, free]) await connected(sender, sendersPeer);
  const release = await hold('events', [await tenantOf(held.sender), await tenantOf(held.receiver)]);

  const bodies = ['1', '2', '3'].map((number) => facturae({ number }));
  const sent = [];
  for (const body of bodies) sent.push(await held.sender.send(held.receiver, body));

  // More than the pool has connections.
  const holds = Array.from({ length: 20 }, () => held.sender.api.put(`/v1/documents/${sent[0].id}/legal-hold`));
  await expect.poll(() => held.receiver.received()).toHaveLength(3);

  for (const body of bodies) await becomes(free.sender, await free.sender.send(free.receiver, body), 'delivered');
  await expect.poll(() => eventsOf(free.receiver)).toEqual(Array(3).fill('document.received'));
  expect([await eventsOf(held.sender), await eventsOf(held.receiver)]).toEqual([[], []]);

  await release();
  await Promise.all(holds);
  await expect.poll(() => eventsOf(held.sender)).toEqual(Array(3).fill('document.delivered'));
  await expect.poll(() => eventsOf(held.receiver)).toEqual(Array(3).fill('document.received'));
  expect(await held.receiver.receivedTexts()).toEqual(bodies);
});

test("one tenant's held lock keeps no other's documents from expiring", async () => {
  const [held, free, nobody] = [await site.company(), await site.company(), await site.company()];
  for (const company of [held, free]) await company.trust(nobody, { paused: true });
  const release = await hold('events', [await tenantOf(held)]);

  const first = await held.send(nobody, 'x', { ttlSeconds: 1 });
  await becomes(free, await free.send(nobody, 'x', { ttlSeconds: 1 }), 'failed');
  expect(await held.api.document(first.id)).toMatchObject({ status: 'queued' });

  await release();
  await becomes(held, first, 'failed');
});

test('leases are renewed, and health answers, while every other connection is taken', async () => {
  const flooded = await gateway({}, { timings: { heartbeatMs: 100 } });
  const { sql, reportSql } = flooded.main.queue.store;
  const blocker = postgres(flooded.databaseUrl, { max: 1 });
  await blocker`select pg_advisory_lock(1)`;

  const flood = Promise.all(
    [sql, reportSql].flatMap((pool) => Array.from({ length: 30 }, () => pool`select pg_advisory_xact_lock_shared(1)`)),
  );
  const waiting = `select from pg_stat_activity where datname = current_database() and wait_event = 'advisory'`;
  await expect.poll(async () => (await flooded.sql(waiting)).length).toBeGreaterThanOrEqual(12);

  const leaseEnd = async () => Number((await flooded.sql('select expires_at from workers'))[0].expires_at);
  const before = await leaseEnd();
  await expect.poll(leaseEnd).toBeGreaterThan(before + 200);
  expect(await flooded.operator.get('/readyz')).toMatchObject({ status: 'ready' });
  expect(await flooded.main.metric('valija_database_up')).toBe(1);

  await blocker.end();
  await flood;
});
