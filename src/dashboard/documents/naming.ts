import type { Document } from '../../client/index.js';
import { peerName } from '../peers/peer-reference.js';
import { documents } from '../texts/documents.js';
import type { Invoice } from '../texts/invoices.js';

/** The content type alone does not tell, because another program's `invoice-ack` is kept as an ordinary file. */
export function isStatusMessage({ noInvoiceReason }: Document): boolean {
  return noInvoiceReason?.code === 'invoice_status';
}

export function invoiceNumber({ series, number }: Invoice): string | null {
  if (series === null || number === null || number.startsWith(series)) return number;

  return /[-/._]$/.test(series) ? series + number : `${series} ${number}`;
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

export function peerOfDocument({ peerName: name, peerDeviceId }: Document): string {
  return peerName({ name, deviceId: peerDeviceId });
}

/** The other party as the invoice names it or, failing that, the peer. */
export function partyOf(document: Document): string {
  const invoice = soleInvoice(document);
  const named = document.direction === 'outbound' ? invoice?.buyerName : invoice?.sellerName;

  return named ?? peerOfDocument(document);
}
