import { eachCompany, ofThatCompany, canAccess, type AccessScope } from '../accounts/access-scope.js';
import { LIMITS } from '../base/limits.js';
import { idCursor, invalidCursor, pageSize, type Page, type PageRequest } from '../base/pages.js';
import { notFound } from '../base/problem.js';
import {
  documentById,
  documentColumns,
  showDocument,
  STATUSES,
  type Document,
  type DocumentRow,
} from '../queue/documents/documents.js';
import { fitsPage } from '../queue/documents/invoices.js';
import type { Fragment, Sql, Store } from '../store/store.js';
import { allOf, conditionsOf, positionsOf, type Conditions, type DocumentFilter } from './document-filter.js';
import type { Report } from './report-connection.js';

const AFTER_EVERY_POSITION = '9223372036854775807';

/** Pages of candidates that `narrowToNewestOfPeriod` keeps, so that other filters still leave a full page. */
const CANDIDATE_PAGES = 8;

interface Search extends Conditions {
  access: AccessScope;
  /** Exclusive bounds of the positions to look at. */
  after: string;
  before: string;
  limit: number;
}

/** Newest first. A page ends early when it holds very many invoices. */
export async function listDocuments(
  { reportSql: sql }: Store,
  access: AccessScope,
  filter: DocumentFilter,
  page: PageRequest,
): Promise<Page<Document>> {
  const conditions = await conditionsOf(sql, access.tenantId, filter);
  const period = await positionsOf(sql, access, filter);
  const before = page.cursor === undefined ? period.before : await cursorPosition(sql, access, page.cursor);
  const bounds = { after: period.after ?? '0', before: before ?? AFTER_EVERY_POSITION, limit: pageSize(page) + 1 };
  const search = { ...conditions, ...bounds, access };
  const isPlain = conditions.texts.length === 0 && conditions.facts.length === 0;

  const rowsOf = (documents: Fragment): Promise<(DocumentRow & { candidates: number })[]> => sql`
    select ${documentColumns(sql)}, candidates from (
      select *, count(*) over ()::int as candidates, ${fitsPage(sql, sql`position desc`)} from (${documents}) as documents
    ) as documents
    where fits_page order by position desc limit ${pageSize(page)}`;

  let rows =
    filter.issuedTo === undefined ? [] : await rowsOf(matching(sql, await narrowToNewestOfPeriod(sql, search)));
  if (rows[0]?.candidates !== search.limit) rows = await rowsOf(isPlain ? newest(sql, search) : matching(sql, search));

  const last = rows.at(-1);

  return { data: rows.map(showDocument), nextCursor: last && last.candidates > rows.length ? last.id : null };
}

/** Every page of the list. No connection is held between pages. */
export async function* eachDocument(
  report: Report,
  access: AccessScope,
  filter: DocumentFilter,
): AsyncGenerator<Document> {
  const request: PageRequest = { limit: LIMITS.pageSize };

  do {
    const page = await report((store) => listDocuments(store, access, filter, request));

    yield* page.data;
    request.cursor = page.nextCursor ?? undefined;
  } while (request.cursor !== undefined);
}

/** The documents with these ids, in that order and a page at a time. The ids must come from a list of the caller's. */
export async function* eachDocumentOf(report: Report, ids: string[]): AsyncGenerator<Document> {
  for (let done = 0; done < ids.length;) {
    const wanted = ids.slice(done, done + LIMITS.pageSize);

    const rows = await report(
      ({ reportSql: sql }) => sql<DocumentRow[]>`
        select ${documentColumns(sql)} from (
          select documents.*, rank, ${fitsPage(sql, sql`rank`)}
          from unnest(${wanted}::text[]) with ordinality as wanted (document_id, rank)
          cross join lateral ${documentById(sql, sql`wanted.document_id`)}
        ) as documents
        where fits_page order by rank`,
    );

    // Only the purge of a deleted tenant removes documents.
    if (rows.length === 0 || rows.some(({ id }, index) => id !== wanted[index])) throw notFound('document');

    for (const row of rows) yield showDocument(row);
    done += rows.length;
  }
}

/**
 * For a list with no text or invoice conditions. Takes the newest documents of each status and company and merges them,
 * so that any combination of filters reads only about a page from each index range.
 */
