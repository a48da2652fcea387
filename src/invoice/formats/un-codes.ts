// The code lists of the UN's trade data directory, which UBL, CII and EDIFACT share.
import type { Correction, Mark, PaymentMethod, TaxType } from '../model/parts.js';
import { BLANK_CORRECTION } from '../model/stated.js';

const codes = (list: string): Set<string | null> => new Set(list.split(' '));

// Types of document, from list 1001. Corrected (384) and self-billed (389) invoices are no credit notes.
const CREDIT = codes('81 83 261 262 296 308 381 396 420 458 502 503 532');
const DEBIT = codes('80 84 383 527');
const CORRECTED = codes('384 471 472 473');
const SELF_BILLED = codes('261 389 471 473 500 501 502 527');
const OTHER_INVOICES = codes(
  '71 82 102 218 219 325 326 331 380 382 385 386 387 388 393 394 395 553 575 623 780 817 870 875 876 877 935',
);
const PROFORMA = '325';

export function isCreditCode(code: string | null): boolean {
  return CREDIT.has(code);
}

export function isSelfBilledCode(code: string | null): boolean {
  return SELF_BILLED.has(code);
}

/** Of any invoice, credit note or debit note. */
export function isBillingCode(code: string | null): boolean {
  return [CREDIT, DEBIT, CORRECTED, SELF_BILLED, OTHER_INVOICES].some((list) => list.has(code));
}

export function markOf(code: string | null, isCopy: boolean): Mark | null {
  if (code === PROFORMA) return 'proforma';

  return isCopy ? 'copy' : null;
}

/** Some programs write the new amounts in a corrected invoice and others the differences, so its method is unknown. */
export function correctionOf(code: string | null): Correction | null {
  if (CREDIT.has(code) || DEBIT.has(code)) return { ...BLANK_CORRECTION, method: 'differences' };

  return CORRECTED.has(code) ? BLANK_CORRECTION : null;
}

/** `category` is of list 5305. */
export function taxTypeOf(category: string | null, isVat: boolean): TaxType {
  if (category === 'L') return 'igic';
  if (category === 'M') return 'ipsi';

  return isVat ? 'vat' : 'other';
}

/** From list 4461. */
const PAYMENT_METHODS: [PaymentMethod, Set<string | null>][] = [
  ['transfer', codes('30 31 42 58')],
  ['direct_debit', codes('49 59')],
  ['card', codes('48 54 55')],
  ['cash', codes('10')],
  ['cheque', codes('20 23 25 26')],
];

export function paymentMethodOf(code: string | null): PaymentMethod | null {
  return code === null ? null : (PAYMENT_METHODS.find(([, list]) => list.has(code))?.[0] ?? 'other');
}
