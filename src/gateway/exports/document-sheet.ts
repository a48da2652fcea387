import type { Readable } from 'node:stream';
import type { TimeZone } from '../../base/calendar/time-zone.js';
import { isDiscarded } from '../../queue/documents/documents.js';
import type { ShownInvoice } from '../../queue/documents/invoices.js';
import { PROOF_WORDS } from '../../queue/documents/proof-words.js';
import type { ListedDocument } from '../../reports/document-list.js';
import type { Cell } from '../../spreadsheet/write.js';
import type { Store } from '../../store/store.js';
import { amount, date, time, word, writeSheet, type Reader, type SheetColumn, type Word } from './sheet.js';

interface ExportedDocument extends ListedDocument {
  companyName: string;
  /** The path of the document's original, when the sheet goes into a ZIP with the originals. */
  path?: string | null;
}

type Column = SheetColumn<[document: ExportedDocument, invoice: ShownInvoice | undefined]>;

/** Programs read these by their place, so a new column goes at the end of `laterColumns`. */
const firstColumns = (zone: TimeZone): Column[] => [
  [`Date (${zone.name})`, `Fecha (${zone.name})`, ({ createdAt }) => time(createdAt, zone)],
  ['Direction', 'Sentido', ({ direction, status }) => word(status === 'filed' ? 'issued' : direction)],
  ['Status', 'Estado', standingOf],
  ['Company', 'Empresa', ({ companyName }) => companyName],
  ['Peer', 'Contacto', ({ peerName }) => peerName],
  ['Kind', 'Tipo', (_, invoice) => word(invoice?.kind)],
  ['Series', 'Serie', (_, invoice) => invoice?.series],
  ['Number', 'Número', (_, invoice) => invoice?.number],
  ['Issue date', 'Fecha de emisión', (_, invoice) => date(invoice?.issueDate)],
  ['Due date', 'Vencimiento', (_, invoice) => date(invoice?.dueDate)],
  ['Seller', 'Emisor', (_, invoice) => invoice?.sellerName],
  ['Seller tax id', 'NIF del emisor', (_, invoice) => invoice?.sellerTaxId],
  ['Buyer', 'Receptor', (_, invoice) => invoice?.buyerName],
  ['Buyer tax id', 'NIF del receptor', (_, invoice) => invoice?.buyerTaxId],
  ['Total', 'Total', (_, invoice) => amount(invoice?.total)],
  ['Amount payable', 'Importe a pagar', (_, invoice) => amount(invoice?.amountPayable)],
  ['Currency', 'Moneda', (_, invoice) => invoice?.currency],
  ['Invoice status', 'Estado de la factura', (document, invoice) => invoice && statusOf(document, invoice)],
  ['Reason', 'Motivo', (_, invoice) => invoice?.statusReason],
  ['Paid on', 'Fecha de pago', (_, invoice) => date(invoice?.paidOn)],
  ['Warnings', 'Avisos', (_, invoice) => word(...(invoice?.warnings.map(({ code }) => code) ?? []))],
  ['Format', 'Formato', (_, invoice) => invoice?.format],
  [
    `Delivered (${zone.name})`,
    `Entrega (${zone.name})`,
    ({ deliveredAt, proof }) => time(proof === 'mail_server' ? null : deliveredAt, zone),
  ],
  ['Error', 'Error', ({ lastError }) => lastError?.code],
  ['File name', 'Nombre del archivo', ({ filename }) => filename],
  ['Bytes', 'Bytes', ({ size }) => amount(String(size))],
  ['Document', 'Documento', ({ id }) => id],
  ['Peer Device ID', 'ID de dispositivo del contacto', ({ peerDeviceId }) => peerDeviceId],
  ['SHA-256', 'SHA-256', ({ sha256 }) => sha256],
];

const PATH_COLUMN: Column = ['In this ZIP', 'En este ZIP', ({ path }) => path];