function newest(sql: Sql, { access, statuses, keys, unindexed, after, before, limit }: Search): Fragment {
  const { tenantId, companyIds } = access;

  // A condition in `keys` has its own index. `|| ''` hides the access scope's indexes, so the planner uses that one.
  const [parts, isAccessible] =
    keys.length === 0
      ? [eachCompany(sql, access), ofThatCompany(sql, access)]
      : [
          sql`(select) as whole`,
          sql`tenant_id || '' = ${tenantId} ${companyIds ? sql`and company_id || '' = any(${companyIds})` : sql``}`,
        ];

  return sql`
    select documents.* from unnest(${statuses}::text[]) as wanted (status)
    cross join ${parts}
    cross join lateral (
      select * from documents
      where ${isAccessible} and documents.status = wanted.status and position > ${after} and position < ${before}
        ${allOf(sql, [...keys, ...unindexed])}
      order by position desc limit ${limit}
    ) as documents
    order by position desc limit ${limit}`;
}

/**
 * For a search with text or invoice conditions. The planner is left to choose where to start: at the rarest condition's
 * index, or at the newest rows when matches are common.
 */
function matching(
  sql: Sql,
  { access, statuses, keys, unindexed, texts, facts, after, before, limit }: Search,
): Fragment {
  const { tenantId, companyIds } = access;
  const lead = sql(facts.length > 0 ? 'invoice' : 'search');
  const invoices = sql`invoices as invoice ${texts.length > 0 ? sql`join document_search as search using (document_id)` : sql``}`;
  const accessible = companyIds
    ? [sql`${sql(facts.length > 0 ? 'invoice' : 'documents')}.company_id = any(${companyIds})`]
    : [];

  const asksOfDocuments =
    keys.length + unindexed.length > 0 || statuses.length < STATUSES.length || (companyIds && facts.length === 0);

  return sql`
    select documents.* from (
      select distinct on (${lead}.position) ${lead}.document_id
      from ${facts.length > 0 ? invoices : sql`document_search as search`}
      ${asksOfDocuments ? sql`join documents on documents.id = ${lead}.document_id and documents.status = any(${statuses})` : sql``}
      where ${lead}.tenant_id = ${tenantId} and ${lead}.position > ${after} and ${lead}.position < ${before}
        ${allOf(sql, [...accessible, ...keys, ...unindexed, ...texts, ...facts])}
      order by ${lead}.position desc limit ${limit}
    ) as found
    cross join lateral ${documentById(sql, sql`found.document_id`)}`;
}

/**
 * Narrows a search by issue date to the newest invoices of that period, so that an old period is found without scanning
 * everything stored since. No invoice of the period that is newer than a candidate is left out, so a full page of
 * results is the right page. After a shorter page, the caller must repeat the search without this narrowing.
 */
async function narrowToNewestOfPeriod(sql: Sql, search: Search): Promise<Search> {
  const { access, days, facts, after, before, limit } = search;
  const wanted = limit * CANDIDATE_PAGES;
  const ofDays = sql`select position from invoices as invoice where tenant_id = ${access.tenantId} ${allOf(sql, days)}`;

  // Guesses a starting position from the period's latest issue dates. `position + 0` makes the planner use the index on
  // dates, not the one on positions.
  const [{ from }] = await sql<[{ from: string | null }]>`
    select percentile_disc(0.5) within group (order by position) as from from (
      ${ofDays} and position + 0 > ${after} and position + 0 < ${before}
      order by issue_date desc, position desc limit ${wanted * 2}
    ) as last_days`;
  // `offset 0` hides the limit from the planner, which would otherwise walk back from the newest position, expecting to
  // stop early.
  const [{ positions }] = await sql<[{ positions: string[] }]>`
    select array(
      select distinct position from (${ofDays} and position >= ${from} and position < ${before} offset 0) as newer
      order by position desc limit ${wanted}
    ) as positions`;

  return { ...search, facts: [...facts, sql`invoice.position = any(${positions}::bigint[])`] };
}

async function cursorPosition(sql: Sql, access: AccessScope, cursor: string): Promise<string> {
  const [row] = await sql<{ position: string; companyId: string }[]>`
    select position, company_id from documents where id = ${idCursor(cursor)} and tenant_id = ${access.tenantId}`;
  if (!row || !canAccess(access, row.companyId)) throw invalidCursor();

  return row.position;
}
