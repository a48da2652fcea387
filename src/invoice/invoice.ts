/** What Valija reads from an invoice. docs/formats.md says where each format keeps each field. */
export interface Invoice {
  format: 'facturae' | 'verifactu' | 'ubl' | 'cii';
  kind: 'invoice' | 'credit_note' | 'cancellation';
  number: string | null;
  series: string | null;
  /** `issueDate` and `dueDate` are YYYY-MM-DD, and always days that exist. */
  issueDate: string | null;
  dueDate: string | null;
  currency: string | null;
  /** `total` and `amountPayable` are copied from the document as written, so they may not be valid numbers. */
  total: string | null;
  amountPayable: string | null;
  sellerName: string | null;
  sellerTaxId: string | null;
  buyerName: string | null;
  buyerTaxId: string | null;
}

export const REASON_CODES = [
  'not_an_invoice',
  'malformed',
  'unsupported',
  'encrypted',
  'too_large',
  'too_slow',
  'reader_failed',
] as const;

export type ReasonCode = (typeof REASON_CODES)[number];

export interface Reason {
  code: ReasonCode;
  message: string;
}

export interface Reading {
  invoices: Invoice[];
  /** Set exactly when `invoices` is empty. */
  reason: Reason | null;
}
