// Which invoices a book holds, from one snapshot of the register. Their facts are read later, a page at a time.
import { periodOf, quarterOf, type Period, type Quarter } from '../../base/calendar/quarters.js';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import type { BookChoices } from '../../books/choices.js';
import { idIn } from '../../queue/register/find-row.js';
import { refOf, type LeftOutReason, type RegisterRow } from '../../queue/register/row.js';
import type { Company } from '../../store/generated/client.js';
import type { Fragment, Queryable } from '../../store/store.js';
import { refsOf } from '../../queue/register/load.js';

/** A company's books from 1 January to the end of a quarter. */
export interface Book extends Quarter {
  company: Company;
}

/** Why an invoice that counts in sums is not in the book. */
export const OMISSIONS = ['excluded', 'no_date', 'foreign_currency', 'no_amounts'] as const;

export type Omission = LeftOutReason | (typeof OMISSIONS)[number];

export interface Item extends Pick<
  RegisterRow,
  'side' | 'period' | 'countedId' | 'figuresId' | 'replaces' | 'net' | 'tax'
> {
  id: string;
  /** Null for one that the book has. */
  omission: Omission | null;
  choices: BookChoices | null;
  isLate: boolean;
  receptionNumber: number | null;
}

export function periodsOf({ year, quarter }: Quarter): { first: Period; last: Period } {
  return { first: periodOf({ year, quarter: 1 }), last: periodOf({ year, quarter }) };
}

/** In the order of the book. An invoice without a date is listed if it came since the year began. */
export async function contentsOf(sql: Queryable, book: Book): Promise<Item[]> {
  const { company, year } = book;
  const { first, last } = periodsOf(book);
  const most = LIMITS.book.invoices;

  const items = await itemsWhere(
    sql,
    company.id,
    year,
    sql`
    row.tenant_id = ${company.tenantId} and row.company_id = ${company.id}
      and (period between ${first} and ${last} or period is null and arrived_on >= make_date(${year}, 1, 1))`,
  );

  if (items.length <= most) return items;

  throw new Problem('limit_reached', `A book can have at most ${most} invoices. Export the list of invoices instead.`, {
    facts: { limit: most },
  });
}

/** The items of an invoice's copies, and perhaps of others with its number. */
export function itemsOfInvoice(sql: Queryable, { companyId, period, key }: RegisterRow): Promise<Item[]> {
  return itemsWhere(sql, companyId, quarterOf(period ?? 0).year, sql`row.key = ${key}`);
}

/** Likewise for several invoices, and without reception numbers. */
export function itemsAround(sql: Queryable, ids: string[]): Promise<Item[]> {
  const keys = sql`select key from ${refsOf(sql, ids.map(refOf))} join register_rows on document_id = of_document and index = of_index`;

  return itemsWhere(sql, '', 0, sql`row.key = any(array(${keys}))`);
}

/** Choices and reception numbers may be on any copy of an invoice, and are given to all. */
function itemsWhere(sql: Queryable, companyId: string, year: number, condition: Fragment): Promise<Item[]> {
  return sql<Item[]>`
    with own as materialized (
      select row.*, choices, receptions.number as reception_number, coalesce(counted_id, ${idIn(sql, 'row')}) as invoice_id
      from register_rows as row
      left join book_choices using (document_id, index)
      left join receptions on receptions.company_id = ${companyId} and year = ${year}
        and receptions.document_id = row.document_id and receptions.index = row.index
      where ${condition} limit ${LIMITS.book.invoices + 1}
    ),
    said as (
      select invoice_id, jsonb_object_agg(choice.key, choice.value order by position) as chosen
      from own, jsonb_each(choices) as choice group by invoice_id
    )
    select ${idIn(sql, 'own')} as id, side, period, counted_id, figures_id, replaces, net, tax, chosen as choices,
      'after_closing' = any(lines) as is_late, min(reception_number) over (partition by invoice_id) as reception_number,
      coalesce(left_out, case
        when chosen -> 'isExcluded' = 'true' then 'excluded'
        when period is null then 'no_date'
        when currency not in ('EUR', '') and chosen -> 'exchangeRate' is null then 'foreign_currency'
        when (net is null or tax is null) and chosen -> 'taxes' is null then 'no_amounts'
      end) as omission
    from own left join said using (invoice_id)
    order by period, case side when 'issued' then issue_date end, case side when 'issued' then lpad(number, 40) end, position, index`;
}

export function isHeld({ omission }: Item): boolean {
  return omission === null;
}
