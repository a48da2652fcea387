// What a book would hold, and what is missing from it or doubtful.
import { createHash } from 'node:crypto';
import { quarterOf } from '../../base/calendar/quarters.js';
import { taxIdsMatch } from '../../base/tax-id.js';
import { bookRowsOf } from '../../books/book-rows.js';
import { bookSettingsOf, type Side } from '../../books/choices.js';
import { GapFinder } from '../../books/gaps.js';
import type { BookRow } from '../../books/layout.js';
import { sum } from '../../invoice/model/decimal.js';
import { refOf } from '../../queue/register/row.js';
import type { Report } from '../report-connection.js';
import { eachPageOf, type Loaded } from './book-invoices.js';
import { isHeld, periodsOf, type Book, type Item } from './contents.js';
import { Doubts, type Doubt, type DoubtCode } from './doubts.js';
import { addGaps, addOutsideDoubts } from './outside-doubts.js';

const AMOUNTS = ['base', 'tax', 'surcharge', 'deductible', 'selfCharged'] as const;

/** In euros. */
export interface RateTotal extends Record<(typeof AMOUNTS)[number], string> {
  quarter: number;
  side: Side;
  rate: string | null;
  rows: number;
}

export interface BookCheck {
  /** Those of the last quarter alone. */
  invoices: Record<Side, number>;
  rows: number;
  totals: RateTotal[];
  doubts: Doubt[];
  fingerprint: string;
}

/** `listed` is how many items each doubt names. Those of the latest quarter come first. */
export async function checkBook(
  report: Report,
  book: Book,
  items: Item[],
  timeZone: string,
  listed?: number,
): Promise<BookCheck> {
  const settings = bookSettingsOf(book.company);
  const totals = new Map<string, RateTotal>();
  const doubts = new Doubts(listed);
  const series = new GapFinder();
  let rowCount = 0;

  const latestFirst = items.toSorted((first, second) => Number(second.period) - Number(first.period));

  for await (const page of eachPageOf(report, latestFirst, timeZone)) {
    for (const loaded of page) {
      const { item } = loaded;
      const { rows, doubts: ofRows } = isHeld(item) ? bookRowsOf(loaded, settings) : { rows: [], doubts: [] };

      for (const code of item.omission ? [item.omission] : [...doubtsOf(loaded, book), ...ofRows])
        doubts.add(code, itemOf(loaded));
      for (const row of rows) addToTotals(totals, loaded, row);
      if (takesOwnNumber(loaded, book)) series.add(loaded.invoice);
      rowCount += rows.length;
    }
  }

  addGaps(doubts, 'series_gap', series.gaps());
  await report(({ reportSql }) => addOutsideDoubts(reportSql, book, items, timeZone, doubts));

  if (!doubts.has('changed_after_closing') && (await hasOtherDeductions(report, book, [...totals.values()])))
    doubts.add('changed_after_closing');

  const held = heldInQuarter(book, items);
  const countOf = (side: Side): number => held.filter((item) => item.side === side).length;

  return {
    invoices: { issued: countOf('issued'), received: countOf('received') },
    rows: rowCount,
    totals: [...totals.values()].sort(
      (first, second) =>
        first.quarter - second.quarter ||
        first.side.localeCompare(second.side) ||
        Number(second.rate) - Number(first.rate),
    ),
    doubts: doubts.list(),
    fingerprint: fingerprintOf(book, items),
  };
}

/** Whether a closed quarter deducts another amount than it did, as it does after a change of the settings. */
async function hasOtherDeductions(report: Report, book: Book, totals: RateTotal[]): Promise<boolean> {
  const { first, last } = periodsOf(book);
  const deducted = (all: RateTotal[], quarter: number): number =>
    Number(sum(all.filter((total) => total.quarter === quarter).map(({ deductible }) => deductible)));

  const closed = await report(
    ({ reportSql: sql }) => sql<{ quarter: number; totals: RateTotal[] }[]>`
    select period % 10 as quarter, totals from closed_quarters
    where tenant_id = ${book.company.tenantId} and company_id = ${book.company.id} and period between ${first} and ${last}`,
  );

  return closed.some((then) => deducted(then.totals, then.quarter) !== deducted(totals, then.quarter));
}

export function heldInQuarter(book: Book, items: Item[]): Item[] {
  const { last } = periodsOf(book);

  return items.filter((item) => item.period === last && isHeld(item));
}

/** Changes whenever the last quarter's invoices, their amounts, or the choices and settings for them do. */
export function fingerprintOf(book: Book, items: Item[]): string {
  const hash = createHash('sha256').update(JSON.stringify(bookSettingsOf(book.company)));

  for (const { id, net, tax, figuresId, choices } of heldInQuarter(book, items))
    hash.update(JSON.stringify([id, net, tax, figuresId, choices]));

  return hash.digest('base64url').slice(0, 22);
}

function itemOf({ id, side, item, invoice }: Loaded): Parameters<Doubts['add']>[1] {
  const { series, number, buyerName, sellerName } = invoice;

  return {
    side,
    period: item.period,
    label: [series, number].filter(Boolean).join(' '),
    detail: side === 'issued' ? buyerName : sellerName,
    ...refOf(id),
  };
}

function doubtsOf(loaded: Loaded, book: Book): DoubtCode[] {
  const applying = {
    after_closing: loaded.item.isLate,
    warned: loaded.hasWarning,
    rejected: loaded.status === 'rejected',
    other_seller: loaded.side === 'issued' && !isOwnSale(loaded, book),
  };

  return (Object.keys(applying) as (keyof typeof applying)[]).filter((code) => applying[code]);
}

function isOwnSale({ invoice: { sellerTaxId } }: Loaded, { company: { taxId } }: Book): boolean {
  return sellerTaxId === null || taxId === null || taxIdsMatch(sellerTaxId, taxId);
}

/** An annulled or cancelled sale has used its number too. A self-billed one has its buyer's. */
function takesOwnNumber(loaded: Loaded, book: Book): boolean {
  const { side, facts, invoice, item } = loaded;

  return (
    side === 'issued' &&
    item.countedId === null &&
    invoice.mark !== 'proforma' &&
    !facts.isSelfBilled &&
    isOwnSale(loaded, book)
  );
}

function addToTotals(totals: Map<string, RateTotal>, { side, period }: Loaded, row: BookRow): void {
  if (row.base === undefined) return;

  const { rate = null } = row;
  const key = `${period} ${side} ${String(rate)}`;
  const zero = '0.00';
  const total = totals.get(key) ?? {
    quarter: quarterOf(period).quarter,
    side,
    rate,
    rows: 0,
    base: zero,
    tax: zero,
    surcharge: zero,
    deductible: zero,
    selfCharged: zero,
  };

  for (const name of AMOUNTS) total[name] = sum([total[name], row[name] ?? '0']);
  total.rows++;
  totals.set(key, total);
}
