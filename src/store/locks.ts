import type { Fragment, Queryable } from './store.js';

/**
 * Advisory locks, held until commit. Writers draw positions under them, so positions commit in order and a reader may
 * remember the last that it saw. To avoid deadlocks, take them in the order below, and only then lock the rows of a
 * company, a peer and a lane, in that order.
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
} as const;

/** Must be a statement of its own: only a later statement sees what the lock's previous holder committed. */
export function lock(sql: Queryable, kind: keyof typeof LOCK_CLASS, ids: string[]): Fragment {
  return sql`
    select count(pg_advisory_xact_lock(${LOCK_CLASS[kind]}, key))
    from (select distinct hashtext(id) as key from unnest(${[...new Set(ids)]}::text[]) as id order by key) as keys`;
}

/** Takes those of the tenants' event locks that are free, and waits for none. `holdsEventLock` then tells which. */
export function tryEventLocks(sql: Queryable, tenantIds: string[]): Fragment {
  return sql`
    select set_config('valija.event_locks', array(
      select id from unnest(${[...new Set(tenantIds)]}::text[]) as id
      where pg_try_advisory_xact_lock(${LOCK_CLASS.events}, hashtext(id))
    )::text, true)`;
}

export function holdsEventLock(sql: Queryable, tenantId: Fragment): Fragment {
  return sql`${tenantId} = any((select current_setting('valija.event_locks')::text[])::text[])`;
}

/** Waits for commits that are adding a peer, and blocks new ones. Like `lock`, it must be a statement of its own. */
export function lockCompany(sql: Queryable, companyId: string): Fragment {
  return sql`select from companies where id = ${companyId} for no key update`;
}

export function lockLanes(sql: Queryable, laneIds: string[]): Fragment {
  return sql`select from lanes where id = any(${laneIds}) order by id for no key update`;
}

/** For `lock`: the tenants of a batch. */
export function tenantsOf(batch: { tenantId: string }[]): string[] {
  return batch.map(({ tenantId }) => tenantId);
}

/** For `lock`: the companies of a batch. */
export function companiesOf(batch: { companyId: string }[]): string[] {
  return batch.map(({ companyId }) => companyId);
}
