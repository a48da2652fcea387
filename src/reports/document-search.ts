import { eachCompany, ofThatCompany, type AccessScope } from '../accounts/access-scope.js';
import { documentById, STATUSES } from '../queue/documents/documents.js';
import type { Fragment, Sql } from '../store/store.js';
import { allOf, conditionsOf, positionsOf, type Conditions, type DocumentFilter } from './document-filter.js';
import { stretchesOf, type Stretch } from './search/stretches.js';

const AFTER_EVERY_POSITION = '9223372036854775807';

/** Pages of candidates that `narrowToNewestOfPeriod` keeps, so that other filters still leave a full page. */
const CANDIDATE_PAGES = 8;

export const ORDERS = ['asc', 'desc'] as const;

export type Order = (typeof ORDERS)[number];

export interface Search extends Conditions {
  access: AccessScope;
  /** Exclusive bounds of the positions to look at. */
  after: string;
  before: string;
  /** Where the `texts` may be. Undefined for anywhere. */
  stretches: Stretch[] | undefined;
}

export async function searchOf(sql: Sql, access: AccessScope, filter: DocumentFilter): Promise<Search> {
  const conditions = await conditionsOf(sql, access.tenantId, filter);
  const { after = '0', before = AFTER_EVERY_POSITION } = await positionsOf(sql, access, filter);

  const stretches = await stretchesOf(sql, access.tenantId, conditions.texts);

  return { ...conditions, access, after, before, stretches };
}

/** The part of a search that follows a position, if one is given. */
export function beyond(search: Search, order: Order, position: string | undefined): Search {
  return position === undefined ? search : { ...search, [order === 'asc' ? 'after' : 'before']: position };
}

export function inOrder(sql: Sql, order: Order): Fragment {
  return order === 'asc' ? sql`asc` : sql`desc`;
}

/** Selects the rows of `documents` that a search finds first, in the order in which they were stored or its reverse. */
export function byPosition(sql: Sql, search: Search, order: Order, limit: number): Fragment {
  const lead = leadOf(search);
  if (lead === undefined) return plainList(sql, search, order, limit);

  const table = sql(lead);
  const firstOf = (part: Search): Fragment => sql`(
    select distinct on (${table}.position) ${table}.document_id, ${table}.position ${matches(sql, part, lead)}
    order by ${table}.position ${inOrder(sql, order)} limit ${limit}
  )`;

  // Reading an index in order cannot skip a gap, so each stretch is read apart.
  const parts = search.stretches?.length
    ? search.stretches.map((each) => ({ ...search, stretches: [each] }))
    : [search];

  return sql`
    select documents.* from (
      select document_id from (${parts.map(firstOf).reduce((before, next) => sql`${before} union all ${next}`)}) as firsts
      order by position ${inOrder(sql, order)} limit ${limit}
    ) as found
    cross join lateral ${documentById(sql, sql`found.document_id`)}`;
}

/** Selects a row for each document that a search finds, in no order. */
export function eachFound(sql: Sql, search: Search): Fragment {
  const lead = leadOf(search);
  if (lead)
    return sql`select ${lead === 'invoice' ? sql`distinct` : sql``} ${sql(lead)}.position ${matches(sql, search, lead)}`;

  const { access, statuses, keys, unindexed, after, before } = search;

  return sql`
    select from documents
    where tenant_id = ${access.tenantId} and status = any(${statuses}) and position > ${after} and position < ${before}
      ${allOf(sql, [...ofCompanies(sql, access, 'documents'), ...keys, ...unindexed])}`;
}

/** The table that a search is about. Undefined if it asks nothing of texts or invoices. */
function leadOf({ facts, texts }: Search): 'invoice' | 'search' | undefined {
  if (facts.length > 0) return 'invoice';

  return texts.length > 0 ? 'search' : undefined;
}

/**
 * For a list with no text or invoice conditions. Takes the first documents of each status and company and merges them,
 * so that any combination of filters reads only about a page from each index range.
 */
function plainList(sql: Sql, search: Search, order: Order, limit: number): Fragment {
  const { access, statuses, keys, unindexed, after, before } = search;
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
      order by position ${inOrder(sql, order)} limit ${limit}
    ) as documents
    order by position ${inOrder(sql, order)} limit ${limit}`;
}

/**
 * The `from` and `where` of a search's rows of `invoices as invoice`, or of `document_search as search`. The planner is
 * left to choose where to start: at the rarest condition's index, or at the first rows in order when matches are common.
 */
export function matches(sql: Sql, search: Search, lead: 'invoice' | 'search'): Fragment {
  const { access, statuses, keys, unindexed, facts, after, before, stretches } = search;
  const table = sql(lead);
  const texts = [...search.texts.map(({ row }) => row), ...(stretches ? [within(sql, lead, stretches)] : [])];
  const invoices = sql`invoices as invoice ${texts.length > 0 ? sql`join document_search as search using (document_id)` : sql``}`;
  const accessible = ofCompanies(sql, access, lead === 'invoice' ? lead : 'documents');

  const asksOfDocuments =
    keys.length + unindexed.length > 0 || statuses.length < STATUSES.length || (access.companyIds && lead === 'search');

  return sql`
    from ${lead === 'invoice' ? invoices : sql`document_search as search`}
    ${asksOfDocuments ? sql`join documents on documents.id = ${table}.document_id and documents.status = any(${statuses})` : sql``}
    where ${table}.tenant_id = ${access.tenantId} and ${table}.position > ${after} and ${table}.position < ${before}
      ${allOf(sql, [...accessible, ...keys, ...unindexed, ...texts, ...facts])}`;
}

function within(sql: Sql, table: string, stretches: Stretch[]): Fragment {
  const position = sql`${sql(table)}.position`;

  return sql`(${stretches.reduce((others, { after, before }) => sql`${others} or ${position} > ${after} and ${position} < ${before}`, sql`false`)})`;
}

function ofCompanies(sql: Sql, { companyIds }: AccessScope, table: string): Fragment[] {
  return companyIds ? [sql`${sql(table)}.company_id = any(${companyIds})`] : [];
}

/**
 * Narrows a search by issue date to the newest invoices of that period, so that an old period is found without scanning
 * everything stored since. No invoice of the period that is newer than a candidate is left out, so a full page of
 * results is the right page. After a shorter page, the caller must repeat the search without this narrowing.
 */
export async function narrowToNewestOfPeriod(sql: Sql, search: Search, limit: number): Promise<Search> {
  const { access, days, facts, after, before } = search;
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
