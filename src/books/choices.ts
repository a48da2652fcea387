// What the VAT books ask for and an invoice cannot say. docs/books.md has the defaults.
import type { Quarter } from '../base/calendar/quarters.js';
import type { InvoiceFacts } from '../invoice/invoice.js';

export const SIDES = ['issued', 'received'] as const;

export type Side = (typeof SIDES)[number];

export const INVOICE_TYPES = [
  'F1',
  'F2',
  'F3',
  'F4',
  'F5',
  'F6',
  'R1',
  'R2',
  'R3',
  'R4',
  'R5',
  'SF',
  'DV',
  'AJ',
  'LC',
] as const;
export const QUALIFICATIONS = ['S1', 'S2', 'N1', 'N2', 'E1', 'E2', 'E3', 'E4', 'E5', 'E6'] as const;
export const ID_TYPES = ['02', '03', '04', '05', '06'] as const;

export interface Activity {
  code: 'A' | 'B' | 'C' | 'D';
  /** From 01 to 06, or empty for C and D. */
  type: string;
  /** Its group or heading of the IAE. */
  heading: string;
}

export interface BookSettings {
  /** The book of type T, which serves for IRPF too. Otherwise it is of type C. */
  withIncomeTax: boolean;
  activity: Activity;
  incomeConcept: string;
  expenseConcept: string;
  /** The `Clave de Operación` of ordinary sales. */
  salesKey: string;
  deductiblePercent: string;
}

const DEFAULT_SETTINGS: BookSettings = {
  withIncomeTax: false,
  activity: { code: 'A', type: '03', heading: '' },
  incomeConcept: 'I01',
  expenseConcept: 'G01',
  salesKey: '01',
  deductiblePercent: '100',
};

export function bookSettingsOf({ bookSettings }: { bookSettings: unknown }): BookSettings {
  return { ...DEFAULT_SETTINGS, ...(bookSettings as Partial<BookSettings>) };
}

/** What a user has said of one invoice. Each takes the place of a setting, a default or a reading. */
export interface BookChoices {
  isExcluded?: boolean;
  period?: Quarter;
  /** Of a corrective: its amounts replace its original's, and are not added to them. */
  isSubstitute?: boolean;
  /** Of a sale or its record that came with no proof of its sender. */
  isGenuine?: boolean;
  /** Euros for one unit of its currency. */
  exchangeRate?: string;
  taxes?: { base: string; rate: string; amount?: string }[];
  invoiceType?: (typeof INVOICE_TYPES)[number];
  activity?: Activity;
  concept?: string;
  operationKey?: string;
  /** For its rows without VAT. */
  qualification?: (typeof QUALIFICATIONS)[number];
  operationDate?: string;
  receivedOn?: string;
  idType?: (typeof ID_TYPES)[number];
  country?: string;
  deductiblePercent?: string;
  deductIn?: Quarter;
  isInvestment?: boolean;
  /** The rate at which the company charges itself the VAT of its rows without any. */
  reverseChargeRate?: string;
  billingAgreement?: string;
  property?: { situation: string; reference: string };
}

/** A user's choices may be on any copy of an invoice. */
export function choicesAmong(copies: { choices: BookChoices | null }[]): BookChoices {
  return copies.reduce((all, { choices }) => (choices ? { ...all, ...choices } : all), {});
}

export function isSubstitute({ correction }: InvoiceFacts, choices: BookChoices): boolean {
  return choices.isSubstitute ?? correction?.method === 'substitution';
}
