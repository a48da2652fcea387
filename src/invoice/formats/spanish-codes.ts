// The codes that Facturae, Verifactu and TicketBAI share.
import { type Amount, isZero } from '../model/decimal.js';
import type { Correction, TaxType } from '../model/parts.js';

const TAX_TYPES = new Map<string | null, TaxType>([
  ['01', 'vat'],
  ['02', 'ipsi'],
  ['03', 'igic'],
]);

/** Exemptions that EN 16931 has a category of their own for, and operations that the seller does not tax. */
const CATEGORIES = new Map<string | null, string>([
  ['E2', 'G'],
  ['E5', 'K'],
  ['S2', 'AE'],
  ['N1', 'O'],
  ['N2', 'O'],
]);

/**
 * Second-hand goods, travel agencies, groups of companies and other regimes in which the tax is on a margin or a cost,
 * or is another territory's. The total then holds more than the rows do.
 */
const REGIMES_OUTSIDE_ROWS = new Set<string | null>(['03', '05', '06', '08', '09', '17']);

export function spanishTaxType(code: string | null): TaxType {
  return TAX_TYPES.get(code) ?? 'other';
}

/** `code` is how the tax agency qualifies an operation (`S1`, `S2`, `N1`, `N2`), or why it is exempt (`E1` and on). */
export function spanishCategory(type: TaxType, rate: Amount, code: string | null): string | null {
  const category = CATEGORIES.get(code);
  if (category !== undefined) return category;
  if (code?.startsWith('E')) return 'E';

  if (type === 'igic') return 'L';
  if (type === 'ipsi') return 'M';
  if (type !== 'vat' || rate === null) return null;
  if (!isZero(rate)) return 'S';

  return code === 'S1' ? 'Z' : null;
}

export function isTotalOutsideRows(regime: string | null): boolean {
  return REGIMES_OUTSIDE_ROWS.has(regime);
}

export function correctionMethodOf(code: string | null): Correction['method'] {
  if (code === 'S') return 'substitution';

  return code === 'I' ? 'differences' : null;
}
