import type { Kind, PartyName } from './parts.js';

/** What the recipient of invoices says of them, in a UBL Invoice Response. */
export interface InvoiceResponse {
  issueDate: string | null;
  /** HH:MM:SS, followed by `Z` or an offset if the response has one. */
  issueTime: string | null;
  sender: PartyName;
  receiver: PartyName;
  answers: InvoiceAnswer[];
}

export interface InvoiceAnswer {
  number: string;
  issueDate: string | null;
  /** Null when the response does not give the document's type. */
  kind: Kind | null;
  /** The invoice's parties: those that the answer names, or else the response's receiver and sender. */
  seller: PartyName;
  buyer: PartyName;
  /** The response's own code, such as `AP`. */
  code: string | null;
  /** Null for any other news: received, in process, under query, partly paid. */
  status: 'accepted' | 'rejected' | 'paid' | null;
  reason: string | null;
  /** When the status took effect, or else the response's date. */
  date: string | null;
}
