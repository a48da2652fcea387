import type { AccessScope } from '../accounts/access-scope.js';
import { LIMITS } from '../base/limits.js';
import { pageSize, type Page, type PageRequest } from '../base/pages.js';
import { notFound } from '../base/problem.js';
import {
  documentById,
  documentColumns,
  showDocument,
  type Document,
  type DocumentRow,
} from '../queue/documents/documents.js';
import { fitsPage } from '../queue/documents/invoices.js';
import type { Fragment, Sql, Store } from '../store/store.js';
import { allOf, type DocumentFilter } from './document-filter.js';
import {
  beyond,
  byPosition,
  inOrder,
  narrowToNewestOfPeriod,
  searchOf,
  type Order,
  type Search,
} from './document-search.js';
import { cursorAt, placesAfter, positionOf, type InvoiceSorting, type Sorting } from './document-sorting.js';
import type { Report } from './report-connection.js';

export type ListQuery = DocumentFilter & Sorting;

export interface ListedDocument extends Document {
  /** The indexes of the invoices that the filter lets through. Undefined if it cannot narrow a batch. */
  matchingInvoices?: number[];
}

type ListedRow = DocumentRow & { matchingInvoices: number[] | null };

/** Newest first, unless the query sorts otherwise. A page ends early when it holds very many invoices. */
export async function listDocuments(
  { reportSql: sql }: Store,
  access: AccessScope,
  query: ListQuery,
  page: PageRequest,
): Promise<Page<ListedDocument>> {
  const { sort = 'createdAt', order = 'desc' } = query;
  const search = await searchOf(sql, access, query);
  if (sort !== 'createdAt') return pageByInvoices(sql, search, { sort, order }, page);

  const start = page.cursor === undefined ? undefined : await positionOf(sql, access, page.cursor);
  const mayBeOldPeriod = order === 'desc' && query.issuedTo !== undefined;

  return pageByPosition(sql, beyond(search, order, start), order, pageSize(page), mayBeOldPeriod);
}

/** Every page of the list. No connection is held between pages. */
export async function* eachDocument(
  report: Report,
  access: AccessScope,
  query: ListQuery,
): AsyncGenerator<ListedDocument> {
  const request: PageRequest = { limit: LIMITS.pageSize };

  do {
    const page = await report((store) => listDocuments(store, access, query, request));

    yield* page.data;
    request.cursor = page.nextCursor ?? undefined;
  } while (request.cursor !== undefined);
}

/** The documents with these ids, in that order and a page at a time. The ids must come from a list of the caller's. */
export async function* eachDocumentOf(report: Report, ids: string[]): AsyncGenerator<Document> {
  for (let done = 0; done < ids.length;) {
    const documents = await report(({ reportSql }) =>
      pageOfIds(reportSql, ids.slice(done, done + LIMITS.pageSize), []),
    );

    yield* documents;
    done += documents.length;
  }
}

async function pageByPosition(
  sql: Sql,
  search: Search,
  order: Order,
  size: number,
  mayBeOldPeriod: boolean,
): Promise<Page<ListedDocument>> {
  const limit = size + 1;
  const position = sql`position ${inOrder(sql, order)}`;

  const rowsOf = (tried: Search): Promise<(ListedRow & { candidates: number })[]> => sql`
    select ${listedColumns(sql, search.narrowing)}, candidates from (
      select *, count(*) over ()::int as candidates, ${fitsPage(sql, position)}
      from (${byPosition(sql, tried, order, limit)}) as documents
    ) as documents
    where fits_page order by ${position} limit ${size}`;

  let rows = mayBeOldPeriod ? await rowsOf(await narrowToNewestOfPeriod(sql, search, limit)) : [];
  if (rows[0]?.candidates !== limit) rows = await rowsOf(search);

  const last = rows.at(-1);

  return { data: rows.map(showListed), nextCursor: last && last.candidates > rows.length ? last.id : null };
}

async function pageByInvoices(
  sql: Sql,
  search: Search,
  sorting: InvoiceSorting,
  page: PageRequest,
): Promise<Page<ListedDocument>> {
  const places = await placesAfter(sql, search, sorting, page.cursor, pageSize(page) + 1);
  const ids = places.slice(0, pageSize(page)).map(({ id }) => id);
  const data = ids.length > 0 ? await pageOfIds(sql, ids, search.narrowing) : [];
  const last = places[data.length - 1];

  return { data, nextCursor: last && places.length > data.length ? cursorAt(last, sorting) : null };
}

/** The first of these documents, as many as fit a page. */
async function pageOfIds(sql: Sql, ids: string[], narrowing: Fragment[]): Promise<ListedDocument[]> {
  const rows = await sql<ListedRow[]>`
    select ${listedColumns(sql, narrowing)} from (
      select documents.*, rank, ${fitsPage(sql, sql`rank`)}
      from unnest(${ids}::text[]) with ordinality as wanted (document_id, rank)
      cross join lateral ${documentById(sql, sql`wanted.document_id`)}
    ) as documents
    where fits_page order by rank`;

  // Only the purge of a deleted tenant removes documents.
  if (rows.length === 0 || rows.some(({ id }, index) => id !== ids[index])) throw notFound('document');

  return rows.map(showListed);
}

function listedColumns(sql: Sql, narrowing: Fragment[]): Fragment {
  const matching = sql`array(
    select index from (select * from invoices where document_id = documents.id offset 0) as invoice
    where true ${allOf(sql, narrowing)} order by index
  )`;

  return sql`${documentColumns(sql)}, ${narrowing.length > 0 ? matching : sql`null`} as matching_invoices`;
}

function showListed(row: ListedRow): ListedDocument {
  return Object.assign(showDocument(row), { matchingInvoices: row.matchingInvoices ?? undefined });
}
