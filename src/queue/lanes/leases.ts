import { RIVALRY_MS } from '../../p2p/session/rivalry.js';
import { Batcher } from '../../store/batcher.js';
import { lockLanes } from '../../store/locks.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { isStopped, liveOwner, type DeliveryError, type Lease } from './lanes.js';

/** A delayed job is timed by another clock than the database's. */
const EARLY_TOLERANCE = '100 milliseconds';

export type Acquisition = { lease: Lease } | { owner: string } | { dueInMs: number } | undefined;

export interface LaneTakeover {
  laneId: string;
  workerId: string;
  /** Of the peer's settings that the session was opened under. */
  revision: number;
  rank: number;
  /** An open session of a higher rank than this keeps the lane: if it is young or, with `atAnyAge`, at all. */
  yieldsAbove: number;
  atAnyAge: boolean;
  transport: string;
  remoteAddress: string | null;
}

export interface Backoff {
  failures: number;
  /** While documents wait. */
  retryMs: number;
  /** While none do. Nothing for a peer that there is no way to find. */
  reconnectMs: number | undefined;
  error: DeliveryError;
}

function leaseColumns(sql: Queryable): Fragment {
  return sql`lanes.id as lane_id, lanes.tenant_id, lanes.kind, lanes.epoch, lanes.failures`;
}

/** Returns the function that takes a free, due lane for a worker, or says what stands in the way. */
export function laneAcquirer({ sql }: Store, workerId: string): (laneId: string) => Promise<Acquisition> {
  const batcher = new Batcher({ maxItems: 128 }, async (laneIds: string[]): Promise<Acquisition[]> => {
    const [, leases, lanes] = await sql.batch([
      lockLanes(sql, laneIds),
      sql<Lease[]>`
        update lanes set owner = ${workerId}, epoch = epoch + 1, session_started_at = null
        where id = any(${laneIds}) and ${liveOwner(sql)} is null and not ${isStopped(sql)}
          and coalesce(retry_at <= now() + ${EARLY_TOLERANCE}::interval, true)
        returning ${leaseColumns(sql)}`,
      sql<{ id: string; owner: string | null; dueInMs: number | null }[]>`
        select id, ${liveOwner(sql)} as owner,
          case when not ${isStopped(sql)} then date_part('epoch', retry_at - now()) * 1000 end as due_in_ms
        from lanes where id = any(${laneIds})`,
    ]);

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

/** Gives a lane to the worker that has a new session for it, whoever had it: the old session may be half open. */
export async function takeOverLane(
  { store: { sql }, signals }: QueueContext,
  claim: LaneTakeover,
): Promise<Lease | undefined> {
  const { laneId, workerId, revision, rank, yieldsAbove, atAnyAge, transport, remoteAddress } = claim;

  const [[before], [lease]] = await sql.batch([
    sql<{ owner: string | null }[]>`select owner from lanes where id = ${laneId} for no key update`,
    sql<Lease[]>`
      update lanes
      set owner = ${workerId}, epoch = epoch + 1, retry_at = null, last_error = null,
        reconnect_at = now(), waiting_since = null, unreachable_raised = false,
        session_started_at = now(), session_rank = ${rank},
        transport = ${transport}, remote_address = ${remoteAddress}, last_seen_at = now()
      where id = ${laneId}
        and exists (select from peers where id = ${laneId} and revision = ${revision})
        and not (
          ${liveOwner(sql)} is not null and session_started_at is not null and session_rank > ${yieldsAbove}
          and (${atAnyAge} or session_started_at > now() - make_interval(secs => ${RIVALRY_MS / 1000}))
        )
      returning ${leaseColumns(sql)}`,
  ]);

  if (lease && before?.owner && before.owner !== workerId) signals.revoke(laneId, lease.epoch);

  return lease;
}

/** Gives a lane up, as it is. */
export async function releaseLane({ sql }: Store, { laneId, epoch }: Pick<Lease, 'laneId' | 'epoch'>): Promise<void> {
  await sql`update lanes set owner = null, session_started_at = null where id = ${laneId} and epoch = ${epoch}`;
}

/**
 * Gives a peer's lane up after a failure, and schedules its next try. With nothing waiting, only reconnecting is
 * delayed, so the next document is tried at once.
 */
export async function backOffLane(
  { store: { sql }, jobs }: QueueContext,
  lease: Lease,
  backoff: Backoff,
): Promise<void> {
  const { failures, retryMs, reconnectMs = null, error } = backoff;

  const [lane] = await sql<{ hasWork: boolean }[]>`
    with next as (
      select now() + make_interval(secs => ${retryMs}::float8 / 1000) as retry_at,
        now() + make_interval(secs => ${reconnectMs}::float8 / 1000) as reconnect_at,
        exists (select from outbox where lane_id = ${lease.laneId}) as has_work
    ),
    released as (
      update lanes
      set owner = null, session_started_at = null, failures = ${failures}, last_error = ${sql.json({ ...error })},
        retry_at = case when has_work then next.retry_at end, reconnect_at = next.reconnect_at,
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
