import { isRecent } from '../../store/clock.js';
import { isMember } from '../../store/connection/session.js';
import type { Store } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { laneStateColumns, type LaneState, type Lease } from './lanes.js';

/** Renews all of a worker's leases with one row, which also tells other processes whether its jobs work. */
export async function renewWorker({ store, jobs, timings }: QueueContext, workerId: string): Promise<void> {
  const sql = store.controlSql;
  const trouble = jobs.trouble ? sql.json({ ...jobs.trouble }) : null;

  await sql`
    insert into workers (id, expires_at, jobs_trouble)
    values (${workerId}, now() + make_interval(secs => ${timings.leaseMs / 1000}), ${trouble})
    on conflict (id) do update set expires_at = excluded.expires_at, jobs_trouble = excluded.jobs_trouble`;
}

/** Whether this is the live worker with the lowest id. */
export async function isFirstWorker({ sql }: Store, workerId: string): Promise<boolean> {
  const [first] = await sql<{ id: string }[]>`select id from workers where expires_at > now() order by id limit 1`;

  return first?.id === workerId;
}

/** Ends all of a worker's leases. */
export async function retireWorker({ sql }: Store, workerId: string): Promise<void> {
  await sql`delete from workers where id = ${workerId} or expires_at < now() - interval '1 day'`;
}

export async function leasesOf({ sql }: Store, workerId: string): Promise<Pick<Lease, 'laneId' | 'epoch'>[]> {
  return sql<Lease[]>`select id as lane_id, epoch from lanes where owner = ${workerId}`;
}

/**
 * The lanes that should be running: those with due work, and those that should reconnect and have no owner. The query
 * hops from lane to lane through the indexes, and so does not read the documents that wait to be sent.
 */
export async function findWantedLanes(store: Store): Promise<LaneState[]> {
  const { sql } = store;

  return sql<LaneState[]>`
    with recursive sending as (
      (select lane_id from outbox where proof_due_at is null order by lane_id limit 1)
      union all
      select next.* from sending
      cross join lateral (select lane_id from outbox where lane_id > sending.lane_id and proof_due_at is null order by lane_id limit 1) as next
    ),
    calling as (
      (select lane_id, due_at from webhook_calls order by lane_id, due_at limit 1)
      union all
      select next.* from calling cross join lateral (
        select lane_id, due_at from webhook_calls where lane_id > calling.lane_id order by lane_id, due_at limit 1
      ) as next
    )
    select * from (
      select ${laneStateColumns(sql)} from lanes where id = any(array(
        select lane_id from sending
        union
        select lane_id from calling where due_at <= ${store.now()}
        union
        select id from lanes
        where reconnect_at <= now() and coalesce(owner, '') not in (select id from workers where expires_at > now())
      ))
    ) as wanted
    where due`;
}

/** Ends the transactions of frozen processes, whose locks would hold up every other process. Returns how many. */
export async function endStuckTransactions({ store, timings }: QueueContext): Promise<number> {
  const sql = store.controlSql;

  const ended = await sql`
    select pg_terminate_backend(pid) from pg_stat_activity
    where usename = current_user and ${isMember(sql, sql`pid`)}
      and wait_event_type = 'Client' and not ${isRecent(sql, sql`xact_start`, timings.leaseMs)}`;

  return ended.length;
}
