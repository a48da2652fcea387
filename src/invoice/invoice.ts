// What reading a document gives. docs/formats.md says where each format keeps each field.
import type { FormatName } from './formats/list.js';
import type { Amount } from './model/decimal.js';
import type {
  Address,
  Adjustment,
  Attachment,
  Correction,
  Instalment,
  Kind,
  Line,
  Mark,
  Mismatch,
  Party,
  PaymentMethod,
  Period,
  PrecedingInvoice,
  Reference,
  RequiredField,
  TaxRow,
  Totals,
  Withholding,
} from './model/parts.js';
import type { InvoiceResponse } from './model/response.js';
import type { SignatureState, Signer } from './signature/seal.js';
import type { Reason } from './unreadable.js';

/** Raised whenever the same bytes would give another `Reading`, so that stored documents can be read again. */
export const READER_VERSION = 2;

/** An invoice's summary. It goes into every list and webhook, so it stays small. */
export interface Invoice {
  format: FormatName;
  kind: Kind;
  mark: Mark | null;
  number: string | null;
  series: string | null;
  /** `issueDate` and `dueDate` are YYYY-MM-DD, and always days that exist. */
  issueDate: string | null;
  dueDate: string | null;
  currency: string | null;
  /** `total` and `amountPayable` are copied from the document as written, so they may not be valid numbers. */
  total: string | null;
  amountPayable: string | null;
  /** These four are signed so that they can be added up: a credit note's are negative. */
  net: Amount;
  tax: Amount;
  withheld: Amount;
  /** `net` and `tax`, before withholding. */
  gross: Amount;
  sellerName: string | null;
  sellerTaxId: string | null;
  buyerName: string | null;
  buyerTaxId: string | null;
}

/** What warnings, payments and books need besides the summary. Its amounts are signed as `net` is. */
export interface InvoiceFacts {
  /** The format's own code for the type of document, such as `380`, `F1`, `FC` or `TD01`. */
  typeCode: string | null;
  /** The day of the supply, if the invoice names one. */
  deliveryDate: string | null;
  sellerCountry: string | null;
  buyerCountry: string | null;
  taxes: TaxRow[];
  withholdings: Withholding[];
  /** `amountPayable` as a signed number. */
  payable: Amount;
  paymentMethod: PaymentMethod | null;
  /** The accounts to pay into: in upper case, without blanks or repeats. They need not be valid IBANs. */
  accounts: string[];
  instalments: Instalment[];
  /** An ordinary invoice may name preceding ones too, such as its advances. Only a corrective has a `correction`. */
  corrects: PrecedingInvoice[];
  correction: Correction | null;
  isSimplified: boolean;
  /** The buyer issued it. */
  isSelfBilled: boolean;
  /** It is a new record of an invoice that was reported before, and no second invoice. */
  isAmendment: boolean;
  mismatches: Mismatch[];
  missing: RequiredField[];
  /** Of the invoice and the wrappers around it. Whether the certificate deserves trust is not checked. */
  signature: SignatureState;
  /** Set exactly when `signature` is `intact`. */
  signer: Signer | null;
  /** A list above was longer than `FACT_LIMITS` allows, and has lost its end. The whole invoice has all of it. */
  isCut: boolean;
}

export interface WholeInvoice extends Invoice, Omit<InvoiceFacts, 'isCut'> {
  seller: Party;
  buyer: Party;
  /** Who is to be paid, if not the seller. */
  payee: Party | null;
  deliveryAddress: Address | null;
  period: Period | null;
  lines: Line[];
  /** Those of the whole invoice. A line has its own. */
  adjustments: Adjustment[];
  totals: Totals;
  paymentTerms: string | null;
  references: Reference[];
  notes: string[];
  attachments: Attachment[];
}

export interface AttachedFile extends Attachment {
  bytes: Buffer;
}

export interface Reading {
  invoices: Invoice[];
  /** One for each of `invoices`, in the same order. */
  facts: InvoiceFacts[];
  /** Set when the document is an answer to invoices, and holds none itself. */
  response: InvoiceResponse | null;
  /** Set exactly when `invoices` is empty. */
  reason: Reason | null;
}

/** Both are null when the document is readable and has no invoice at that index. */
export interface WholeReading {
  invoice: WholeInvoice | null;
  reason: Reason | null;
}

/** Both are null when the document is readable and has no invoice at that index. */
export interface Printing {
  pdf: Buffer | null;
  reason: Reason | null;
}

/** Both are null when the document is readable and has no such attachment. */
export interface AttachmentReading {
  attachment: AttachedFile | null;
  reason: Reason | null;
}
