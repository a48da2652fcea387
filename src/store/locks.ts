import { setTimeout as delay } from 'node:timers/promises';
import { isLockTimeout } from './database-errors.js';
import type { Prisma } from './generated/client.js';
import type { Fragment, Queryable, Store } from './store.js';

/**
 * Advisory locks, held until commit. Writers draw positions under them, so positions commit in order and a reader may
 * remember the last that it saw. To avoid deadlocks, take them in the order below, and only then lock the rows of a
 * company, a peer and a lane, in that order.
 *
 * Advisory locks belong to the whole database, and a restored copy in another schema has the same ids. So outside
 * `public`, the schema's name is part of every key.
 */
const LOCK_CLASS = {
  /** By company. */
  outbox: 0x56_4c_01,
  /** By company. */
  inbox: 0x56_4c_02,
  /** By tenant. It also covers every change to an existing document. */
  events: 0x56_4c_03,
  /** A single lock for the deployment, never held together with another. */
  tallies: 0x56_4c_04,
  /** By tenant, and never held together with another. */
  register: 0x56_4c_05,
  /** By tenant, and never held together with another. Imports of companies take turns under it. */
  imports: 0x56_4c_10,
} as const;

/** Unlike those, a backup's locks last as long as their connection, and nobody waits for them. */
const BACKUP_LOCK_CLASS = 0x56_4c_20;

/**
 * A commit waits only `eachMs` for a lock, and is then tried again, for `totalMs` in all. One long wait would keep a
 * connection, and the rest of a batch, from every other tenant.
 */
export const LOCK_WAITS = { eachMs: 250, pauseMs: 100, totalMs: 30_000 };

/**
 * Runs a commit that takes locks, again and again while they are held. The commits of one `owner`, as a rule a tenant,
 * take turns, so however many of them wait, they use one connection. A `Batcher` does the same by itself.
 */
export function whenUnlocked<Result>(
  { lockTurns }: Store,
  owner: string,
  commit: () => Promise<Result>,
  totalMs = LOCK_WAITS.totalMs,
): Promise<Result> {
  const givesUpAt = performance.now() + totalMs;

  const attempt = async (): Promise<Result> => {
    for (;;) {
      try {
        return await commit();
      } catch (error) {
        if (!isLockTimeout(error) || performance.now() >= givesUpAt) throw error;
      }

      await delay(LOCK_WAITS.pauseMs);
    }
  };

  // A commit with no time to wait does not queue behind those that have.
  return totalMs === 0 ? attempt() : lockTurns.run(owner, attempt);
}

/**
 * Must be a statement of its own: only a later statement sees what the lock's previous holder committed. Its commit goes
 * through `whenUnlocked` or a `Batcher`.
 */
export function lock(sql: Queryable, kind: keyof typeof LOCK_CLASS, ids: string[]): Fragment {
  return sql`
    select count(pg_advisory_xact_lock(${LOCK_CLASS[kind]}, key))
    from (
      select distinct hashtext(concat(nullif(current_schema(), 'public'), id)) as key
      from unnest(${[...new Set(ids)]}::text[]) as id order by key
    ) as keys, ${shortLockWaits(sql)}`;
}

/** `lock`, in a transaction of Prisma's. */
export async function lockIn(
  transaction: Prisma.TransactionClient,
  kind: keyof typeof LOCK_CLASS,
  id: string,
): Promise<void> {
  await transaction.$executeRaw`
    select pg_advisory_xact_lock(${LOCK_CLASS[kind]}::int, hashtext(concat(nullif(current_schema(), 'public'), ${id}::text)))
    from set_config('lock_timeout', ${String(LOCK_WAITS.eachMs)}, true)`;
}

/** Takes those of the tenants' event locks that are free, and waits for none. `holdsEventLock` then tells which. */
export function tryEventLocks(sql: Queryable, tenantIds: string[]): Fragment {
  return sql`
    select set_config('valija.event_locks', array(
      select id from unnest(${[...new Set(tenantIds)]}::text[]) as id
      where pg_try_advisory_xact_lock(${LOCK_CLASS.events}, hashtext(concat(nullif(current_schema(), 'public'), id)))
    )::text, true)`;
}

export function holdsEventLock(sql: Queryable, tenantId: Fragment): Fragment {
  return sql`${tenantId} = any((select current_setting('valija.event_locks')::text[])::text[])`;
}

/** `session` must be a single connection. */
export async function tryBackupLock(session: Queryable, name: string): Promise<boolean> {
  const [{ taken }] = await session<[{ taken: boolean }]>`
    select pg_try_advisory_lock(${BACKUP_LOCK_CLASS}, hashtext(concat(nullif(current_schema(), 'public'), ${name}::text))) as taken`;

  return taken;
}

/** In SQL: whether any connection holds that lock. */
export function holdsBackupLock(sql: Queryable, name: Fragment): Fragment {
  return sql`exists (
    select from pg_locks join pg_database on pg_database.oid = database
    where datname = current_database() and locktype = 'advisory' and objsubid = 2
      and classid = ${BACKUP_LOCK_CLASS}::int::oid and objid = hashtext(concat(nullif(current_schema(), 'public'), ${name}))::oid
  )`;
}

/** Two workers may hear the same announcement. Without this lock they could deadlock on the device's address rows. */
export function lockDevice(sql: Queryable, deviceId: string): Fragment {
  return sql`select pg_advisory_xact_lock(hashtextextended(concat(nullif(current_schema(), 'public'), ${deviceId}::text), 0))`;
}

/** Waits for commits that are adding a peer, and blocks new ones. Like `lock`, it must be a statement of its own. */
export function lockCompany(sql: Queryable, companyId: string): Fragment {
  return sql`select from companies where id = ${companyId} for no key update`;
}

/** Like `lock`, it waits only briefly. */
export function lockLanes(sql: Queryable, laneIds: string[]): Fragment {
  return sql`
    select from lanes where id = any(${laneIds}) and (select true from ${shortLockWaits(sql)})
    order by id for no key update`;
}

/** A table of one row. Reading it limits every later wait for a lock in the transaction. */
function shortLockWaits(sql: Queryable): Fragment {
  return sql`set_config('lock_timeout', ${String(LOCK_WAITS.eachMs)}, true) as timeout`;
}

/** For `lock`: the tenants of a batch. */
export function tenantsOf(batch: { tenantId: string }[]): string[] {
  return batch.map(({ tenantId }) => tenantId);
}

/** For `lock`: the companies of a batch. */
export function companiesOf(batch: { companyId: string }[]): string[] {
  return batch.map(({ companyId }) => companyId);
}
