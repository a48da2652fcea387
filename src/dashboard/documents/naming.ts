import type { Document } from '../../client/index.js';
import { peerName } from '../peers/peer-reference.js';
import { documentList } from '../texts/document-list.js';
import { documents } from '../texts/documents.js';
import { invoices as invoiceTexts, type Invoice } from '../texts/invoices.js';

/** The content type alone does not tell, because another program's `invoice-ack` is kept as an ordinary file. */
export function isStatusMessage({ noInvoiceReason }: Document): boolean {
  return noInvoiceReason?.code === 'invoice_status';
}

/** A delivered document is `queued` again while it is being resent, so its status does not tell. */
export function hasArrived({ status, deliveredAt }: Document): boolean {
  return status === 'received' || deliveredAt !== null;
}

export function kindName({ kind, mark }: Pick<Invoice, 'kind' | 'mark'>): string {
  return mark ? invoiceTexts.marks[mark] : invoiceTexts.kinds[kind];
}

export function invoiceNumber({ series, number }: Pick<Invoice, 'series' | 'number'>): string | null {
  if (series === null || number === null || repeatsSeries(number, series)) return number;

  return /[-/._]$/.test(series) ? series + number : `${series} ${number}`;
}

/** "F12" and "1/12" begin with their series, F and 1. "12" only begins with the same digit as series 1. */
function repeatsSeries(number: string, series: string): boolean {
  const joint = number.slice(series.length - 1, series.length + 1);

  return number.startsWith(series) && number !== series && !/^(\d\d|\p{L}\p{L})$/u.test(joint);
}

/** In a list that is filtered by its invoices, only some of a batch may match. */
export function listedInvoices({ invoices, matchingInvoices }: Document): Invoice[] {
  return matchingInvoices?.flatMap((index) => invoices?.[index] ?? []) ?? invoices ?? [];
}

export function soleInvoice({ invoices }: Document): Invoice | undefined {
  return invoices?.length === 1 ? invoices[0] : undefined;
}

/** The name that an accountant would use: the invoice's number, or else the file's name. */
export function documentName(document: Document): string {
  if (isStatusMessage(document)) return documents.statusMessage;

  const invoice = soleInvoice(document);

  return (invoice && invoiceNumber(invoice)) ?? document.filename ?? documents.unnamed;
}

export function peerOfDocument({ peerName: name, peerDeviceId, peerAddress }: Document): string {
  return peerName({ name, deviceId: peerDeviceId, address: peerAddress });
}

export function senderName({ type, name }: NonNullable<Document['sentBy']>): string {
  return name ?? documentList.unnamedSenders[type];
}
