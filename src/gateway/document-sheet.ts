import type { Readable } from 'node:stream';
import type { TimeZone } from '../base/calendar/time-zone.js';
import { isDiscarded } from '../queue/documents/documents.js';
import { DECIMAL } from '../queue/documents/invoice-rows.js';
import type { ShownInvoice } from '../queue/documents/invoices.js';
import { PROOF_WORDS } from '../queue/documents/proof-words.js';
import type { ListedDocument } from '../reports/document-list.js';
import { writeCsv, type Cell } from '../spreadsheet/write.js';
import type { Store } from '../store/store.js';

export type Locale = 'es' | 'en';

/** Whom an export is written for. */
export interface Reader {
  locale: Locale;
  zone: TimeZone;
}

interface ExportedDocument extends ListedDocument {
  companyName: string;
  /** The path of the document's original, when the sheet goes into a ZIP with the originals. */
  path?: string | null;
}

type Column = [
  english: string,
  spanish: string,
  cell: (document: ExportedDocument, invoice: ShownInvoice | undefined) => Cell | Word | undefined,
];

/** Values that are translated in the sheet, as [English, Spanish]. */
const WORDS = {
  outbound: ['sent', 'enviado'],
  inbound: ['received', 'recibido'],
  queued: ['queued', 'en cola'],
  delivered: ['delivered', 'entregado'],
  failed: ['failed', 'fallido'],
  cancelled: ['cancelled', 'cancelado'],
  received: ['received', 'recibido'],
  filed: ['filed', 'archivado'],
  issued: ['issued', 'emitido'],
  discarded: ['discarded', 'descartado'],
  mailed: ['handed to the mail server', 'pasado al servidor de correo'],
  zcatp2p: ['zcatp2p', 'zcatp2p'],
  email: ['e-mail', 'correo electrónico'],
  as2: ['AS2', 'AS2'],
  upload: ['upload', 'subida'],
  guest_upload: ['upload through a guest link', 'subida con un enlace de invitado'],
  typed: ['typed', 'tecleados'],
  read: ['read from the file', 'leídos del archivo'],
  message: ['status message', 'aviso de estado'],
  not_reported: ['recorded here, not reported', 'anotado aquí, sin comunicar'],
  guest_link: ['guest link', 'enlace de invitado'],
  reviewed: ['yes, checked', 'sí, revisado'],
  unreviewed: ['yes, not checked', 'sí, sin revisar'],
  invoice: ['invoice', 'factura'],
  credit_note: ['credit note', 'rectificativa'],
  cancellation: ['cancellation', 'anulación'],
  pending: ['pending', 'pendiente'],
  accepted: ['accepted', 'aceptada'],
  rejected: ['rejected', 'rechazada'],
  paid: ['paid', 'pagada'],
  cancelled_invoice: ['cancelled', 'anulada'],
  duplicate_invoice: ['received before', 'recibida antes'],
  already_sent: ['sent before', 'enviada antes'],
  buyer_mismatch: ['buyer is another company', 'el receptor es otra empresa'],
  account_changed: ['account has changed', 'ha cambiado la cuenta'],
  number_reused: ['number used twice', 'número repetido'],
  seller_unverified: ['seller not verified', 'emisor sin verificar'],
  recipient_unverified: ['recipient not verified', 'destinatario sin verificar'],
  signature_broken: ['signature broken', 'firma rota'],
  totals_mismatch: ['totals disagree', 'los totales no cuadran'],
  invalid_tax_id: ['invalid tax id', 'NIF no válido'],
  incomplete: ['incomplete', 'incompleta'],
  proforma: ['proforma', 'proforma'],
  copy: ['copy', 'copia'],
  seller_mismatch: ['seller is not the peer', 'el emisor no es el contacto'],
} as const;

interface Word {
  words: (keyof typeof WORDS | undefined)[];
}

const word = (...words: Word['words']): Word => ({ words });
const date = (text?: string | null): Cell => (text ? { date: text } : null);
const time = (text: string | null, zone: TimeZone): Cell => (text ? { time: text, zone } : null);
const amount = (text: string | null = null): Cell => (text !== null && DECIMAL.test(text) ? { number: text } : text);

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
  const language = locale === 'en' ? 0 : 1;
  const columns = [...firstColumns(zone), ...(pathOf ? [PATH_COLUMN] : []), ...laterColumns({ locale, zone })];

  const shown = (value: Cell | Word = null): Cell =>
    typeof value === 'object' && value !== null && 'words' in value
      ? value.words.flatMap((key) => (key ? WORDS[key][language] : [])).join(', ')
      : value;

  async function* rows(): AsyncGenerator<Cell[]> {
    const names = new Map<string, string>();

    for await (const document of documents) {
      const id = document.companyId;
      const companyName = names.get(id) ?? (await prisma.company.findUniqueOrThrow({ where: { id } })).name;
      const exported = { ...document, companyName, path: pathOf?.(document) };
      names.set(id, companyName);

      for (const invoice of rowsOf(document)) {
        yield columns.map(([, , cell]) => shown(cell(exported, invoice)));
      }
    }
  }

  return writeCsv(
    locale,
    columns.map((column) => column[language]),
    rows(),
  );
}
