import type { Fragment, Queryable } from './store.js';

/**
 * Locks held until commit. Each orders the writers of one backlog, so that its positions commit in order and a reader
 * may remember the last one it saw. A transaction takes them in this order, and then the rows of a company, a
 * peer and a lane.
 */
const LOCK_CLASS = {
  /** By company. */
  outbox: 0x56_4c_01,
  /** By company. */
  inbox: 0x56_4c_02,
  /** By tenant. It also covers every change to an existing document. */
  events: 0x56_4c_03,
  /** One for the deployment, taken by itself. */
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

/** Waits for the peers that are being added, and keeps others from being added. A statement of its own, likewise. */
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
