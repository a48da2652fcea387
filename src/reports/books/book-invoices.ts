import { zoneNamed } from '../../base/calendar/time-zone.js';
import { Problem } from '../../base/problem.js';
import type { BookInvoice } from '../../books/book-rows.js';
import type { Figures } from '../../books/rates.js';
import type { Invoice, InvoiceFacts } from '../../invoice/invoice.js';
import { paymentsOf, type InvoiceStatus } from '../../queue/documents/invoices.js';
import { unpackFacts } from '../../queue/invoices/stored-facts.js';
import { idIn } from '../../queue/register/find-row.js';
import { refsOf } from '../../queue/register/load.js';
import { collectionsOf } from '../../queue/register/collections.js';
import { refOf } from '../../queue/register/row.js';
import type { Report } from '../report-connection.js';
import { isHeld, itemsAround, type Item } from './contents.js';
import { isZero, subtract, sum } from '../../invoice/model/decimal.js';
import { periodAt } from '../../base/calendar/quarters.js';

const INVOICES_PER_PAGE = 200;

interface Stored {
  id: string;
  invoice: Invoice;
  details: Partial<InvoiceFacts> | null;
  status: InvoiceStatus;
  hasWarning: boolean;
  isUpload: boolean;
  arrivedAt: Date;
  paidOn: string | null;
  /** All that its recipient has paid. */
  paid: string;
  payments: BookInvoice['payments'] | null;
  collections: BookInvoice['payments'] | null;
}

export interface Loaded extends BookInvoice, Pick<Stored, 'status' | 'hasWarning'> {
  item: Item;
}

export function bookChanged(): Problem {
  return new Problem('book_changed', 'An invoice of this book has changed meanwhile. Look at the book again.');
}

export async function* eachPageOf(report: Report, items: Item[], timeZone: string): AsyncGenerator<Loaded[]> {
  for (let start = 0; start < items.length; start += INVOICES_PER_PAGE) {
    const page = items.slice(start, start + INVOICES_PER_PAGE);
    const originals = await originalsOf(report, page);
    const ids = new Set([...page, ...originals.values()].flatMap(({ id, figuresId }) => [id, figuresId ?? id]));
    const byId = new Map((await storedInvoices(report, [...ids])).map((stored) => [stored.id, stored]));

    const storedAs = (id: string): Stored => {
      const stored = byId.get(id);
      if (!stored) throw bookChanged();

      return stored;
    };

    // What an original that is not in the books had replaced still is.
    const inBooks = ({ replaces }: Item): Item[] =>
      (replaces ?? [])
        .flatMap((id) => originals.get(id) ?? [])
        .flatMap((original) => (isHeld(original) ? original : inBooks(original)));

    yield page.map((item) => {
      const loaded = loadedOf(item, storedAs, timeZone);

      if (item.replaces)
        loaded.replaced =
          item.replaces.length === 0
            ? 'stated'
            : inBooks(item).map((original) => loadedOf(original, storedAs, timeZone));

      return loaded;
    });
  }
}

/** By id. They may be of an earlier year. */
async function originalsOf(report: Report, substitutes: Item[]): Promise<Map<string, Item>> {
  const originals = new Map<string, Item>();

  for (let from = substitutes; ;) {
    const ids = new Set(from.flatMap(({ replaces }) => replaces ?? []).filter((id) => !originals.has(id)));
    if (ids.size === 0) return originals;

    const found = (await report(({ reportSql }) => itemsAround(reportSql, [...ids]))).filter(({ id }) => ids.has(id));

    for (const item of found) originals.set(item.id, item);
    from = found.filter((item) => !isHeld(item));
  }
}

function storedInvoices(report: Report, ids: string[]): Promise<Stored[]> {
  return report(
    ({ reportSql: sql }) => sql<Stored[]>`
    select ${idIn(sql, 'row')} as id, stored.*, row.status, warnings is not null as has_warning, paid,
      channel = 'upload' as is_upload, (select created_at from documents where id = of_document) as arrived_at,
      case when collected <> 0 then (
        select json_agg(json_build_object('date', date, 'amount', amount::text) order by date, id)
        from (${collectionsOf(sql, idIn(sql, 'row'), sql`row.key`)}) as collections
      ) end as collections
    from ${refsOf(sql, ids.map(refOf))}
    cross join lateral (select * from register_rows where document_id = of_document and index = of_index offset 0) as row
    cross join lateral (
      select facts as invoice, details, paid_on::text, case when status_at is not null then ${paymentsOf(sql, 'invoices')} end as payments
      from invoices where document_id = of_document and index = of_index offset 0
    ) as stored`,
  );
}

function loadedOf(item: Item, storedAs: (id: string) => Stored, timeZone: string): Loaded {
  const { id, side, period, figuresId, choices, receptionNumber } = item;
  const own = storedAs(id);
  const { invoice, status, hasWarning, isUpload, arrivedAt } = own;
  const figuresOf = (stored: Stored): Figures => ({
    invoice: stored.invoice,
    facts: unpackFacts(stored.details ?? undefined),
  });
  const { facts } = figuresOf(own);

  return {
    item,
    id,
    side,
    invoice,
    facts,
    status,
    hasWarning,
    period: period ?? 0,
    figures: figuresId === null ? { invoice, facts } : figuresOf(storedAs(figuresId)),
    replaced: null,
    choices: choices ?? {},
    // When an upload reached the company is not known.
    receivedOn:
      (isUpload && invoice.issueDate !== null && periodAt(invoice.issueDate) === period ? invoice.issueDate : null) ??
      zoneNamed(timeZone).dayAt(arrivedAt),
    receptionNumber: receptionNumber ?? undefined,
    payments: own.collections ?? withTheRest(own),
  };
}

function withTheRest({ payments, paid, paidOn }: Stored): BookInvoice['payments'] {
  const listed = payments ?? [];
  const rest = subtract(paid, sum(listed.map(({ amount }) => amount)));

  return paidOn === null || isZero(rest) ? listed : [...listed, { date: paidOn, amount: rest }];
}
