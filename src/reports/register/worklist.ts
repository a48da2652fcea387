// What needs doing, from the register's totals. Its cost follows the number of companies, and not that of invoices.
import type { AccessScope } from '../../accounts/access-scope.js';
import { matchesSearch, searchableName, type NameSearch } from '../../accounts/name-search.js';
import { firstDayOf, type Period } from '../../base/calendar/quarters.js';
import { groupBy } from '../../base/group-by.js';
import { invalidCursor, pageSize, type Page } from '../../base/pages.js';
import { money } from '../../invoice/model/decimal.js';
import { AWAITS_TYPING } from '../../queue/documents/invoice-rows.js';
import { talliesOf } from '../../queue/documents/tallies.js';
import { LINES, type Line } from '../../queue/register/row.js';
import type { Fragment, Sql, Store } from '../../store/store.js';
import { isActive } from './invoice-filter.js';

export interface LineTotal {
  count: number;
  sums: { currency: string | null; amount: string }[];
}

export interface Work {
  lines: Record<Line, LineTotal>;
  /** The day on which the oldest invoice to answer came. */
  waitingSince: string | null;
  /** These two count documents. */
  untyped: number;
  failed: number;
  /** The invoices of the quarter. */
  issued: LineTotal;
  received: LineTotal;
}

export interface Worklist extends Work {
  clients: { count: number; silent: number; closed: number };
}

export interface Client extends Work {
  id: string;
  name: string;
  taxId: string | null;
  isSilent: boolean;
  isClosed: boolean;
}

export const CLIENT_SORTS = ['name', 'urgency'] as const;

export interface ClientQuery extends NameSearch {
  sort?: (typeof CLIENT_SORTS)[number];
  silent?: boolean;
  closed?: boolean;
}

const URGENT: Line[] = [
  'answer_overdue',
  'warned',
  'pay_overdue',
  'rejected',
  'collect_overdue',
  'undelivered',
  'report_overdue',
  'after_closing',
];

interface Total {
  line: string;
  currency: string;
  count: number;
  amount: string;
}

const linesOfQuarter = (period: Period): string[] => [`issued ${period}`, `received ${period}`];

export async function getWorklist({ reportSql: sql }: Store, access: AccessScope, period: Period): Promise<Worklist> {
  const totals = await sql<Total[]>`
    select line, currency, sum(count)::int as count, sum(amount) as amount from ${totalsOf(sql, access, period)}
      and ${isActive(sql, access.tenantId, sql`company_id`)}
    group by line, currency order by 3 desc, currency`;

  const [{ count, silent, closed, ...work }] = await sql<
    [Worklist['clients'] & Pick<Work, 'waitingSince' | 'untyped' | 'failed'>]
  >`
    select count(*)::int, count(*) filter (where is_silent)::int as silent, count(*) filter (where is_closed)::int as closed,
      coalesce(sum(untyped), 0)::int as untyped, min(${waitingSince(sql)}) as waiting_since, (
        (select coalesce(sum(failed), 0) from ${talliesOf(sql, access)})
        - (select count(*) from documents where ${isOf(sql, access)} and dismissed_at is not null)
        - (select count(*) from documents where ${isOf(sql, access)} and test and status = 'failed' and dismissed_at is null)
      )::int as failed
    from ${clientsOf(sql, access, period)}`;

  return { ...linesFrom(totals, period), ...work, clients: { count, silent, closed } };
}

