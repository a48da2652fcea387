// What a format's reader gives: the invoice as its file states it. Signs, limits and checks are applied afterwards, in
// the same way for every format.
import type { Amount } from './decimal.js';
import type { Equation } from './equations.js';
import type {
  Address,
  Adjustment,
  Correction,
  Instalment,
  Kind,
  Line,
  Mark,
  Party,
  PaymentMethod,
  Period,
  PrecedingInvoice,
  Reference,
  TaxRow,
  Totals,
  Withholding,
} from './parts.js';

export interface StatedInvoice {
  head: Head;
  /** Called only when somebody asks for the whole invoice. */
  body: () => Body;
}

/** What is read from every document. */
export interface Head {
  kind: Kind;
  mark: Mark | null;
  typeCode: string | null;
  number: string | null;
  series: string | null;
  issueDate: string | null;
  dueDate: string | null;
  deliveryDate: string | null;
  currency: string | null;
  seller: Party;
  buyer: Party;
  total: string | null;
  amountPayable: string | null;
  /** The format lets this invoice leave `total` out. */
  isTotalOptional: boolean;
  /** The file states a credit in positive amounts, so all of them are to be negated. */
  isInverted: boolean;
  net: Amount;
  tax: Amount;
  withheld: Amount;
  totals: Totals;
  adjustments: Adjustment[];
  taxes: TaxRow[];
  withholdings: Withholding[];
  paymentMethod: PaymentMethod | null;
  /** As written, and possibly repeated. */
  accounts: (string | null)[];
  instalments: Instalment[];
  corrects: PrecedingInvoice[];
  correction: Correction | null;
  isSimplified: boolean;
  isSelfBilled: boolean;
  isAmendment: boolean;
  /** What must add up in this format. */
  equations: Equation[];
}

export interface Body {
  lines: Line[];
  /** Who is to be paid, if not the seller. */
  payee: Party | null;
  deliveryAddress: Address | null;
  period: Period | null;
  paymentTerms: string | null;
  references: Reference[];
  notes: string[];
  files: EmbeddedFile[];
}

export interface EmbeddedFile {
  filename: string | null;
  mediaType: string | null;
  description: string | null;
  content: () => Buffer;
}

// A reader starts from these, and adds what its format has.

export const BLANK_PARTY: Party = { name: null, taxId: null, address: null, email: null, phone: null };

export const BLANK_TOTALS: Totals = {
  lines: null,
  discounts: null,
  charges: null,
  prepaid: null,
  rounding: null,
  expenses: null,
  retained: null,
  payable: null,
};

export const BLANK_CORRECTION: Correction = {
  method: null,
  code: null,
  reason: null,
  replacedNet: null,
  replacedTax: null,
};

export const BLANK_HEAD: Head = {
  kind: 'invoice',
  mark: null,
  typeCode: null,
  number: null,
  series: null,
  issueDate: null,
  dueDate: null,
  deliveryDate: null,
  currency: null,
  seller: BLANK_PARTY,
  buyer: BLANK_PARTY,
  total: null,
  amountPayable: null,
  isTotalOptional: false,
  isInverted: false,
  net: null,
  tax: null,
  withheld: '0',
  totals: BLANK_TOTALS,
  adjustments: [],
  taxes: [],
  withholdings: [],
  paymentMethod: null,
  accounts: [],
  instalments: [],
  corrects: [],
  correction: null,
  isSimplified: false,
  isSelfBilled: false,
  isAmendment: false,
  equations: [],
};

export const BLANK_BODY: Body = {
  lines: [],
  payee: null,
  deliveryAddress: null,
  period: null,
  paymentTerms: null,
  references: [],
  notes: [],
  files: [],
};

export const BLANK_LINE: Line = {
  description: null,
  notes: [],
  itemCode: null,
  quantity: null,
  unit: null,
  unitPrice: null,
  baseQuantity: null,
  adjustments: [],
  net: null,
  taxes: [],
  period: null,
};
