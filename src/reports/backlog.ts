import type { JobsTrouble } from '../queue/jobs/jobs.js';
import { hasExpired } from '../queue/outbox/time-to-live.js';
import { sendingIsPaused } from '../store/deployment.js';
import { isoTime } from '../store/records.js';
import type { Store } from '../store/store.js';
import { sessionIsOpen } from './peer-status.js';

export interface Backlog {
  documents: number;
  unread: number;
  webhookCalls: number;
  workers: number;
  /** When the document that has been queued longest was accepted. */
  oldestQueuedAt: Date | null;
  /** When the first time to live ends. */
  firstExpiresAt: string | null;
  /** Documents whose time to live is over. They stay queued while sending is paused, and fail when it is resumed. */
  overdue: number;
  sendingPaused: boolean;
  /** How many deliveries so far took less than a second, a minute and so on. The buckets are cumulative. */
  deliveryTimes: Record<'second' | 'minute' | 'hour' | 'day' | 'all' | 'totalMs', number>;
}

/** Counts the queue tables, which hold only what is waiting. */
export async function measureBacklog({ reportSql: sql }: Store): Promise<Backlog> {
  const [backlog] = await sql<[Backlog]>`
    select (select count(*) from outbox)::int as documents, (select count(*) from inbox)::int as unread,
      (
        select min(oldest.created_at) from tenants cross join lateral (
          select created_at from documents where tenant_id = tenants.id and status = 'queued' and not test order by position limit 1
        ) as oldest
      ) as oldest_queued_at,
      (select ${isoTime(sql, sql`min(expires_at)`)} from outbox) as first_expires_at,
      (select count(*) from outbox where expires_at <= now() and ${hasExpired(sql)})::int as overdue,
      ${sendingIsPaused(sql)} as sending_paused,
      (
        select json_build_object(
          'second', coalesce(sum(within_second), 0), 'minute', coalesce(sum(within_minute), 0),
          'hour', coalesce(sum(within_hour), 0), 'day', coalesce(sum(within_day), 0), 'all', coalesce(sum(delivered), 0),
          'totalMs', coalesce(sum(delivery_ms), 0)
        )
        from (
          select within_second, within_minute, within_hour, within_day, delivered, delivery_ms from tallies
          where tenant_id = any(array(select id from tenants)) and company_id = '' and hour = 'epoch'
          union all
          select within_second, within_minute, within_hour, within_day, delivered, delivery_ms from tally_changes
        ) as counts
      ) as delivery_times,
      (select count(*) from webhook_calls)::int as webhook_calls,
      (select count(*) from workers where expires_at > now())::int as workers`;

  return backlog;
}

export interface WorkerLoad {
  id: string;
  host: string | null;
  startedAt: string;
  sessions: number;
  lanes: number;
  jobsTrouble: JobsTrouble | null;
}

export async function listWorkerLoads({ reportSql: sql }: Store): Promise<WorkerLoad[]> {
  return sql<WorkerLoad[]>`
    select workers.id, network ->> 'host' as host, ${isoTime(sql, sql`workers.started_at`)} as started_at, jobs_trouble,
      count(sessions.lane_id)::int as sessions, count(lanes.id)::int as lanes
    from workers left join lanes on owner = workers.id
    left join sessions on lane_id = lanes.id and sessions.epoch = lanes.epoch
    where expires_at > now() group by workers.id order by workers.id`;
}

type Counts = Record<'peers' | 'webhooks', Record<string, number> | null>;

/** Open sessions by transport, and webhooks by state. */
export async function countLinks({ reportSql: sql }: Store): Promise<Counts> {
  const [counts] = await sql<[Counts]>`
    select
      (
        select json_object_agg(transport, count) from (
          select transport, count(*) from lanes join sessions on lane_id = lanes.id
          where ${sessionIsOpen(sql)} group by 1
        ) as open
      ) as peers,
      (
        select json_object_agg(state, count) from (
          select count(*),
            case when disabled_reason is not null then 'disabled' when health is null then 'working' else 'failing' end as state
          from webhooks group by 2
        ) as endpoints
      ) as webhooks`;

  return counts;
}
