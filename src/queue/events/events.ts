import { eachCompany, ofThatCompany, reaches, type Reach } from '../../accounts/access-scope.js';
import { idCursor, invalidCursor, pageSize, type PageRequest } from '../../base/pages.js';
import { found } from '../../base/problem.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import { documentById, documentColumns, showDocument, type DocumentRow } from '../documents/documents.js';
import { fitsPage } from '../documents/invoices.js';
import type { EventType } from './raise.js';

/** The cursor of a feed that has shown nothing yet. Any other is the id of the last event shown. */
const START = 'start';

/** Asks for what happens from now on. */
const LATEST = 'latest';

export interface Event {
  id: string;
  type: EventType;
  timestamp: string;
  data: object;
}

/** The document's columns are null for an event that is about none. */
export interface EventRow extends DocumentRow {
  eventId: string;
  eventType: EventType;
  eventAt: Date;
  eventDetails: object | null;
}

/** In a statement about `events` joined with `eventDocument`: the columns of an `EventRow`. */
export function eventColumns(sql: Queryable): Fragment {
  return sql`
    events.id as event_id, events.type as event_type, events.created_at as event_at, events.details as event_details,
    ${documentColumns(sql)}`;
}

export function eventDocument(sql: Queryable): Fragment {
  return sql`left join lateral ${documentById(sql, sql`events.document_id`)} on true`;
}

export function showEvent(row: EventRow, publicUrl: string): Event {
  const head = { id: row.eventId, type: row.eventType, timestamp: row.eventAt.toISOString() };
  if (!row.eventType.startsWith('document.')) return { ...head, data: row.eventDetails ?? {} };

  const data = Object.assign(showDocument(asItWas(row)), { contentUrl: `${publicUrl}/v1/documents/${row.id}/content` });

  return { ...head, data };
}

/** A failed document may have been retried since, and a delivered one queued to be resent. */
function asItWas(row: EventRow): DocumentRow {
  if (row.eventType === 'document.failed') return { ...row, ...row.eventDetails, status: 'failed', deliveredAt: null };

  return row.eventType === 'document.delivered' && row.status !== 'delivered'
    ? { ...row, status: 'delivered', lastError: null }
    : row;
}

/**
 * Oldest first. A tenant's events commit in position order, so a poller skips none. The cursor names an event, so one
 * from after the backup that the database was restored from is refused, not misread.
 */
export async function listEvents(
  { slowSql: sql }: Store,
  reach: Reach,
  page: PageRequest,
): Promise<{ rows: EventRow[]; nextCursor: string; after: string }> {
  const cursor = page.cursor === LATEST ? await latestCursor(sql, reach) : (page.cursor ?? START);
  const after = cursor === START ? '0' : await positionOf(sql, reach, cursor);
  const limit = pageSize(page);

  const rows = await sql<EventRow[]>`
    select ${eventColumns(sql)} from (
      select events.*, ${fitsPage(sql, sql`events.position`)} from (
        select next.* from ${eachCompany(sql, reach)} cross join lateral (
          select * from events where ${ofThatCompany(sql, reach)} and position > ${after} order by position limit ${limit}
        ) as next
        order by position limit ${limit}
      ) as events
      ${eventDocument(sql)}
    ) as events
    ${eventDocument(sql)}
    where fits_page order by events.position`;

  return { rows, nextCursor: rows.at(-1)?.eventId ?? cursor, after };
}

export async function getEvent({ slowSql: sql }: Store, tenantId: string, id: string): Promise<EventRow> {
  const [row] = await sql<EventRow[]>`
    select ${eventColumns(sql)} from events ${eventDocument(sql)}
    where events.id = ${id} and events.tenant_id = ${tenantId}`;

  return found(row, 'event');
}

async function latestCursor(sql: Queryable, reach: Reach): Promise<string> {
  const [latest] = await sql<{ id: string }[]>`
    select id from ${eachCompany(sql, reach)} cross join lateral (
      select id, position from events where ${ofThatCompany(sql, reach)} order by position desc limit 1
    ) as last
    order by position desc limit 1`;

  return latest?.id ?? START;
}

async function positionOf(sql: Queryable, reach: Reach, cursor: string): Promise<string> {
  const [row] = await sql<{ position: string; companyId: string | null }[]>`
    select position, company_id from events where id = ${idCursor(cursor)} and tenant_id = ${reach.tenantId}`;
  if (!row || !reaches(reach, row.companyId)) throw invalidCursor();

  return row.position;
}
