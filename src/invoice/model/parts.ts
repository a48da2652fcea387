// The parts of an invoice, in the terms of EN 16931. Dates are YYYY-MM-DD, and always days that exist.
import type { Amount } from './decimal.js';

export const KINDS = ['invoice', 'credit_note', 'cancellation'] as const;

export type Kind = (typeof KINDS)[number];

/** A document with a mark looks like an invoice, but asks for no payment of its own and belongs in no sum. */
export const MARKS = ['proforma', 'copy'] as const;

export type Mark = (typeof MARKS)[number];

export interface Address {
  lines: string[];
  postalCode: string | null;
  city: string | null;
  region: string | null;
  /** Two letters, as in ISO 3166, unless the invoice has something else. */
  country: string | null;
}

export interface PartyName {
  name: string | null;
  taxId: string | null;
}

export interface Party extends PartyName {
  address: Address | null;
  email: string | null;
  phone: string | null;
}

/** `surcharge` is Spain's equivalence surcharge, which follows the row of its tax. */
export type TaxType = 'vat' | 'igic' | 'ipsi' | 'surcharge' | 'other';

export interface TaxRate {
  type: TaxType;
  /** In percent. */
  rate: Amount;
}

export interface TaxRow extends TaxRate {
  base: Amount;
  amount: Amount;
  /**
   * Of UNTDID 5305: `S` taxed, `Z` zero rated, `E` exempt, `AE` reverse charge, `K` supply within the EU, `G` export,
   * `O` not subject, `L` IGIC, `M` IPSI.
   */
  category: string | null;
  /** The format's own code for how the row is taxed or why it is not: Spain's `S1` or `E2`, Italy's `N4`, `VATEX-EU-G`. */
  code: string | null;
  /** Spain's `Clave` of the tax regime, such as `01`. */
  regime: string | null;
  exemptionReason: string | null;
}

export interface Withholding {
  rate: Amount;
  base: Amount;
  amount: Amount;
}

export type PaymentMethod = 'transfer' | 'direct_debit' | 'card' | 'cash' | 'cheque' | 'other';

export interface Instalment {
  dueDate: string | null;
  amount: Amount;
  /** The account to pay into, if this instalment names one. */
  account: string | null;
}

export interface PrecedingInvoice {
  number: string;
  series: string | null;
  issueDate: string | null;
}

export interface Correction {
  /**
   * By `differences`, the amounts are to be added to the original's. By `substitution` they replace them, so adding
   * the two would count the sale twice. Null when the invoice does not say.
   */
  method: 'differences' | 'substitution' | null;
  /** The format's own code for the cause, such as `R1`. */
  code: string | null;
  reason: string | null;
  /** The amounts that a substitution replaces, if it states them. */
  replacedNet: Amount;
  replacedTax: Amount;
}

/** A discount or a charge. A discount's `amount` is what is taken off. */
export interface Adjustment {
  type: 'discount' | 'charge';
  reason: string | null;
  /** In percent. */
  rate: Amount;
  amount: Amount;
}

export interface Period {
  from: string | null;
  to: string | null;
}

export interface Line {
  description: string | null;
  /** Further text about the item or the line. */
  notes: string[];
  itemCode: string | null;
  quantity: Amount;
  /** A code of UN/ECE Recommendation 20, such as `HUR`, or the invoice's own word. */
  unit: string | null;
  /** Without tax, for `baseQuantity` units. */
  unitPrice: Amount;
  /** Null means one. */
  baseQuantity: Amount;
  adjustments: Adjustment[];
  /** After the line's adjustments, and without tax. */
  net: Amount;
  taxes: TaxRate[];
  period: Period | null;
}

export interface Reference {
  /** `buyer` is the buyer's own routing reference, and `payment` is the text to quote when paying. */
  type: 'order' | 'contract' | 'delivery_note' | 'project' | 'buyer' | 'payment' | 'document';
  value: string;
}

/** The figures around `net`, `tax` and `withheld`, where the invoice states them. */
export interface Totals {
  lines: Amount;
  discounts: Amount;
  charges: Amount;
  prepaid: Amount;
  rounding: Amount;
  /** Expenses that are passed on outside the tax, and added to what is payable. */
  expenses: Amount;
  /** Kept back by the buyer, as a guarantee. It is no tax. */
  retained: Amount;
  payable: Amount;
}

export interface Attachment {
  /** Without a folder or control characters. */
  filename: string;
  /** What the invoice claims. Nothing checks the bytes against it. */
  mediaType: string;
  description: string | null;
  size: number;
}

/** What the parts that `Mismatch` compares are. */
export type Figure =
  | 'lines' // the total of the lines, against the lines
  | 'discounts' // the total of the invoice's own discounts, against each of them
  | 'charges'
  | 'net' // against the lines, less discounts, plus charges
  | 'bases' // `net`, against the bases of the tax rows
  | 'tax_row' // a row's amount, against its base and rate
  | 'tax' // against the tax rows
  | 'withheld' // against the withholdings
  | 'total' // against `net` and `tax`
  | 'payable'; // against the total, less what is prepaid or kept back

/** A figure that differs from what its parts give by more than rounding. */
export interface Mismatch {
  figure: Figure;
  stated: string;
  computed: string;
  /** Which row, for `tax_row`. */
  rate: Amount;
}

export type RequiredField = 'number' | 'issueDate' | 'total' | 'seller' | 'buyer';
