import { idCursor, invalidCursor, pageSize, type PageRequest } from '../store/pages.js';
import { found } from '../store/problem.js';
import type { Fragment, Queryable, Store } from '../store/store.js';
import { documentById, documentColumns, showDocument, type Document, type DocumentRow } from './documents.js';
import type { DeliveryError } from './lanes.js';
import type { EventType } from './raise.js';

/** The cursor of a feed that has shown nothing yet. Any other is the id of the last event shown. */
const START = 'start';

export interface Event {
  id: string;
  type: EventType;
  timestamp: string;
  data: Document & { contentUrl: string };
}

export interface EventRow extends DocumentRow {
  eventId: string;
  eventType: EventType;
  eventAt: Date;
  eventDetails: { lastError: DeliveryError } | null;
}

export interface EventFilter {
  companyId?: string;
}

/** In a statement about `events` joined with `eventDocument`: the columns of an `EventRow`. */
export function eventColumns(sql: Queryable): Fragment {
  return sql`
    events.id as event_id, events.type as event_type, events.created_at as event_at, events.details as event_details,
    ${documentColumns(sql)}`;
}

export function eventDocument(sql: Queryable): Fragment {
  return sql`cross join lateral ${documentById(sql, sql`events.document_id`)}`;
}

export function showEvent(row: EventRow, publicUrl: string): Event {
  // The document may have been retried and delivered since.
  const then = row.eventDetails ? { ...row, ...row.eventDetails, status: 'failed' as const, deliveredAt: null } : row;
  const data = Object.assign(showDocument(then), { contentUrl: `${publicUrl}/v1/documents/${row.id}/content` });

  return { id: row.eventId, type: row.eventType, timestamp: row.eventAt.toISOString(), data };
}

/**
 * Oldest first. A tenant's events commit in position order, so a poller skips none. The cursor names an event, so one
 * from after the backup that the database was restored from is refused, not misread.
 */
export async function listEvents(
  { slowSql: sql }: Store,
  tenantId: string,
  filter: EventFilter,
  page: PageRequest,
): Promise<{ rows: EventRow[]; nextCursor: string }> {
  const cursor = page.cursor ?? START;
  const after = cursor === START ? '0' : await positionOf(sql, tenantId, cursor);

  const rows = await sql<EventRow[]>`
    select ${eventColumns(sql)} from (
      select * from events
      where tenant_id = ${tenantId} and position > ${after}
        ${filter.companyId === undefined ? sql`` : sql`and company_id = ${filter.companyId}`}
      order by position limit ${pageSize(page)}
    ) as events
    ${eventDocument(sql)}
    order by events.position`;

  return { rows, nextCursor: rows.at(-1)?.eventId ?? cursor };
}

export async function getEvent({ slowSql: sql }: Store, tenantId: string, id: string): Promise<EventRow> {
  const [row] = await sql<EventRow[]>`
    select ${eventColumns(sql)} from events ${eventDocument(sql)}
    where events.id = ${id} and events.tenant_id = ${tenantId}`;

  return found(row, 'event');
}

async function positionOf(sql: Queryable, tenantId: string, cursor: string): Promise<string> {
  const [row] = await sql<{ position: string }[]>`
    select position from events where id = ${idCursor(cursor)} and tenant_id = ${tenantId}`;
  if (!row) throw invalidCursor();

  return row.position;
}
