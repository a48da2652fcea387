import type { AuditRecord } from '../../accounts/audit-record.js';
import { firstIdAt, newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import { found, Problem } from '../../base/problem.js';
import type { Webhook } from '../../store/generated/client.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import { inOneCommit, onlyRow } from '../../store/statements.js';
import type { Fragment, Sql, Store } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { laneStateColumns, type LaneState } from '../lanes/lanes.js';
import { webhookWants } from './raise.js';
import { callIsSince, hurryWebhook } from './webhook-lanes.js';

const CALLS_PER_COMMIT = 2000;

/** Ids get their time from several clocks, so a search by id starts this much earlier. `created_at` then decides. */
const CLOCK_SKEW_MS = 60 * 60 * 1000;

export interface Queued {
  queued: number;
  /** Calls that were due already, as when a failing endpoint's calls are held back. They go out too. */
  alreadyDue: number;
  /** The limit for one request was reached: ask again for the rest. */
  more: boolean;
}

/** Calls an endpoint again for one event, under the same `webhook-id`. */
export async function replayEvent(
  queue: QueueContext,
  webhook: Webhook,
  eventId: string,
  audit: AuditRecord,
): Promise<Queued> {
  const { tenantId, companyId } = webhook;
  const where = { id: eventId, tenantId, companyId: companyId ?? undefined };

  found(await queue.store.prisma.event.findFirst({ where }), 'event');
  const alreadyDue = await countDue(queue, webhook.id);

  return { queued: await queueCalls(queue, webhook, [eventId], audit), alreadyDue, more: false };
}

/** Sends all that the endpoint is owed from `since` on: queues a call for each untaken event, and hurries its retries. */
export async function queueMissedEvents(
  queue: QueueContext,
  webhook: Webhook,
  since: Date,
  audit: AuditRecord,
): Promise<Queued> {
  const { reportSql: sql } = queue.store;
  requireEnabled(webhook);

  const missed = await sql<{ id: string }[]>`
    select events.id from ${untakenEvents(sql, webhook, since)}
    order by events.position limit ${LIMITS.recoveredEvents + 1}`;
  const eventIds = missed.slice(0, LIMITS.recoveredEvents).map((event) => event.id);

  // This comes first, or a new call that fails at once would be hurried, and counted, as well.
  const { hurried, alreadyDue } = await hurryWebhook(queue, webhook.id, since, audit);
  let queued = hurried;

  for (let start = 0; start < eventIds.length; start += CALLS_PER_COMMIT) {
    queued += await queueCalls(queue, webhook, eventIds.slice(start, start + CALLS_PER_COMMIT), audit);
  }

  return { queued, alreadyDue, more: missed.length > eventIds.length };
}

/** How many calls would go out if `queueMissedEvents` were repeated until it had no `more`. */
export async function countRecoverable(store: Store, webhook: Webhook, since: Date): Promise<number> {
  const { reportSql: sql } = store;

  const [{ calls }] = await sql<[{ calls: number }]>`
    select ((select count(*) from ${untakenEvents(sql, webhook, since)}) + count(*))::int as calls
    from webhook_calls where lane_id = ${webhook.id} and (due_at <= ${store.now()} or ${callIsSince(sql, since)})`;

  return calls;
}

/**
 * What follows `from` in a search for the events from `since` on that pass the endpoint's filters, are not in its queue,
 * and have never succeeded there, or not when they were last replayed.
 */
function untakenEvents(sql: Sql, { id, tenantId, companyId }: Webhook, since: Date): Fragment {
  const earliest = new Date(since.getTime() - CLOCK_SKEW_MS);

  return sql`
    events cross join (select * from webhooks where id = ${id}) as webhook
    where events.tenant_id = ${tenantId} and events.id >= ${firstIdAt('evt', earliest)} and events.created_at >= ${since}
      ${companyId === null ? sql`` : sql`and events.company_id = ${companyId}`} and ${webhookWants(sql, sql`events`)}
      and not exists (select from webhook_calls where lane_id = ${id} and event_id = events.id)
      and not exists (
        select from webhook_attempts as attempt
        where webhook_id = ${id} and attempt.id >= ${firstIdAt('wha', earliest)}
          and event_id = events.id and outcome = 'succeeded'
          and not exists (select from missed_calls where missed_calls.webhook_id = ${id} and missed_calls.event_id = attempt.event_id)
      )`;
}

/** Empties an endpoint's list of missed events, so that they no longer warn or delay erasure. They can still be recovered. */
export async function forgetMissedEvents(
  { store }: QueueContext,
  { id }: Webhook,
  audit: AuditRecord,
): Promise<number> {
  const { reportSql: sql } = store;
  const forget = sql`delete from missed_calls where webhook_id = ${id}`;
  const [{ count }] = await sql.batch([forget, audit.statement(sql)]);

  return count;
}

/** Raises `webhook.test` for this endpoint alone, whatever its filters. Returns the event's id. */
export async function sendTestEvent(queue: QueueContext, webhook: Webhook, audit: AuditRecord): Promise<string> {
  const { id, tenantId, companyId } = webhook;
  const eventId = newId('evt');

  await queueCalls(
    queue,
    webhook,
    [eventId],
    audit,
    (sql) => sql`
      insert into events (id, tenant_id, position, company_id, type, details, created_at)
      values (${eventId}, ${tenantId}, nextval('positions'), ${companyId}, 'webhook.test', ${sql.json({ id })}, now())`,
  );

  return eventId;
}

/**
 * Returns how many were queued. None is if the endpoint has been disabled or given to another company since it was
 * read: the events were chosen for the old company, and the new one's users could point the endpoint at themselves.
 */
async function queueCalls(
  { store, signals }: QueueContext,
  webhook: Webhook,
  eventIds: string[],
  audit: AuditRecord,
  first?: (sql: Sql) => Fragment,
): Promise<number> {
  const { sql } = store;
  const { id, tenantId, companyId } = webhook;
  requireEnabled(webhook);

  const { called } = await whenUnlocked(store, tenantId, () =>
    inOneCommit(sql, {
      locks: lock(sql, 'events', [tenantId]),
      first: first?.(sql),
      called: sql<{ count: number }[]>`
        with called as (
          insert into webhook_calls (lane_id, due_at, position, tenant_id, event_id)
          select ${id}, 'epoch', nextval('positions'), ${tenantId}, event_id from unnest(${eventIds}::text[]) as event_id
          where exists (
            select from webhooks
            where id = ${id} and disabled_reason is null and (company_id is null or company_id = ${companyId})
          )
          returning event_id
        ),
        made_up as (delete from missed_calls where webhook_id = ${id} and event_id = any(array(select event_id from called)))
        select count(*)::int from called`,
      audited: audit.statement(sql),
    }),
  );

  signals.wake(await sql<LaneState[]>`select ${laneStateColumns(sql)} from lanes where id = ${id}`);

  return onlyRow(called).count;
}

async function countDue({ store }: QueueContext, id: string): Promise<number> {
  const [{ count }] = await store.sql<[{ count: number }]>`
    select count(*)::int from webhook_calls where lane_id = ${id} and due_at <= ${store.now()}`;

  return count;
}

function requireEnabled({ disabledReason }: Webhook): void {
  if (disabledReason !== null) {
    throw new Problem(
      'webhook_disabled',
      'This endpoint is disabled. Enable it first, with PATCH and {"enabled": true}.',
    );
  }
}
