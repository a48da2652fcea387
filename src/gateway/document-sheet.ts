import type { Readable } from 'node:stream';
import type { Document } from '../queue/documents/documents.js';
import { DECIMAL } from '../queue/documents/invoice-rows.js';
import type { ShownInvoice } from '../queue/documents/invoices.js';
import { writeCsv, type Cell } from '../spreadsheet/write.js';
import type { Store } from '../store/store.js';

export type Locale = 'es' | 'en';

interface ExportedDocument extends Document {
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
  invoice: ['invoice', 'factura'],
  credit_note: ['credit note', 'rectificativa'],
  cancellation: ['cancellation', 'anulación'],
  pending: ['pending', 'pendiente'],
  accepted: ['accepted', 'aceptada'],
  rejected: ['rejected', 'rechazada'],
  paid: ['paid', 'pagada'],
  duplicate_invoice: ['received before', 'recibida antes'],
  already_sent: ['sent before', 'enviada antes'],
  buyer_mismatch: ['buyer is another company', 'el receptor es otra empresa'],
  seller_mismatch: ['seller is not the peer', 'el emisor no es el contacto'],
} as const;

interface Word {
  words: (keyof typeof WORDS | undefined)[];
}

const word = (...words: Word['words']): Word => ({ words });
const date = (text?: string | null): Cell => (text ? { date: text } : null);
const time = (text: string | null): Cell => (text ? { time: text } : null);
const amount = (text: string | null = null): Cell => (text !== null && DECIMAL.test(text) ? { number: text } : text);

const COLUMNS: Column[] = [
  ['Date (UTC)', 'Fecha (UTC)', ({ createdAt }) => time(createdAt)],
  ['Direction', 'Sentido', ({ direction }) => word(direction)],
  ['Status', 'Estado', ({ status }) => word(status)],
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
  ['Invoice status', 'Estado de la factura', (_, invoice) => word(invoice?.status)],
  ['Reason', 'Motivo', (_, invoice) => invoice?.statusReason],
  ['Paid on', 'Fecha de pago', (_, invoice) => date(invoice?.paidOn)],
  ['Warnings', 'Avisos', (_, invoice) => word(...(invoice?.warnings.map(({ code }) => code) ?? []))],
  ['Format', 'Formato', (_, invoice) => invoice?.format],
  ['Delivered (UTC)', 'Entrega (UTC)', ({ deliveredAt }) => time(deliveredAt)],
  ['Error', 'Error', ({ lastError }) => lastError?.code],
  ['File name', 'Nombre del archivo', ({ filename }) => filename],
  ['Bytes', 'Bytes', ({ size }) => amount(String(size))],
  ['Document', 'Documento', ({ id }) => id],
  ['Peer Device ID', 'ID de dispositivo del contacto', ({ peerDeviceId }) => peerDeviceId],
  ['SHA-256', 'SHA-256', ({ sha256 }) => sha256],
];

const PATH_COLUMN: Column = ['In this ZIP', 'En este ZIP', ({ path }) => path];

/** The CSV export: a row for each invoice, and one row for a document that has no invoices. `pathOf` is for a ZIP's. */
export function documentSheet(
  { prisma }: Store,
  locale: Locale,
  documents: AsyncIterable<Document>,
  pathOf?: (document: Document) => string | null,
): Readable {
  const language = locale === 'en' ? 0 : 1;
  const columns = pathOf ? [...COLUMNS, PATH_COLUMN] : COLUMNS;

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

      for (const invoice of document.invoices?.length ? document.invoices : [undefined]) {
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
