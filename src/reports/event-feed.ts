import { eachCompany, ofThatCompany, canAccess, type AccessScope } from '../accounts/access-scope.js';
import { idCursor, invalidCursor, pageSize, type PageRequest } from '../base/pages.js';
import { found } from '../base/problem.js';
import { fitsPage } from '../queue/documents/invoices.js';
import { eventColumns, eventDocument, type EventRow } from '../queue/events/events.js';
import type { Queryable, Store } from '../store/store.js';

/** The cursor of a feed that has shown nothing yet. Any other is the id of the last event shown. */
const START = 'start';

/** The cursor that skips all existing events. */
const LATEST = 'latest';

/**
 * Oldest first. A tenant's events commit in position order, so a poller skips none. The cursor is an event's id and not
 * a position, so that after a restore a cursor newer than the backup is refused instead of misread.
 */
export async function listEvents(
  { reportSql: sql }: Store,
  access: AccessScope,
  page: PageRequest,
): Promise<{ rows: EventRow[]; nextCursor: string; after: string }> {
  const cursor = page.cursor === LATEST ? await latestCursor(sql, access) : (page.cursor ?? START);
  const after = cursor === START ? '0' : await positionOf(sql, access, cursor);
  const limit = pageSize(page);

  const rows = await sql<EventRow[]>`
    select ${eventColumns(sql)} from (
      select events.*, ${fitsPage(sql, sql`events.position`)} from (
        select next.* from ${eachCompany(sql, access)} cross join lateral (
          select * from events where ${ofThatCompany(sql, access)} and position > ${after} order by position limit ${limit}
        ) as next
        order by position limit ${limit}
      ) as events
      ${eventDocument(sql)}
    ) as events
    ${eventDocument(sql)}
    where fits_page order by events.position`;

  return { rows, nextCursor: rows.at(-1)?.eventId ?? cursor, after };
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
