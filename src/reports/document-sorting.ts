import { canAccess, type AccessScope } from '../accounts/access-scope.js';
import { isDate } from '../base/calendar/dates.js';
import { idCursor, invalidCursor } from '../base/pages.js';
import type { Fragment, Sql } from '../store/store.js';
import { allOf } from './document-filter.js';
import { beyond, byPosition, inOrder, matches, type Order, type Search } from './document-search.js';

export const SORTS = ['createdAt', 'issueDate', 'total'] as const;

export interface Sorting {
  sort?: (typeof SORTS)[number];
  order?: Order;
}

/** A sorting by something that invoices have. */
export interface InvoiceSorting {
  sort: keyof typeof KEYS;
  order: Order;
}

/** Where a document stands in a list that is sorted by its invoices. `key` is null if none of them has that value. */
export interface Place {
  id: string;
  key: string | null;
}

/** Some formats write a credit note's total as a positive amount. Its `gross` is negative all the same. A proforma or a copy adds nothing. */
const SUM =
  "sum(case when invoice.facts ->> 'mark' is not null then 0 when invoice.facts ->> 'gross' like '-%' then -abs(invoice.total) else invoice.total end)";

/** Each is a column of `invoices` with an index. `ofBatch` makes one key of several invoices' values. */
const KEYS = {
  issueDate: {
    column: 'issue_date',
    type: 'date',
    ofBatch: { asc: 'min(invoice.issue_date)', desc: 'max(invoice.issue_date)' },
    isKey: isDate,
  },
  total: {
    column: 'total',
    type: 'numeric',
    ofBatch: { asc: SUM, desc: SUM },
    isKey: (text: string): boolean => /^-?\d{1,30}(\.\d{1,10})?$/.test(text),
  },
};

/** It holds the key itself, because a batch's key changes when one of its invoices stops matching the filter. */
export function cursorAt({ id, key }: Place, { sort, order }: InvoiceSorting): string {
  return [id, sort, order, key ?? ''].join('~');
}

export async function positionOf(sql: Sql, access: AccessScope, id: string): Promise<string> {
  const [row] = await sql<{ position: string; companyId: string }[]>`
    select position, company_id from documents where id = ${idCursor(id)} and tenant_id = ${access.tenantId}`;
  if (!row || !canAccess(access, row.companyId)) throw invalidCursor();

  return row.position;
}

/** The places that follow a cursor. Equal keys go by position, and so do the documents with no key, which come last. */
export async function placesAfter(
  sql: Sql,
  search: Search,
  sorting: InvoiceSorting,
  cursor: string | undefined,
  limit: number,
): Promise<Place[]> {
  const start = cursor === undefined ? undefined : await readCursor(sql, search.access, sorting, cursor);
  if (start?.key === null) return withoutKey(sql, beyond(search, sorting.order, start.position), sorting, limit);

  const places = await withKey(sql, search, sorting, start, limit);

  return places.length < limit
    ? [...places, ...(await withoutKey(sql, search, sorting, limit - places.length))]
    : places;
}

interface Start extends Place {
  position: string;
}

async function readCursor(sql: Sql, access: AccessScope, sorting: InvoiceSorting, cursor: string): Promise<Start> {
  const [id = '', , , key = ''] = cursor.split('~');
  const place = { id, key: key || null };
  if (cursorAt(place, sorting) !== cursor || (key !== '' && !KEYS[sorting.sort].isKey(key))) throw invalidCursor();

  return { ...place, position: await positionOf(sql, access, id) };
}

/**
 * Documents with one invoice are read in the order of the column's index, a page at a time. No index has a batch's key,
 * which depends on the filter, so that is worked out for every batch that matches. A batch has an invoice with index 1.
 */
function withKey(
  sql: Sql,
  search: Search,
  { sort, order }: InvoiceSorting,
  start: Start | undefined,
  limit: number,
): Promise<Place[]> {
  const { column, type, ofBatch } = KEYS[sort];
  const value = sql`invoice.${sql(column)}`;

  const firstOf = (rows: Fragment): Fragment => sql`(
    select * from (${rows}) as keyed
    where key is not null
      ${start ? sql`and (key, position) ${order === 'asc' ? sql`>` : sql`<`} (${start.key}::text::${sql.unsafe(type)}, ${start.position}::bigint)` : sql``}
    order by key ${inOrder(sql, order)}, position ${inOrder(sql, order)} limit ${limit}
  )`;

  const singles = sql`
    select invoice.document_id, invoice.position, ${value} as key ${matches(sql, search, 'invoice')}
      and invoice.index = 0 and not exists (select from invoices where document_id = invoice.document_id and index = 1)`;

  const batches = sql`
    select invoice.document_id, invoice.position, ${sql.unsafe(ofBatch[order])} as key
    ${matches(sql, { ...search, facts: search.narrowing }, 'invoice')}
      and invoice.document_id in (select document_id from invoices where tenant_id = ${search.access.tenantId} and index = 1)
    group by invoice.document_id, invoice.position having bool_or(true ${allOf(sql, search.facts)})`;

  // JSON spells a date in one way, whatever the server's DateStyle.
  return sql`
    select document_id as id, to_json(key) #>> '{}' as key
    from ${firstOf(sql`${firstOf(singles)} union all ${firstOf(batches)}`)} as places
    order by places.key ${inOrder(sql, order)}, position ${inOrder(sql, order)}`;
}

function withoutKey(sql: Sql, search: Search, { sort, order }: InvoiceSorting, limit: number): Promise<Place[]> {
  const value = sql`invoice.${sql(KEYS[sort].column)}`;

  const hasNoKey = sql`(
    select true from (select * from invoices where document_id = documents.id offset 0) as invoice
    where ${value} is not null ${allOf(sql, search.narrowing)} limit 1
  ) is null`;

  // Repeated as a condition on the matching invoice, which has an index, and rules out most documents at once.
  const facts = search.facts.length > 0 ? [...search.facts, sql`${value} is null`] : [];
  const keyless = { ...search, facts, unindexed: [...search.unindexed, hasNoKey] };

  return sql`
    select id, null as key from (${byPosition(sql, keyless, order, limit)}) as documents
    order by position ${inOrder(sql, order)}`;
}
