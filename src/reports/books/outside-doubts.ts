// The doubts about a book that do not come from one of its invoices.
import Big from 'big.js';
import { firstDayOf, nextPeriod, type Period } from '../../base/calendar/quarters.js';
import { zoneNamed } from '../../base/calendar/time-zone.js';
import { bookSettingsOf } from '../../books/choices.js';
import { gapsBetween, type Gap } from '../../books/gaps.js';
import type { Amount } from '../../invoice/model/decimal.js';
import { REASON_CODES } from '../../invoice/unreadable.js';
import { idOf, type RegisterRow } from '../../queue/register/row.js';
import type { Sql } from '../../store/store.js';
import { getMailOverview } from '../mail/mailboxes.js';
import { isHeld, periodsOf, type Book, type Item } from './contents.js';
import type { Doubts } from './doubts.js';

export async function addOutsideDoubts(
  sql: Sql,
  book: Book,
  items: Item[],
  timeZone: string,
  doubts: Doubts,
): Promise<void> {
  const { company } = book;
  const { activity } = bookSettingsOf(company);
  const { waiting } = await getMailOverview(
    sql,
    { tenantId: company.tenantId, companyIds: [company.id] },
    company.id,
    0,
  );

  if (company.taxId === null) doubts.add('no_company_tax_id');
  // Only the activities of code A are subject to the IAE.
  if (activity.code === 'A' && activity.heading === '') doubts.add('no_activity');

  doubts.add('waiting_mail', undefined, waiting);
  await addUntyped(sql, book, timeZone, doubts);
  await addChangesAfterClosing(sql, book, items, doubts);
  await addPutOff(sql, book, doubts);

  const numbers = items.flatMap((item) => (isHeld(item) ? (item.receptionNumber ?? []) : []));
  addGaps(doubts, 'reception_gap', gapsBetween([0, ...numbers]));
}

export function addGaps(doubts: Doubts, code: 'series_gap' | 'reception_gap', gaps: Gap[]): void {
  for (const { first, last, count } of gaps) doubts.add(code, { label: first, detail: count > 1 ? last : null }, count);
}

/** A quarter's invoices are still handed in during the next one. */
async function addUntyped(sql: Sql, book: Book, timeZone: string, doubts: Doubts): Promise<void> {
  const { first, last } = periodsOf(book);
  const startOf = (period: Period): Date => zoneNamed(timeZone).startOf(firstDayOf(period));

  const documents = await sql<{ documentId: string; label: string; count: number }[]>`
    select id as document_id, coalesce(filename, id) as label, count(*) over ()::int from documents
    where company_id = ${book.company.id} and status <> 'cancelled' and not test and no_invoice_reason ->> 'code' = any(${[...REASON_CODES]})
      and created_at >= ${startOf(first)} and created_at < ${startOf(nextPeriod(nextPeriod(last)))}
    order by position desc limit ${doubts.listed}`;

  documents.forEach((document, rank) => doubts.add('untyped', document, rank === 0 ? document.count : 0));
}

async function addChangesAfterClosing(sql: Sql, book: Book, items: Item[], doubts: Doubts): Promise<void> {
  const { first, last } = periodsOf(book);
  const byId = new Map(items.map((item) => [item.id, item]));
  const isEqual = (one: Amount, other: Amount): boolean =>
    one === null || other === null ? one === other : new Big(one).eq(other);

  const held = await sql<
    (Pick<RegisterRow, 'documentId' | 'index' | 'side' | 'period' | 'net' | 'tax'> & { label: string })[]
  >`
    select document_id, index, side, period, number as label, net, tax from closed_invoices
    where company_id = ${book.company.id} and period between ${first} and ${last} order by period desc, document_id`;

  for (const then of held) {
    const copy = byId.get(idOf(then));
    const now = byId.get(copy?.countedId ?? idOf(then));
    const isSame =
      now && isHeld(now) && now.side === then.side && isEqual(now.net, then.net) && isEqual(now.tax, then.tax);

    if (!isSame) doubts.add('changed_after_closing', then);
  }
}

/** The purchases of this book's days that came after their quarter was closed, and are in a later book. */
async function addPutOff(sql: Sql, book: Book, doubts: Doubts): Promise<void> {
  const { first, last } = periodsOf(book);

  const purchases = await sql<
    (Pick<RegisterRow, 'documentId' | 'index' | 'side'> & { label: string; detail: string | null })[]
  >`
    select document_id, index, side, concat_ws(' ', facts ->> 'series', facts ->> 'number') as label, facts ->> 'sellerName' as detail
    from register_rows as row join invoices using (document_id, index)
    where row.tenant_id = ${book.company.tenantId} and row.company_id = ${book.company.id} and 'after_closing' = any(lines)
      and period > ${last} and row.issue_date >= ${firstDayOf(first)}::text::date and row.issue_date < ${firstDayOf(nextPeriod(last))}::text::date
    order by row.position`;

  for (const purchase of purchases) doubts.add('put_off', purchase);
}