const laterColumns = ({ locale, zone }: Reader): Column[] => [
  ['Sent by', 'Enviado por', (document) => (document.channel === 'upload' ? null : authorOf(document))],
  ['Status message', 'Aviso de estado', (_, invoice) => word(invoice?.statusMessage?.status)],
  ['Cancelled by', 'Anulada por', (_, invoice) => invoice?.cancelledBy],
  ['Net', 'Base', (_, invoice) => addend(invoice, 'net')],
  ['Tax', 'Impuestos', (_, invoice) => addend(invoice, 'tax')],
  ['Withheld', 'Retención', (_, invoice) => addend(invoice, 'withheld')],
  ['Gross', 'Base más impuestos', (_, invoice) => addend(invoice, 'gross')],
  ['Mark', 'Marca', (_, invoice) => word(invoice?.mark ?? undefined)],
  ['Channel', 'Canal', ({ channel, sentBy }) => word(sentBy?.type === 'guest_link' ? 'guest_upload' : channel)],
  ['What was proved', 'Qué se ha probado', ({ proof }) => proof && PROOF_WORDS[proof][locale]],
  ['Peer address', 'Dirección del contacto', ({ peerAddress }) => peerAddress],
  [
    `Handed to the mail server (${zone.name})`,
    `Paso al servidor de correo (${zone.name})`,
    ({ deliveredAt, proof }) => time(proof === 'mail_server' ? deliveredAt : null, zone),
  ],
  ['Uploaded by', 'Subido por', (document) => (document.channel === 'upload' ? authorOf(document) : null)],
  ['Facts', 'Datos', (_, invoice) => invoice && word(invoice.format === 'typed' ? 'typed' : 'read')],
  ['Status source', 'Origen del estado', (_, invoice) => word(invoice?.statusSource ?? undefined)],
  ['Recovered', 'Recuperado', recoveryOf],
  ['Reference', 'Referencia', ({ reference }) => reference],
  [`Booked (${zone.name})`, `Contabilizado (${zone.name})`, ({ bookedAt }) => time(bookedAt, zone)],
];

function standingOf(document: ExportedDocument): Word {
  if (isDiscarded(document)) return word('discarded');

  return word(document.status === 'delivered' && document.proof === 'mail_server' ? 'mailed' : document.status);
}

function recoveryOf({ recovered, reviewedAt }: ExportedDocument): Word {
  return recovered ? word(reviewedAt === null ? 'unreviewed' : 'reviewed') : word();
}

function authorOf({ sentBy }: ExportedDocument): Cell {
  return sentBy && (sentBy.name ?? sentBy.id);
}

/** People add these columns up, and a proforma or a copy belongs in no sum. */
function addend(invoice: ShownInvoice | undefined, name: 'net' | 'tax' | 'withheld' | 'gross'): Cell {
  return invoice?.mark === null ? amount(invoice[name]) : null;
}

/**
 * A cancellation overrides every status but a payment, as on the screen. Nobody is waiting to decide on a proforma, a copy
 * or the record that cancels an invoice.
 */
function statusOf(document: ExportedDocument, { status, kind, mark, cancelledBy }: ShownInvoice): Word {
  if (cancelledBy !== null && status !== 'paid') return word('cancelled_invoice');
  if (status !== 'pending') return word(status);
  if (document.status === 'cancelled') return word('cancelled');

  return kind === 'cancellation' || mark !== null ? word() : word(status);
}

/** A document's rows: one for each invoice that matches the filter, or a single one if it has no invoices. */
export function rowsOf({ invoices, matchingInvoices }: ListedDocument): (ShownInvoice | undefined)[] {
  if (!invoices?.length) return [undefined];

  return matchingInvoices?.map((index) => invoices[index]) ?? invoices;
}

/** The CSV export. `pathOf` is for a ZIP's. */
export function documentSheet(
  { prisma }: Store,
  { locale, zone }: Reader,
  documents: AsyncIterable<ListedDocument>,
  pathOf?: (document: ListedDocument) => string | null,
): Readable {
  const columns = [...firstColumns(zone), ...(pathOf ? [PATH_COLUMN] : []), ...laterColumns({ locale, zone })];

  async function* rows(): AsyncGenerator<Parameters<Column[2]>> {
    const names = new Map<string, string>();

    for await (const document of documents) {
      const id = document.companyId;
      const companyName = names.get(id) ?? (await prisma.company.findUniqueOrThrow({ where: { id } })).name;
      const exported = { ...document, companyName, path: pathOf?.(document) };
      names.set(id, companyName);

      for (const invoice of rowsOf(document)) yield [exported, invoice];
    }
  }

  return writeSheet(locale, columns, rows());
}