export async function listClients(
  { reportSql: sql }: Store,
  access: AccessScope,
  period: Period,
  query: ClientQuery,
): Promise<Page<Client> & { count: number }> {
  const { silent = null, closed = null, cursor = '0' } = query;
  const size = pageSize(query);
  if (!/^\d{1,7}$/.test(cursor)) throw invalidCursor();

  const order = sql`${query.sort === 'urgency' ? sql`coalesce(urgent, 0) desc, coalesce(waiting, 0) + untyped desc,` : sql``} ${searchableName(sql)}, id`;

  const rows = await sql<(Omit<Client, 'lines' | 'issued' | 'received'> & { count: number })[]>`
    select id, name, tax_id, is_silent, is_closed, untyped, count, ${waitingSince(sql)} as waiting_since,
      (select count(*)::int from documents where company_id = client.id and status = 'failed' and dismissed_at is null and not test) as failed
    from (
      select *, count(*) over ()::int from ${clientsOf(sql, access, period)} left join (
        select company_id as id, sum(count) filter (where line <> 'to_answer') as urgent,
          sum(count) filter (where line = 'to_answer') as waiting
        from register_totals
        where ${isOf(sql, access)} and line = any(${[...URGENT, 'to_answer']}) and ${query.sort === 'urgency'} group by company_id
      ) as urgency using (id)
      where ${matchesSearch(sql, query)} and coalesce(is_silent = ${silent}, true) and coalesce(is_closed = ${closed}, true)
      order by ${order} offset ${cursor} limit ${size}
    ) as client
    order by ${order}`;

  const totals = await sql<(Total & { companyId: string })[]>`
    select * from ${totalsOf(sql, { ...access, companyIds: rows.map(({ id }) => id) }, period)} order by count desc, currency`;
  const byCompany = groupBy(totals, ({ companyId }) => companyId);
  const count = rows[0]?.count ?? 0;
  const next = Number(cursor) + size;

  return {
    data: rows.map((row) => ({ ...row, ...linesFrom(byCompany.get(row.id) ?? [], period) })),
    nextCursor: next < count ? String(next) : null,
    count,
  };
}

function isOf(sql: Sql, { tenantId, companyIds }: AccessScope): Fragment {
  return sql`tenant_id = ${tenantId} ${companyIds ? sql`and company_id = any(${companyIds})` : sql``}`;
}

function totalsOf(sql: Sql, access: AccessScope, period: Period): Fragment {
  return sql`register_totals where ${isOf(sql, access)} and line = any(${[...LINES, ...linesOfQuarter(period)]}) and count > 0`;
}

/** The table `client`. One is silent if the quarter has no invoice of it, and it has handed in no file to type since it began. */
function clientsOf(sql: Sql, access: AccessScope, period: Period): Fragment {
  const { tenantId, companyIds } = access;

  return sql`(
    select id, name, tax_id, tax_key, device_id, coalesce(untyped, 0) as untyped,
      id not in (
        select company_id from register_totals where ${isOf(sql, access)} and line = any(${linesOfQuarter(period)}) and count > 0
      ) and coalesce(latest_untyped < ${firstDayOf(period)}::text::date, true) as is_silent,
      id in (select company_id from closed_quarters where ${isOf(sql, access)} and period = ${period}) as is_closed
    from companies left join (
      select company_id as id, count(*)::int as untyped, max(created_at) as latest_untyped from documents
      where ${isOf(sql, access)} and ${sql.unsafe(AWAITS_TYPING)}
      group by company_id
    ) as files using (id)
    where tenant_id = ${tenantId} and retired_at is null ${companyIds ? sql`and id = any(${companyIds})` : sql``}
  ) as client`;
}

function waitingSince(sql: Sql): Fragment {
  return sql`(select min(arrived_on)::text from register_rows where company_id = client.id and 'to_answer' = any(lines))`;
}

function linesFrom(totals: Total[], period: Period): Pick<Work, 'lines' | 'issued' | 'received'> {
  const byLine = groupBy(totals, ({ line }) => line);

  const totalOf = (line: string): LineTotal => {
    const own = byLine.get(line) ?? [];

    return {
      count: own.reduce((count, total) => count + total.count, 0),
      sums: own.map(({ currency, amount }) => ({ currency: currency || null, amount: money(amount) })),
    };
  };

  return {
    lines: Object.fromEntries(LINES.map((line) => [line, totalOf(line)])) as Work['lines'],
    issued: totalOf(`issued ${period}`),
    received: totalOf(`received ${period}`),
  };
}
