import type { AccessScope } from '../../accounts/access-scope.js';
import { isDate } from '../../base/calendar/dates.js';
import { invalidCursor, pageSize, type Page, type PageRequest } from '../../base/pages.js';
import { isPrintable } from '../../base/text.js';
import { money } from '../../invoice/model/decimal.js';
import type { Calendar } from '../../queue/register/lines.js';
import type { InvoiceRef, LeftOutReason } from '../../queue/register/row.js';
import type { Fragment, Sql, Store } from '../../store/store.js';
import { inOrder, type Order } from '../document-search.js';
import { isListed, meetsFilter, type InvoiceFilter } from './invoice-filter.js';
import { showEntries, type Entry } from './entries.js';

/** Each is an expression, and its type. A number sorts by the value of its last digits. */
const SORTED_BY = {
  issueDate: ['row.issue_date', 'date'],
  dueDate: ['row.due_date', 'date'],
  arrivedOn: ['row.arrived_on', 'date'],
  gross: ['row.gross', 'numeric'],
  outstanding: ['row.outstanding', 'numeric'],
  party: ["nullif(row.party, '')", 'text'],
  number: [
    "rtrim(row.number, '0123456789') || lpad(coalesce(substring(row.number from '[0-9]+$'), ''), 20, '0')",
    'text',
  ],
} as const;

type Sort = keyof typeof SORTED_BY;

export const INVOICE_SORTS = Object.keys(SORTED_BY) as Sort[];

export interface InvoiceQuery extends InvoiceFilter, PageRequest {
  sort?: Sort;
  order?: Order;
}

interface Sum {
  currency: string | null;
  count: number;
  net: string;
  tax: string;
  gross: string;
  outstanding: string;
  /** How many of them give no net amount or tax. */
  incomplete: number;
}

export interface InvoiceTotals {
  /** The rows of the list. */
  count: number;
  sums: Sum[];
  leftOut: { reason: LeftOutReason; count: number }[];
}

interface Place extends InvoiceRef {
  value: string | null;
  position: string;
}

export async function listInvoices(
  store: Store,
  access: AccessScope,
  query: InvoiceQuery,
  calendar: Calendar,
): Promise<Page<Entry>> {
  const size = pageSize(query);
  const places = await findInvoices(store, access, query, size + 1);
  const last = places.length > size ? places[size - 1] : undefined;
  const cursor = last && JSON.stringify([sortingOf(query), last.value, last.position, last.index]);

  return {
    data: await showEntries(store, places.slice(0, size), calendar),
    nextCursor: cursor ? Buffer.from(cursor).toString('base64url') : null,
  };
}

/** The first invoices of a list, from one snapshot. Those that lack the value that it is sorted by come last. */
export function findInvoices(
  { reportSql: sql }: Store,
  access: AccessScope,
  query: InvoiceQuery,
  limit: number,
): Promise<Place[]> {
  const { sort = 'issueDate', order = 'desc' } = query;
  const value = sql`${sql.unsafe(SORTED_BY[sort][0])}`;
  const direction = inOrder(sql, order);

  return sql<Place[]>`
    select document_id, index, position, value::text from (
      select document_id, index, position, ${value} as value from register_rows as row
      where ${meetsFilter(sql, access, query)} and ${isListed(sql, query)} and ${isAfterCursor(sql, query, value)}
      order by value ${direction} nulls last, position ${direction}, index ${direction} limit ${limit}
    ) as page
    order by page.value ${direction} nulls last, position ${direction}, index ${direction}`;
}

function sortingOf({ sort = 'issueDate', order = 'desc' }: InvoiceQuery): string {
  return `${sort} ${order}`;
}

function isAfterCursor(sql: Sql, query: InvoiceQuery, value: Fragment): Fragment {
  if (query.cursor === undefined) return sql`true`;

  const type = SORTED_BY[query.sort ?? 'issueDate'][1];
  const last = readCursor(query.cursor, sortingOf(query), type);
  const beyond = query.order === 'asc' ? sql`>` : sql`<`;

  return last.value === null
    ? sql`${value} is null and (position, index) ${beyond} (${last.position}, ${last.index})`
    : sql`coalesce((${value}, position, index) ${beyond} (${last.value}::text::${sql.unsafe(type)}, ${last.position}, ${last.index}), true)`;
}

const IS_VALUE = { date: isDate, numeric: (text: string) => /^-?\d{1,40}(\.\d{1,60})?$/.test(text), text: isPrintable };

function readCursor(cursor: string, sorting: string, type: keyof typeof IS_VALUE): Omit<Place, 'documentId'> {
  let parts: unknown;

  try {
    parts = JSON.parse(Buffer.from(cursor, 'base64url').toString());
  } catch {
    throw invalidCursor();
  }

  const [given, value, position, index] = Array.isArray(parts) ? (parts as unknown[]) : [];
  const hasValue = value === null || (typeof value === 'string' && IS_VALUE[type](value));
  const hasPosition = typeof position === 'string' && /^\d{1,18}$/.test(position);
  const hasIndex = typeof index === 'number' && /^\d{1,6}$/.test(String(index));
  if (given !== sorting || !hasValue || !hasPosition || !hasIndex) throw invalidCursor();

  return { value, position, index };
}

export async function totalsOf(
  { reportSql: sql }: Store,
  access: AccessScope,
  filter: InvoiceFilter,
): Promise<InvoiceTotals> {
  type Group = Sum & { reason: LeftOutReason | null; isListed: boolean };

  const groups = await sql<Group[]>`
    select left_out as reason, case when left_out is null then nullif(currency, '') end as currency, count(*)::int,
      bool_and(${isListed(sql, filter)}) as is_listed, count(*) filter (where net is null or tax is null)::int as incomplete,
      coalesce(sum(net), 0) as net, coalesce(sum(tax), 0) as tax, coalesce(sum(gross), 0) as gross,
      coalesce(sum(outstanding) filter (where status <> 'rejected'), 0) as outstanding
    from register_rows as row where ${meetsFilter(sql, access, filter)} group by 1, 2 order by 3 desc, 2, 1`;

  const listed = groups.filter((group) => group.isListed);

  return {
    count: listed.reduce((count, group) => count + group.count, 0),
    sums: listed
      .filter(({ reason }) => reason === null)
      .map(({ currency, count, incomplete, net, tax, gross, outstanding }) => ({
        ...{ currency, count, incomplete },
        ...{ net: money(net), tax: money(tax), gross: money(gross), outstanding: money(outstanding) },
      })),
    leftOut: groups.flatMap(({ reason, count }) => (reason === null ? [] : { reason, count })),
  };
}
