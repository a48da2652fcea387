import type { Readable } from 'node:stream';
import type { AccessScope } from '../../accounts/access-scope.js';
import { Problem } from '../../base/problem.js';
import type { Calendar } from '../../queue/register/lines.js';
import { idOf, refOf } from '../../queue/register/row.js';
import { DOUBT_WORDS } from '../../reports/books/doubt-words.js';
import { showEntries, type Entry } from '../../reports/register/entries.js';
import { findInvoices, type InvoiceQuery } from '../../reports/register/invoice-list.js';
import type { Report } from '../../reports/report-connection.js';
import type { Cell } from '../../spreadsheet/write.js';
import type { Store } from '../../store/store.js';
import { quarterName } from './export-name.js';
import { amount, date, sideWord, word, writeSheet, type Reader, type SheetColumn, type Word } from './sheet.js';

const ENTRIES_PER_PAGE = 500;

/** What every export of invoices works with. The register was up to date for `access` when it began. */
export interface InvoiceExport {
  store: Store;
  report: Report;
  access: AccessScope;
  calendar: Calendar;
  reader: Reader;
}

/** For a sheet that goes into a ZIP with the originals. */
export interface Outcomes {
  of(entry: Entry): string | Word;
  /** Ids that were asked for, and are no invoices of the list. They are never looked up, since they may be anybody's. */
  unknownIds?: string[];
}

type Addend = 'net' | 'tax' | 'gross' | 'payable' | 'credited' | 'paid' | 'collected' | 'outstanding';

/** Programs read these by their place, so a new column goes at the end. */
const columnsFor = (reader: Reader): SheetColumn<[Entry]>[] => [
  ['Company', 'Empresa', ({ companyName }) => companyName],
  ['Side', 'Sentido', ({ side }) => sideWord(side)],
  ['Kind', 'Tipo', ({ invoice }) => word(invoice.kind)],
  ['Series', 'Serie', ({ invoice }) => invoice.series],
  ['Number', 'Número', ({ invoice }) => invoice.number],
  ['Issue date', 'Fecha de emisión', ({ invoice }) => date(invoice.issueDate)],
  ['Due date', 'Vencimiento', ({ dueDate, invoice }) => date(dueDate ?? invoice.dueDate)],
  ['Stored on', 'Fecha de entrada', ({ arrivedOn }) => date(arrivedOn)],
  ['Quarter', 'Trimestre', ({ period }) => period && quarterName(reader, period.year, period.quarter)],
  ['Seller', 'Emisor', ({ invoice }) => invoice.sellerName],
  ['Seller tax id', 'NIF del emisor', ({ invoice }) => invoice.sellerTaxId],
  ['Buyer', 'Receptor', ({ invoice }) => invoice.buyerName],
  ['Buyer tax id', 'NIF del receptor', ({ invoice }) => invoice.buyerTaxId],
  ['Currency', 'Moneda', ({ invoice }) => invoice.currency],
  ['Stated total', 'Total según la factura', ({ invoice }) => amount(invoice.total)],
  ['Stated withholding', 'Retención según la factura', ({ invoice }) => amount(invoice.withheld)],
  ['Net', 'Base', addend('net')],
  ['Tax', 'Impuestos', addend('tax')],
  ['Gross', 'Base más impuestos', addend('gross')],
  ['Payable', 'Importe a pagar', addend('payable')],
  ['Credited', 'Abonado', addend('credited')],
  ['Paid', 'Pagado', addend('paid')],
  ['Collected', 'Cobrado', addend('collected')],
  ['Outstanding', 'Pendiente', (entry) => (entry.status === 'rejected' ? null : addend('outstanding')(entry))],
  ['Status', 'Estado', ({ status, leftOut }) => (status === 'pending' && leftOut !== null ? null : word(status))],
  ['Reason', 'Motivo', ({ invoice }) => invoice.statusReason],
  ['Paid on', 'Fecha de pago', ({ invoice }) => date(invoice.paidOn)],
  ['Warnings', 'Avisos', ({ invoice }) => word(...invoice.warnings.map(({ code }) => code))],
  ['Left out of sums', 'Fuera de las sumas', ({ leftOut }) => leftOut && DOUBT_WORDS[leftOut][reader.locale]],
  ['Channel', 'Canal', ({ channel }) => word(channel)],
];

/** People add these columns up, and must get the sums of the list. */
function addend(name: Addend): (entry: Entry) => Cell {
  return (entry) => (entry.leftOut === null ? amount(entry[name]) : null);
}

/** The ids of a whole list, from one snapshot. */
export async function chooseInvoices(
  { report, access }: InvoiceExport,
  query: InvoiceQuery,
  most: number,
): Promise<string[]> {
  const places = await report((lent) => findInvoices(lent, access, query, most + 1));
  if (places.length <= most) return places.map(idOf);

  throw new Problem(
    'too_large',
    `This export holds at most ${most} invoices. Choose one company, or a shorter period.`,
    {
      facts: { limit: most },
    },
  );
}

/** A row for each invoice. One that is discarded meanwhile has none, unless there are `outcomes` to say so. */
export function invoiceSheet(
  { report, calendar, reader }: InvoiceExport,
  ids: string[],
  outcomes?: Outcomes,
): Readable {
  type Row = [id: string, entry?: Entry];

  const columns: SheetColumn<Row>[] = [
    ...columnsFor(reader).map(([english, spanish, cell]): SheetColumn<Row> => [
      english,
      spanish,
      (_, entry) => entry && cell(entry),
    ]),
    ['Invoice ID', 'ID de la factura', (id) => id],
  ];

  if (outcomes)
    columns.push(['In this ZIP', 'En este ZIP', (_, entry) => (entry ? outcomes.of(entry) : word('not_found'))]);

  async function* rows(): AsyncGenerator<Row> {
    for (let start = 0; start < ids.length; start += ENTRIES_PER_PAGE) {
      const page = ids.slice(start, start + ENTRIES_PER_PAGE);
      const entries = await report((lent) => showEntries(lent, page.map(refOf), calendar));
      const byId = new Map(entries.map((entry) => [entry.id, entry]));

      for (const id of page) if (outcomes || byId.has(id)) yield [id, byId.get(id)];
    }

    for (const id of outcomes?.unknownIds ?? []) yield [id];
  }

  return writeSheet(reader.locale, columns, rows());
}
