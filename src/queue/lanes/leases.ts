import { Batcher } from '../../store/batcher.js';
import { lockLanes } from '../../store/locks.js';
import { inOneCommit } from '../../store/statements.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { isStopped, liveOwner, type DeliveryError, type Lease } from './lanes.js';

/** A delayed job is timed by another clock than the database's, so it may come this much too early. */
const EARLY_TOLERANCE = '100 milliseconds';

/** The lease, or why there is none: the lane's owner or remaining backoff. Undefined if paused or deleted. */
export type Acquisition = { lease: Lease } | { owner: string } | { dueInMs: number } | undefined;

/** A channel's request for a lane that another worker may have. */
export interface LaneTakeover {
  laneId: string;
  workerId: string;
  /** The peer's `revision` when the channel connected. If it has changed since, the takeover fails. */
  revision: number;
  /** A condition on `lanes` under which the present owner keeps the lane. */
  unless: Fragment;
  /** A statement of the channel's own, which commits with the takeover. It may read the lane's new row as `taken`. */
  alongside: Fragment;
}

export interface Backoff {
  failures: number;
  /** The wait while documents are queued. */
  retryMs: number;
  /** The wait while none are. Without it, the lane is not run again until it has work. */
  reconnectMs: number | undefined;
  error: DeliveryError;
}

function leaseColumns(sql: Queryable): Fragment {
  return sql`
    lanes.id as lane_id, lanes.tenant_id, lanes.kind, lanes.epoch, lanes.failures, lanes.waiting_since is not null as is_waiting,
    case lanes.kind when 'mailbox' then 'email' else (select channel from peers where peers.id = lanes.id) end as channel`;
}

function hasWork(sql: Queryable, laneId: string): Fragment {
  return sql`exists (select from outbox where lane_id = ${laneId} and proof_due_at is null)`;
}

/** Returns the function that takes a free, due lane for a worker, or says what stands in the way. */
export function laneAcquirer({ sql }: Store, workerId: string): (laneId: string) => Promise<Acquisition> {
  const limits = { maxItems: 128, ownerOf: (laneId: string) => laneId };

  const batcher = new Batcher(limits, async (laneIds: string[]): Promise<Acquisition[]> => {
    const { leases, lanes } = await inOneCommit(sql, {
      locked: lockLanes(sql, laneIds),
      leases: sql<Lease[]>`
        update lanes set owner = ${workerId}, epoch = epoch + 1
        where id = any(${laneIds}) and ${liveOwner(sql)} is null and not ${isStopped(sql)}
          and coalesce(retry_at <= now() + ${EARLY_TOLERANCE}::interval, true)
        returning ${leaseColumns(sql)}`,
      lanes: sql<{ id: string; owner: string | null; dueInMs: number | null }[]>`
        select id, ${liveOwner(sql)} as owner,
          case when not ${isStopped(sql)} then date_part('epoch', retry_at - now()) * 1000 end as due_in_ms
        from lanes where id = any(${laneIds})`,
    });

    return laneIds.map((laneId) => {
      const lease = leases.find((candidate) => candidate.laneId === laneId);
      const lane = lanes.find((candidate) => candidate.id === laneId);

      if (lease) return { lease };
      if (lane?.owner) return { owner: lane.owner };

      return lane?.dueInMs ? { dueInMs: lane.dueInMs } : undefined;
    });
  });

  return (laneId) => batcher.submit(laneId);
}

/**
 * Gives a lane to the worker that has just connected with its peer, even if the lane has an owner or is backing off. A
 * peer that calls us may be reachable in no other way, and the old owner's connection may be dead.
 */
