import { isDate, isTime } from '../../base/calendar/dates.js';
import { LIMITS } from '../../base/limits.js';
import { isPrintable } from '../../base/text.js';
import { CONTENT_TYPES } from '../../p2p/content-types.js';
import type { InvoiceName } from './invoice-rows.js';

const LAYOUT = 'valija-invoice-status-v1';
const MAX_BYTES = 64 * 1024;

export const BUSINESS_STATUSES = ['accepted', 'rejected', 'paid'] as const;
export const PAYMENT_ID = /^[\w-]{1,64}$/;
export const PAYMENT_AMOUNT = /^-?\d{1,18}(\.\d{1,30})?$/;

export interface Verdict {
  status: (typeof BUSINESS_STATUSES)[number];
  reason: string | null;
  paidOn: string | null;
}

export interface Payment {
  id: string;
  date: string;
  /** Negative for the refund of a credit note. */
  amount: string;
}

/** Release 0.1.0 states neither of these. */
export interface Particulars {
  /** The day of the acceptance, rejection or payment itself. */
  effectiveOn?: string;
  /** All of the invoice's, so that the latest status tells the whole story. Without them, the last list holds. */
  payments?: Payment[];
}

/** What the recipient of an invoice says of it. docs/protocol.md specifies the bytes. */
export interface StatusDocument extends Verdict, Particulars {
  /** The id that the invoice's sender gave its document. A plain peer neither gives nor learns one. */
  documentId: string | null;
  sha256: string;
  index: number;
  invoice: InvoiceName;
  at: string;
}

export function mayBeStatusDocument(contentType: string, size: number): boolean {
  return size <= MAX_BYTES && contentType.split(';', 1)[0]?.trim().toLowerCase() === CONTENT_TYPES.invoiceAck;
}

export function writeStatusDocument({ invoice, ...rest }: StatusDocument): Buffer {
  return Buffer.from(`${JSON.stringify({ layout: LAYOUT, ...rest, invoice: namingOf(invoice) }, null, 2)}\n`);
}

/** Undefined if the bytes are not a valid status document. Unknown fields are ignored, so that fields can be added. */
export function readStatusDocument(bytes: Buffer): StatusDocument | undefined {
  const fields = fieldsOf(parsed(bytes));
  const { layout, documentId = null, sha256, index = 0, reason = null, paidOn = null, at } = fields;
  const status = BUSINESS_STATUSES.find((known) => known === fields.status);

  if (layout !== LAYOUT || status === undefined || !isText(sha256) || !isText(at) || !isTime(at)) return undefined;
  if (typeof index !== 'number' || !Number.isInteger(index) || index < 0 || index >= 2 ** 31) return undefined;
  if (documentId !== null && !isText(documentId)) return undefined;
  if (reason !== null && !isReason(reason)) return undefined;
  if (paidOn !== null && !(isText(paidOn) && isDate(paidOn))) return undefined;

  const verdict = { status, reason, paidOn };
  if (faultOf(verdict) !== undefined) return undefined;

  const invoice = namingOf(fieldsOf(fields.invoice));

  return { ...verdict, ...particularsOf(fields), documentId, sha256, index, at, invoice };
}

/** One in another form is ignored, as any unknown field is, and the status still counts. */
function particularsOf({ effectiveOn, payments }: Record<string, unknown>): Particulars {
  const listed = Array.isArray(payments) && payments.length <= LIMITS.paymentsPerInvoice && payments.map(paymentOf);

  return {
    ...(isText(effectiveOn) && isDate(effectiveOn) && { effectiveOn }),
    ...(listed && listed.every((payment) => payment !== undefined) && { payments: listed }),
  };
}

function paymentOf(value: unknown): Payment | undefined {
  const { id, date, amount } = fieldsOf(value);
  if (!isText(id) || !isText(date) || !isText(amount)) return undefined;

  return PAYMENT_ID.test(id) && isDate(date) && PAYMENT_AMOUNT.test(amount) ? { id, date, amount } : undefined;
}

/** Why `reason` or `paidOn` does not fit the status, or undefined if both do. */
export function faultOf({ status, reason, paidOn }: Verdict): string | undefined {
  if (status === 'rejected' && reason === null) return 'A rejection needs a "reason".';
  if (status === 'paid' && paidOn === null) return 'A payment needs its date, as "paidOn".';

  return status !== 'paid' && paidOn !== null ? '"paidOn" goes with the status "paid" only.' : undefined;
}

function namingOf(fields: Record<string, unknown>): InvoiceName {
  const text = (name: keyof InvoiceName): string | null => (typeof fields[name] === 'string' ? fields[name] : null);

  return {
    kind: fields.kind === 'cancellation' || fields.kind === 'credit_note' ? fields.kind : 'invoice',
    sellerTaxId: text('sellerTaxId'),
    sellerName: text('sellerName'),
    series: text('series'),
    number: text('number'),
    issueDate: text('issueDate'),
  };
}

function parsed(bytes: Buffer): unknown {
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch {
    // Not JSON, so another layout.
    return undefined;
  }
}

function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === 'object' && value !== null ? { ...value } : {};
}

function isText(value: unknown): value is string {
  return typeof value === 'string' && isPrintable(value);
}

function isReason(value: unknown): value is string {
  return (
    typeof value === 'string' &&
    Array.from(value).length <= LIMITS.statusReasonLength &&
    isPrintable(value.replace(/[\r\n\t]/g, ''))
  );
}
