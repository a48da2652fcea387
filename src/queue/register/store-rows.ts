import postgres from 'postgres';
import { records } from '../../store/records.js';
import type { Fragment, Queryable } from '../../store/store.js';
import { refsOf } from './load.js';
import { BALANCE_LINES, type InvoiceRef, type RegisterRow } from './row.js';

const TYPES = {
  text: [
    'documentId',
    'companyId',
    'key',
    'bareKey',
    'side',
    'leftOut',
    'countedId',
    'figuresId',
    'kind',
    'channel',
    'status',
    'number',
    'party',
    'partyKey',
    'currency',
  ],
  'text[]': ['corrects', 'replaces', 'warnings', 'lines'],
  int: ['index', 'period'],
  bigint: ['position'],
  date: ['arrivedOn', 'issueDate', 'dueDate', 'turnsAfter'],
  numeric: ['net', 'tax', 'gross', 'payable', 'credited', 'paid', 'collected', 'outstanding'],
} satisfies Record<string, (keyof RegisterRow)[]>;

const FIELDS = Object.entries(TYPES).flatMap(([type, names]) => names.map((name) => `"${name}" ${type}`));
const COLUMNS = Object.values(TYPES).flatMap((names) => names.map(postgres.fromCamel));

/** The statement that takes rows out of the register and its totals. The tenant's register lock must be held. */
export function deleteRows(sql: Queryable, refs: InvoiceRef[]): Fragment {
  return sql`
    with changed as (
      delete from register_rows where ctid = any(array(
        select (select ctid from register_rows where document_id = of_document and index = of_index) from ${refsOf(sql, refs)}
      ))
      returning *
    )
    ${addToTotals(sql, '-')}`;
}

export function insertRows(sql: Queryable, tenantId: string, rows: RegisterRow[]): Fragment {
  return sql`
    with changed as (
      insert into register_rows (tenant_id, ${sql.unsafe(COLUMNS.join())})
      select ${tenantId}, * from ${records(sql, rows)} as given (${sql.unsafe(FIELDS.join())})
      returning *
    )
    ${addToTotals(sql, '+')}`;
}

function addToTotals(sql: Queryable, sign: '+' | '-'): Fragment {
  return sql.unsafe(`
    insert into register_totals as total (tenant_id, line, company_id, currency, count, amount)
    select tenant_id, line, company_id, currency, ${sign} count(*), ${sign} coalesce(
      sum(case when line = any('{${BALANCE_LINES.join()}}') then outstanding else gross end) filter (where left_out is null), 0
    )
    from changed, unnest(lines || (case when left_out is null then side || ' ' || period end)) as line
    where line is not null group by tenant_id, line, company_id, currency
    on conflict (tenant_id, line, company_id, currency) do update
    set count = total.count + excluded.count, amount = total.amount + excluded.amount`);
}