export async function takeOverLane(
  { store, signals }: QueueContext,
  takeover: LaneTakeover,
): Promise<Lease | undefined> {
  const { sql } = store;
  const { laneId, workerId, revision, unless, alongside } = takeover;

  const { before, taken } = await inOneCommit(sql, {
    before: sql<{ owner: string | null }[]>`select owner from lanes where id = ${laneId} for no key update`,
    taken: sql<Lease[]>`
      with taken as (
        update lanes
        set owner = ${workerId}, epoch = epoch + 1, retry_at = null, last_error = null, reconnect_at = now(),
          waiting_since = case when ${hasWork(sql, laneId)} then coalesce(waiting_since, now()) end
        where id = ${laneId} and exists (select from peers where id = ${laneId} and revision = ${revision})
          and not paused and not (${unless})
        returning ${leaseColumns(sql)}
      ),
      alongside as (${alongside})
      select * from taken`,
  });
  const [lease] = taken;
  const formerOwner = before[0]?.owner;

  if (lease && formerOwner && formerOwner !== workerId) signals.revoke(laneId, lease.epoch);

  return lease;
}

/** Records that the peer has answered for a document. Only that ends a wait: a peer may connect and take nothing. */
export async function endWait({ sql }: Store, { laneId, epoch }: Lease): Promise<void> {
  await sql`update lanes set waiting_since = null, unreachable_raised = false where id = ${laneId} and epoch = ${epoch}`;
}

/** Forgets the failures of a lane that goes on running, as a mailbox's does once it is open. */
export async function noteLaneWorks({ sql }: Store, { laneId, epoch }: Lease): Promise<void> {
  await sql`update lanes set failures = 0, last_error = null where id = ${laneId} and epoch = ${epoch}`;
}

export async function hasWaitingDocuments({ sql }: Store, laneId: string): Promise<boolean> {
  return (await sql`select where ${hasWork(sql, laneId)}`).length > 0;
}

/** Gives a lane up, and changes nothing else about it. */
export async function releaseLane({ sql }: Store, { laneId, epoch }: Pick<Lease, 'laneId' | 'epoch'>): Promise<void> {
  await sql`update lanes set owner = null where id = ${laneId} and epoch = ${epoch}`;
}

/** Gives a peer's lane up once all its documents are sent, and forgets its failures. Only new work restarts it. */
export async function restLane({ sql }: Store, { laneId, epoch }: Lease): Promise<void> {
  await sql`
    update lanes
    set owner = null, failures = 0, last_error = null, retry_at = null, reconnect_at = null, waiting_since = null,
      unreachable_raised = false
    where id = ${laneId} and epoch = ${epoch}`;
}

/**
 * Gives a peer's lane up after a failure, and schedules its next try. If no document is waiting, only reconnecting is
 * delayed, so the next document is tried at once. A mailbox has no documents, and no stray job may cut its wait short.
 */
export async function backOffLane({ store, jobs }: QueueContext, lease: Lease, backoff: Backoff): Promise<void> {
  const { sql } = store;
  const { failures, retryMs, reconnectMs = null, error } = backoff;

  const [lane] = await sql<{ hasWork: boolean }[]>`
    with next as (
      select now() + make_interval(secs => ${retryMs}::float8 / 1000) as retry_at,
        now() + make_interval(secs => ${reconnectMs}::float8 / 1000) as reconnect_at,
        ${hasWork(sql, lease.laneId)} as has_work
    ),
    released as (
      update lanes
      set owner = null, failures = ${failures}, last_error = ${sql.json({ ...error })},
        retry_at = case when has_work then next.retry_at when kind = 'mailbox' then next.reconnect_at end,
        reconnect_at = next.reconnect_at,
        waiting_since = case when has_work then coalesce(waiting_since, now()) end,
        unreachable_raised = unreachable_raised and has_work
      from next where id = ${lease.laneId} and epoch = ${lease.epoch}
      returning id, tenant_id, last_error, has_work
    ),
    noted as (
      insert into attempts (id, tenant_id, lane_id, outcome, error, at)
      select new_id('att'), tenant_id, id, 'retrying', last_error, statement_timestamp() from released where has_work
    )
    select has_work from released`;

  const delayMs = lane?.hasWork ? retryMs : reconnectMs;
  if (lane && delayMs !== null) jobs.scheduleLane(lease.laneId, delayMs);
}
