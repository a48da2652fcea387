import type { Document } from '../../client/index.js';
import { peerName } from '../peers/peer-reference.js';
import { documentList } from '../texts/document-list.js';
import { documents } from '../texts/documents.js';
import { invoices as invoiceTexts, type Invoice } from '../texts/invoices.js';
import { proofs } from '../texts/proofs.js';

/** The content type alone does not tell, because another program's `invoice-ack` is kept as an ordinary file. */
export function isStatusMessage({ noInvoiceReason }: Document): boolean {
  return noInvoiceReason?.code === 'invoice_status';
}

/** A delivered document is `queued` again while it is being resent, so its status does not tell. */
export function hasArrived({ status, deliveredAt }: Document): boolean {
  return status === 'received' || deliveredAt !== null;
}

/** Whether its invoices can be accepted, rejected or paid yet. A filed sale has reached its buyer in some other way. */
export function awaitsDecision(document: Document): boolean {
  return hasArrived(document) || document.status === 'filed';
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

export function peerOfDocument({ peerName: name, peerDeviceId, peerAddress, test }: Document): string {
  return peerName({ name, deviceId: peerDeviceId, address: peerAddress, test });
}

export function senderName({ type, name }: NonNullable<Document['sentBy']>): string {
  if (name === null) return documentList.unnamedSenders[type];

  return type === 'guest_link' ? documentList.guestLink(name) : name;
}

/** A filed sale is outbound too, but it only came here, and went to nobody. */
export function isAddressed({ direction, status }: Document): boolean {
  return direction === 'outbound' && status !== 'filed';
}

/** The names of the buyers of a sale, or of the sellers of a purchase. */
export function otherParties(document: Document): string[] {
  const field = document.direction === 'outbound' ? 'buyerName' : 'sellerName';

  return listedInvoices(document).flatMap((invoice) => invoice[field] ?? []);
}

/** Who a document went to or came from: a peer, an address, an uploader or a guest link, or else its invoice's party. */
export function correspondentOf(document: Document): string {
  const { peerId, peerAddress, sentBy } = document;

  if (peerId !== '' || peerAddress !== null) return peerOfDocument(document);
  if (sentBy) return sentBy.name ?? senderName(sentBy);

  return (document.direction === 'inbound' ? otherParties(document)[0] : undefined) ?? proofs.unknownSender;
}
