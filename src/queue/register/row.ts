// The register has a row for each stored invoice, with what follows from all of a company's invoices together: which copy
// counts, what is outstanding, and what needs doing. docs/architecture.md explains how it is kept.
import type { Period } from '../../base/calendar/quarters.js';
import type { DocumentChannel } from '../../base/channels.js';
import type { Side } from '../../books/choices.js';
import type { Amount, Decimal } from '../../invoice/model/decimal.js';
import type { Kind } from '../../invoice/model/parts.js';
import type { InvoiceStatus } from '../documents/invoices.js';
import type { WarningCode } from '../invoices/warnings.js';

/** Why a row is in no sum. docs/worklist.md explains each. */
export const LEFT_OUT_REASONS = [
  'copy',
  'proforma',
  'annulled',
  'cancelled',
  'cancellation',
  'amendment',
  'number_reused',
  'unproved',
] as const;

export type LeftOutReason = (typeof LEFT_OUT_REASONS)[number];

/** The lines whose sums are of what is outstanding. The others add up gross amounts. */
export const BALANCE_LINES = ['to_pay', 'pay_soon', 'pay_overdue', 'to_collect', 'collect_overdue'] as const;

export const LINES = [
  'to_answer',
  'answer_overdue',
  'warned',
  ...BALANCE_LINES,
  'rejected',
  'unanswered',
  'undelivered',
  'to_report',
  'report_overdue',
  'reported_late',
  'after_closing',
] as const;

export type Line = (typeof LINES)[number];

export interface InvoiceRef {
  documentId: string;
  index: number;
}

/** How the API and the register name one invoice of a document. */
export function idOf({ documentId, index }: InvoiceRef): string {
  return `${documentId}.${index}`;
}

export const INVOICE_ID = /^\w{1,64}\.\d{1,6}$/;

export function refOf(id: string): InvoiceRef {
  const [documentId = '', index] = id.split('.');

  return { documentId, index: Number(index) };
}

/** All are signed as `net` is, and `outstanding` is `payable` less `credited` and the greater of the other two. */
export interface Balance {
  /** Null if the invoice gives no amount. */
  payable: Amount;
  /** What credit notes and substitutes have taken off. Of a credit note: what it has taken off others. */
  credited: Decimal;
  /** By the recipient's word. */
  paid: Decimal;
  /** By the seller's own record. */
  collected: Decimal;
  outstanding: Amount;
}

export interface RegisterRow extends InvoiceRef, Balance {
  companyId: string;
  position: string;
  /** The same for all rows that may be one invoice: a hash of company, side, seller, and series and number. */
  key: string;
  /** `key` without the series, as a corrective may name it. */
  bareKey: string | null;
  /** The keys that a corrective names, if it is believed or a user has called it a substitute. */
  corrects: string[] | null;
  side: Side;
  leftOut: LeftOutReason | null;
  /** Of a row that is left out: the one that stands for its invoice. */
  countedId: string | null;
  /** The copy whose tax rows count, if that is another one. */
  figuresId: string | null;
  /** Of a substitute: the rows that it takes back. Empty if it states those figures itself. */
  replaces: string[] | null;
  kind: Kind;
  channel: DocumentChannel;
  status: InvoiceStatus;
  warnings: WarningCode[] | null;
  /** This and the other party's name are as they are searched. */
  number: string;
  party: string;
  partyKey: string | null;
  arrivedOn: string;
  issueDate: string | null;
  /** Of the first instalment that is not settled. */
  dueDate: string | null;
  /** The quarter of the VAT books. */
  period: Period | null;
  /** Empty if it names none. */
  currency: string;
  /** What it adds to a sum. A substitute adds only its difference. */
  net: Amount;
  tax: Amount;
  gross: Amount;
  lines: Line[];
  /** The last day on which `lines` is sure to hold. */
  turnsAfter: string | null;
}
