import { eachCompany, ofThatCompany, canAccess, type AccessScope } from '../accounts/access-scope.js';
import { LIMITS } from '../base/limits.js';
import { idCursor, invalidCursor, pageSize, type PageRequest, type Period } from '../base/pages.js';
import { found } from '../base/problem.js';
import { fitsPage } from '../queue/documents/invoices.js';
import { eventColumns, eventDocument, type EventRow } from '../queue/events/events.js';
import type { Fragment, Queryable, Store } from '../store/store.js';

/** The cursor of a feed that has shown nothing yet. Any other is the id of the last event shown. */
const START = 'start';

/** The cursor that skips all existing events. */
const LATEST = 'latest';

interface EventSearch extends PageRequest {
  /** One or several, with commas between. */
  type?: string;
  documentId?: string;
  period?: Period;
}

interface Place {
  id: string;
  position: string;
}

/**
 * Oldest first. A tenant's events commit in position order, so a poller skips none. The cursor is an event's id and not
 * a position, so that after a restore a cursor newer than the backup is refused instead of misread.
 *
 * With a filter it looks through a bounded stretch of the feed, and the cursor moves to that stretch's end even if nothing
 * matched. `after` is the position of the cursor, when the page is empty.
 */
export async function listEvents(
  { reportSql: sql }: Store,
  access: AccessScope,
  page: EventSearch,
): Promise<{ rows: EventRow[]; nextCursor: string; after: string }> {
  const cursor = page.cursor === LATEST ? await latestCursor(sql, access) : (page.cursor ?? START);
  const after = cursor === START ? '0' : await positionOf(sql, access, cursor);
  const limit = pageSize(page);

  const filter = conditionOf(sql, page);
  const end = filter && (await endOfStretch(sql, access, after));
  if (filter && !end) return { rows: [], nextCursor: cursor, after };

  const matches = filter && end ? sql`and position <= ${end.position} ${filter}` : sql``;

  const rows = await sql<(EventRow & { matched: number })[]>`
    select ${eventColumns(sql)}, matched from (
      select events.*, ${fitsPage(sql, sql`events.position`)}, count(*) over ()::int as matched from (
        select next.* from ${eachCompany(sql, access)} cross join lateral (
          select * from events where ${ofThatCompany(sql, access)} and position > ${after} ${matches}
          order by position limit ${limit}
        ) as next
        order by position limit ${limit}
      ) as events
      ${eventDocument(sql)}
    ) as events
    ${eventDocument(sql)}
    where fits_page order by events.position`;

  const isStretchDone = rows.length < limit && rows.length === (rows[0]?.matched ?? 0);
  if (end && isStretchDone) return { rows, nextCursor: end.id, after: end.position };

  return { rows, nextCursor: rows.at(-1)?.eventId ?? cursor, after };
}

function conditionOf(
  sql: Queryable,
  { type, documentId, period: { from, to } = {} }: EventSearch,
): Fragment | undefined {
  if ((type ?? documentId ?? from ?? to) === undefined) return undefined;

  return sql`
    ${type === undefined ? sql`` : sql`and type = any(${type.split(',')})`}
    ${documentId === undefined ? sql`` : sql`and coalesce(document_id, details ->> 'documentId') = ${documentId}`}
    ${from ? sql`and created_at >= ${from}` : sql``}
    ${to ? sql`and created_at <= ${to}` : sql``}`;
}

/**
 * The last event that one read may look at, or undefined if there is none after `after`. Each company in a scope has a
 * share of the stretch, which ends where the first of them uses its share up.
 */
async function endOfStretch(sql: Queryable, access: AccessScope, after: string): Promise<Place | undefined> {
  const share = Math.max(Math.ceil(LIMITS.scannedEvents / (access.companyIds?.length || 1)), LIMITS.pageSize);
  const following = sql`select id, position from events where ${ofThatCompany(sql, access)} and position > ${after}`;

  // The subquery hides the offset from the planner, which would otherwise sort all of a company's later events.
  const [end] = await sql<Place[]>`
    select id, position from (
      (select last.* from ${eachCompany(sql, access)} cross join lateral (
        ${following} order by position offset (select ${share - 1}::int) limit 1
      ) as last)
      union all
      (select last.* from ${eachCompany(sql, access)} cross join lateral (${following} order by position desc limit 1) as last
        order by position desc limit 1)
    ) as ends
    order by position limit 1`;

  return end;
}

export async function getEvent({ reportSql: sql }: Store, tenantId: string, id: string): Promise<EventRow> {
  const [row] = await sql<EventRow[]>`
    select ${eventColumns(sql)} from events ${eventDocument(sql)}
    where events.id = ${id} and events.tenant_id = ${tenantId}`;

  return found(row, 'event');
}

async function latestCursor(sql: Queryable, access: AccessScope): Promise<string> {
  const [latest] = await sql<{ id: string }[]>`
    select id from ${eachCompany(sql, access)} cross join lateral (
      select id, position from events where ${ofThatCompany(sql, access)} order by position desc limit 1
    ) as last
    order by position desc limit 1`;

  return latest?.id ?? START;
}

async function positionOf(sql: Queryable, access: AccessScope, cursor: string): Promise<string> {
  const [row] = await sql<{ position: string; companyId: string | null }[]>`
    select position, company_id from events where id = ${idCursor(cursor)} and tenant_id = ${access.tenantId}`;
  if (!row || !canAccess(access, row.companyId)) throw invalidCursor();

  return row.position;
}
