import type { AccessScope } from '../../accounts/access-scope.js';
import { periodOf } from '../../base/calendar/quarters.js';
import { invalidField } from '../../base/problem.js';
import { taxKeyOf } from '../../base/tax-id.js';
import type { Side } from '../../books/choices.js';
import { withoutSeparators } from '../../queue/documents/search-rows.js';
import { idIn } from '../../queue/register/find-row.js';
import type { LeftOutReason, Line } from '../../queue/register/row.js';
import type { Fragment, Sql } from '../../store/store.js';
import { contains } from '../../store/text-match.js';
import { allOf } from '../document-filter.js';

/** A field that takes several values has them with commas between. */
export interface InvoiceFilter {
  side?: Side;
  line?: Line;
  status?: string;
  kind?: string;
  channel?: string;
  /** Codes, `any` or `none`. */
  warning?: string;
  party?: string;
  taxId?: string;
  number?: string;
  currency?: string;
  issuedFrom?: string;
  issuedTo?: string;
  dueFrom?: string;
  dueTo?: string;
  year?: number;
  quarter?: number;
  outstanding?: boolean;
  leftOut?: LeftOutReason | 'any';
  ids?: string;
}

/** In a statement about `register_rows as row`: it meets the filter, whether or not it is left out of sums. */
export function meetsFilter(sql: Sql, { tenantId, companyIds }: AccessScope, filter: InvoiceFilter): Fragment {
  const { side, line, party, taxId, number, currency, issuedFrom, issuedTo, dueFrom, dueTo, outstanding, ids } = filter;
  const among = (column: 'status' | 'kind' | 'channel'): Fragment | undefined =>
    given(filter[column], (values) => sql`row.${sql(column)} = any(${values.split(',')})`);

  const conditions = [
    given(companyIds, (values) => sql`row.company_id = any(${values})`),
    given(side, (value) => sql`row.side = ${value}`),
    given(line, (value) => sql`${value} = any(row.lines) and ${isActive(sql, tenantId, sql`row.company_id`)}`),
    among('status'),
    among('kind'),
    among('channel'),
    given(filter.warning, (codes) => hasWarning(sql, codes.split(','))),
    given(party, (words) => isParty(sql, words)),
    given(taxId, (value) => sql`row.party_key = ${taxKeyOf(value)}`),
    given(number, (value) => contains(sql, sql`row.number`, withoutSeparators(value))),
    given(currency, (value) => sql`row.currency = ${value.toUpperCase()}`),
    given(issuedFrom, (day) => sql`row.issue_date >= ${day}::text::date`),
    given(issuedTo, (day) => sql`row.issue_date <= ${day}::text::date`),
    given(dueFrom, (day) => sql`row.due_date >= ${day}::text::date`),
    given(dueTo, (day) => sql`row.due_date <= ${day}::text::date`),
    given(outstanding, (value) => sql`coalesce(row.outstanding <> 0, row.status <> 'paid') = ${value}`),
    given(ids, (values) => sql`${idIn(sql, 'row')} = any(${values.split(',')})`),
    isInPeriod(sql, filter),
  ];

  return sql`row.tenant_id = ${tenantId} ${allOf(
    sql,
    conditions.filter((condition) => condition !== undefined),
  )}`;
}

/** Of the rows that meet a filter, those that its list has. A line of the worklist has all of its own. */
export function isListed(sql: Sql, { leftOut, line, ids }: InvoiceFilter): Fragment {
  if (leftOut !== undefined)
    return leftOut === 'any' ? sql`row.left_out is not null` : sql`row.left_out is not distinct from ${leftOut}`;

  return line === undefined && ids === undefined ? sql`row.left_out is null` : sql`true`;
}

/** Nothing can be done for a retired company, so it is on no worklist. */
export function isActive(sql: Sql, tenantId: string, companyId: Fragment): Fragment {
  return sql`${companyId} not in (select id from companies where tenant_id = ${tenantId} and retired_at is not null)`;
}

function given<Value>(value: Value | undefined, condition: (value: Value) => Fragment): Fragment | undefined {
  return value === undefined ? undefined : condition(value);
}

function hasWarning(sql: Sql, codes: string[]): Fragment {
  return sql`case when row.warnings is null then ${codes.includes('none')} else ${codes.includes('any')} or row.warnings && ${codes}::text[] end`;
}

function isParty(sql: Sql, text: string): Fragment {
  const words = text.split(/\s+/).map((word) => contains(sql, sql`row.party`, word));

  return sql`(true ${allOf(sql, words)} or strpos(row.party_key, ${/\d/.test(text) ? taxKeyOf(text) : null}) > 0)`;
}

function isInPeriod(sql: Sql, { year, quarter }: InvoiceFilter): Fragment | undefined {
  if (year === undefined && quarter !== undefined)
    throw invalidField({ field: 'year', rule: 'required' }, '"quarter" needs "year".');
  if (year === undefined) return undefined;

  return sql`row.period between ${periodOf({ year, quarter: quarter ?? 1 })} and ${periodOf({ year, quarter: quarter ?? 4 })}`;
}
