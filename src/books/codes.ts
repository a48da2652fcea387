// The tax agency's codes, as far as they follow from an invoice.
import { splitTaxId } from '../base/tax-id.js';
import type { Invoice, InvoiceFacts } from '../invoice/invoice.js';
import type { PaymentMethod } from '../invoice/model/parts.js';
import { INVOICE_TYPES, QUALIFICATIONS, type BookChoices, type Side } from './choices.js';
import type { RateRow } from './rates.js';

const OTHER_EU_COUNTRIES = new Set(
  'AT BE BG CY CZ DE DK EE FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK'.split(' '),
);

export const CASH_ACCOUNTING = '07';

export interface Counterpart {
  name: string | null;
  taxId: string | null;
  /** These two are null for a party in Spain. */
  idType: string | null;
  country: string | null;
  isInEu: boolean;
}

export function counterpartOf(side: Side, invoice: Invoice, facts: InvoiceFacts, choices: BookChoices): Counterpart {
  const [name, written, lives] =
    side === 'issued'
      ? [invoice.buyerName, invoice.buyerTaxId, facts.buyerCountry]
      : [invoice.sellerName, invoice.sellerTaxId, facts.sellerCountry];
  const { country: prefix, number } = splitTaxId(written ?? '');
  const country = choices.country ?? prefix ?? (/^[A-Z]{2}$/.test(lives ?? '') ? lives : null) ?? 'ES';
  if (country === 'ES')
    return { name, taxId: number || null, idType: choices.idType ?? null, country: null, isInEu: false };

  const isInEu = OTHER_EU_COUNTRIES.has(country);
  const taxId = written?.toUpperCase().replace(/[^\p{L}\p{N}]/gu, '') || null;

  return { name, taxId, country, isInEu, idType: choices.idType ?? (isInEu && prefix !== undefined ? '02' : '06') };
}

export function invoiceTypeOf({ kind }: Invoice, { typeCode, correction, isSimplified }: InvoiceFacts): string {
  const stated = INVOICE_TYPES.find((type) => /\d/.test(type) && (type === typeCode || type === correction?.code));
  if (stated) return stated;
  if (kind === 'credit_note' || correction !== null) return isSimplified ? 'R5' : 'R1';

  return isSimplified ? 'F2' : 'F1';
}

/** Undefined for an ordinary operation. Of a seller's keys, only two mean the same in its buyer's book. */
export function operationKeyOf(
  side: Side,
  { type, regime, category }: RateRow,
  party: Counterpart,
): string | undefined {
  if (type !== 'vat') return '08';
  if (side === 'issued')
    return /^\d\d$/.test(regime ?? '') ? (regime ?? undefined) : category === 'G' ? '02' : undefined;
  if (regime === CASH_ACCOUNTING || regime === '08') return regime;

  return party.isInEu && (category === 'K' || category === 'AE') ? '09' : undefined;
}

/** Of a sale's row. Undefined if it has no VAT and does not say why. */
export function qualificationOf({ type, code, category, tax, rate }: RateRow, party: Counterpart): string | undefined {
  if (type !== 'vat') return 'N2';

  const stated = QUALIFICATIONS.find((known) => known === code);
  const isAbroad = party.country !== null;
  const byCategory = new Map<string | null, string>([
    ['Z', 'S1'],
    ['K', 'E5'],
    ['G', 'E2'],
    ['AE', isAbroad ? 'N2' : 'S2'],
    ['O', isAbroad ? 'N2' : 'N1'],
  ]);

  return stated ?? (isTaxed({ tax, rate }) ? 'S1' : byCategory.get(category));
}

export function isTaxed({ tax, rate }: Pick<RateRow, 'tax' | 'rate'>): boolean {
  return Number(tax) !== 0 || Number(rate) !== 0;
}

export function meansOf(method: PaymentMethod | null): string {
  return { transfer: '01', cheque: '02', direct_debit: '05', card: '04', cash: '04', other: '04' }[method ?? 'other'];
}
