// An invoice's amounts, with a row for each rate.
import Big from 'big.js';
import type { Invoice, InvoiceFacts } from '../invoice/invoice.js';
import { isWithin, isZero, percentOf, sum, type Amount, type Decimal } from '../invoice/model/decimal.js';
import type { TaxRow } from '../invoice/model/parts.js';
import type { BookChoices } from './choices.js';

export interface Figures {
  invoice: Partial<Pick<Invoice, 'net' | 'tax' | 'withheld'>>;
  facts: InvoiceFacts;
}

export interface RateRow extends Pick<TaxRow, 'type' | 'category' | 'code' | 'regime'> {
  /** Null if it is not known. */
  rate: Amount;
  base: Decimal;
  tax: Decimal;
  surchargeRate: Amount;
  surcharge: Decimal;
}

export type RateDoubt = 'no_rates' | 'other_tax' | 'rows_differ';

const SPANISH_RATES = ['21', '10', '4', '0'];
const ROUNDING = '0.02';
const PLAIN: RateRow = {
  type: 'vat',
  category: null,
  code: null,
  regime: null,
  rate: null,
  base: '0',
  tax: '0',
  surchargeRate: null,
  surcharge: '0',
};

export function ratesOf(
  { invoice, facts }: Figures,
  { taxes: typed }: BookChoices = {},
): { rows: RateRow[]; doubts: RateDoubt[] } {
  if (typed) {
    const rows = typed.map(({ base, rate, amount }) => ({
      ...PLAIN,
      base,
      rate,
      tax: amount ?? percentOf(base, rate) ?? '0',
    }));

    return { rows: merged(rows), doubts: [] };
  }

  const [net, tax] = [invoice.net ?? '0', invoice.tax ?? '0'];
  const hasOtherTax = facts.taxes.some(({ type, amount }) => type !== 'vat' && type !== 'surcharge' && !isZero(amount));
  const rows = merged(statedRows(facts.taxes, net));

  if (rows.length === 0)
    return { rows: [rowOfTotals(net, hasOtherTax ? '0' : tax)], doubts: [hasOtherTax ? 'other_tax' : 'no_rates'] };
  if (hasOtherTax) return { rows, doubts: ['other_tax'] };

  const addsUp =
    isWithin(ROUNDING, net, sum(rows.map(({ base }) => base))) &&
    isWithin(ROUNDING, tax, sum(rows.flatMap((row) => [row.tax, row.surcharge])));

  return { rows, doubts: addsUp ? [] : ['rows_differ'] };
}

/** For amounts without tax rows. The rate is one of Spain's, if one fits. */
export function rowOfTotals(base: Decimal, tax: Decimal): RateRow {
  const rate = SPANISH_RATES.find((known) => isWithin('0.01', tax, percentOf(base, known) ?? '0')) ?? null;

  return { ...PLAIN, base, tax, rate };
}

/** IGIC and IPSI are no VAT, so only their bases are kept, and only if the rows of VAT do not have those already. */
function statedRows(taxes: TaxRow[], net: Decimal): RateRow[] {
  const rows: RateRow[] = [];
  let previous: RateRow | undefined;
  const isAlone = taxes.filter(({ type }) => type !== 'surcharge').length === 1;

  for (const { type, rate, base, amount, category, code, regime } of taxes) {
    const row = { ...PLAIN, type, category, code, regime, base: base ?? (isAlone ? net : '0') };

    if (type === 'surcharge' && previous) Object.assign(previous, { surchargeRate: rate, surcharge: amount ?? '0' });
    if (type === 'igic' || type === 'ipsi') rows.push({ ...row, rate: '0', tax: '0' });

    // A surcharge follows the row of its tax, and only that of VAT belongs in the book.
    previous =
      type === 'vat'
        ? { ...row, rate: rate ?? (isZero(amount) ? '0' : null), tax: amount ?? percentOf(base, rate) ?? '0' }
        : undefined;
    if (previous) rows.push(previous);
  }

  const ofVat = rows.filter(({ type }) => type === 'vat');

  return ofVat.length > 0 && isWithin(ROUNDING, net, sum(ofVat.map(({ base }) => base))) ? ofVat : rows;
}

function merged(rows: RateRow[]): RateRow[] {
  const byRate = new Map<string, RateRow>();
  const plain = (rate: Amount): Amount => rate && new Big(rate).toFixed();

  for (const given of rows) {
    const row = { ...given, rate: plain(given.rate), surchargeRate: plain(given.surchargeRate) };
    const key = JSON.stringify([row.type, row.rate, row.surchargeRate, row.category, row.code, row.regime]);
    const same = byRate.get(key);
    const added = (name: 'base' | 'tax' | 'surcharge'): Decimal => sum([row[name], same?.[name] ?? '0']);

    byRate.set(key, same ? { ...row, base: added('base'), tax: added('tax'), surcharge: added('surcharge') } : row);
  }

  // Some programs list every rate, whether it is used or not.
  const used = [...byRate.values()].filter(({ base, tax }) => !isZero(base) || !isZero(tax));

  return used.length > 0 ? used : [...byRate.values()].slice(0, 1);
}
