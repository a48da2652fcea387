import { isoTime } from '../../store/records.js';
import type { Fragment, Queryable } from '../../store/store.js';

/** What an endpoint has not been given yet. */
export interface OwedCalls {
  /** In its queue: not tried yet, or to be tried again. */
  waitingCalls: number;
  /** Given up, or raised while it was disabled. They are sent only when the endpoint is recovered. */
  missedCalls: number;
  /** When the oldest event of either kind happened. */
  owedSince: string | null;
}

/**
 * The statement that lists events as missed. `source` has the columns of `events`, and `webhook_id`. A test is no loss,
 * and neither is the news of the endpoint's own disabling.
 */
export function noteMissed(source: string): string {
  return `
    insert into missed_calls (webhook_id, event_id, tenant_id, document_id)
    select webhook_id, id, tenant_id, case type when 'document.received' then document_id end from ${source} as lost
    where type <> 'webhook.test' and (type <> 'webhook.disabled' or details ->> 'id' <> webhook_id)
    on conflict do nothing`;
}

/** Like `noteMissed`, for a step that has `lane_id` and `event_id`, as rows of `webhook_calls` do. */
export function noteCallsMissed(step: string): string {
  return noteMissed(`(
    select lane_id as webhook_id, event.* from ${step}
    cross join lateral (select * from events where id = event_id limit 1) as event
  )`);
}

/** In a statement about `webhooks`: the columns of `OwedCalls`. */
export function owedCallColumns(sql: Queryable): Fragment {
  // Ids sort by time.
  const oldestId = sql`least(
    (select min(event_id) from webhook_calls where lane_id = webhooks.id),
    (select min(event_id) from missed_calls where webhook_id = webhooks.id)
  )`;

  return sql`
    (select ${isoTime(sql, sql`created_at`)} from events where id = ${oldestId}) as owed_since,
    (select count(*)::int from webhook_calls where lane_id = webhooks.id) as waiting_calls,
    (select count(*)::int from missed_calls where webhook_id = webhooks.id) as missed_calls`;
}

export async function owedCallsOf(sql: Queryable, ids: string[]): Promise<Map<string, OwedCalls>> {
  const rows = await sql<(OwedCalls & { id: string })[]>`
    select id, ${owedCallColumns(sql)} from webhooks where id = any(${ids})`;

  return new Map(rows.map(({ id, ...owed }) => [id, owed]));
}
