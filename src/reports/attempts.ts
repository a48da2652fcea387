import { idCursor, mapPage, pageSize, toPage, type Page, type PageRequest } from '../base/pages.js';
import { getDocument } from '../queue/documents/documents.js';
import type { DeliveryError } from '../queue/lanes/lanes.js';
import type { Fragment, Queryable, Store } from '../store/store.js';

export const ATTEMPT_OUTCOMES = ['retrying', 'delivered', 'failed', 'cancelled', 'requeued', 'resend_failed'] as const;

export interface Attempt {
  at: string;
  outcome: (typeof ATTEMPT_OUTCOMES)[number];
  error: DeliveryError | null;
}

/** Oldest first. */
export async function listAttempts(
  store: Store,
  tenantId: string,
  id: string,
  page: PageRequest & { outcome?: string },
): Promise<Page<Attempt>> {
  await getDocument(store, tenantId, id);

  const sql = store.reportSql;
  const after = page.cursor === undefined ? undefined : idCursor(page.cursor);

  const rows = await sql<(Omit<Attempt, 'at'> & { id: string; at: Date })[]>`
    ${withAttemptHistory(sql, id)}
    select * from history
    where ${page.outcome === undefined ? sql`true` : sql`outcome = any(${page.outcome.split(',')})`}
      ${after === undefined ? sql`` : sql`and (at, id) > (select at, id from history where id = ${after})`}
    order by at, id limit ${pageSize(page) + 1}`;

  return mapPage(toPage(rows, page), ({ at, outcome, error }) => ({ at: at.toISOString(), outcome, error }));
}

/**
 * A `with` clause that defines `history (id, at, outcome, error)`: all of a document's attempts. A failed dial or
 * session is stored once for the lane, however many documents wait, so it counts for each that was queued at the time.
 */
export function withAttemptHistory(sql: Queryable, id: string): Fragment {
  return sql`
    with document as (select id, peer_id, created_at, delivered_at from documents where id = ${id}),
    own as (
      select id, lane_id, at, outcome, error from attempts where document_id = ${id}
      union all
      select id, peer_id, delivered_at + interval '999 microseconds', 'delivered', null from document
      where delivered_at is not null
    ),
    queued_periods as (
      select since, ending.at as until, coalesce(ending.lane_id, (select peer_id from document)) as lane_id
      from (select created_at as since from document union all select at from own where outcome = 'requeued') as starts
      left join lateral (select at, lane_id from own where at > since order by at limit 1) as ending on true
    ),
    history as (
      select id, at, outcome, error from own
      union all
      select attempts.id, at, outcome, error from queued_periods
      join attempts on attempts.lane_id = queued_periods.lane_id and document_id is null
        and at >= since and at < coalesce(until, 'infinity')
    )`;
}
