import Big from 'big.js';

/** An exact number: an optional `-`, digits, and optional decimals after a point. It keeps the decimals it was given. */
export type Decimal = string;

/** Null when the invoice does not state the number, or what it states is no number. */
export type Amount = Decimal | null;

const USUAL = /^-?(?:0|[1-9]\d{0,17})(?:\.\d{1,30})?$/;

/** Also a plus sign, leading zeros, a decimal comma, and the exponent that Java gives a large `double`. */
const UNUSUAL = /^(?<sign>[+-]?)(?=[.,]?\d)(?<whole>\d{0,40})(?:[.,](?<decimals>\d{0,30}))?(?<exponent>e[+-]?\d\d?)?$/i;

/** `1,210` may be a thousand or one. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2},\d{3}$/;
const ZERO = /^-?[0.]+$/;

export function readDecimal(text: string | null): Amount {
  if (text === null) return null;
  if (USUAL.test(text)) return isZero(text) ? absolute(text) : text;

  const { sign, whole, decimals = '', exponent = '' } = UNUSUAL.exec(text)?.groups ?? {};
  if (whole === undefined || AMBIGUOUS.test(text)) return null;

  const value = new Big(`${sign === '-' ? '-' : ''}0${whole}.${decimals}0${exponent}`);
  const written = exponent === '' ? value.toFixed(decimals.length) : value.toFixed();

  return USUAL.test(written) ? written : null;
}

export function isZero(amount: Amount): boolean {
  return amount !== null && ZERO.test(amount);
}

export function isWhole(amount: Amount): boolean {
  return amount !== null && !/\.\d*[1-9]/.test(amount);
}

export function isNegative(amount: Amount): boolean {
  return amount?.startsWith('-') ?? false;
}

export function absolute(value: Decimal): Decimal {
  return isNegative(value) ? value.slice(1) : value;
}

export function negate(value: Decimal): Decimal;
export function negate(amount: Amount): Amount;
export function negate(amount: Amount): Amount {
  if (amount === null) return null;

  return isNegative(amount) || isZero(amount) ? absolute(amount) : `-${amount}`;
}

/** Null if any term is: an unknown amount is not zero. The sum has as many decimals as its most exact term. */
export function sum(terms: readonly Decimal[]): Decimal;
export function sum(terms: readonly Amount[]): Amount;
export function sum(terms: readonly Amount[]): Amount {
  let total = new Big(0);
  let places = 0;

  for (const term of terms) {
    if (term === null) return null;
    if (term !== '0') total = total.plus(term);
    places = Math.max(places, placesOf(term));
  }

  return total.toFixed(places);
}

/** As `sum`, but null for no terms too. */
export function sumOfAny(terms: readonly Amount[]): Amount {
  return terms.length === 0 ? null : sum(terms);
}

export function subtract(amount: Amount, other: Amount): Amount {
  return sum([amount, negate(other)]);
}

/** Exact, with at least two decimals. */
export function multiply(amount: Amount, factor: Amount): Amount {
  if (amount === null || factor === null) return null;

  const product = new Big(amount).times(factor);

  return product.toFixed(Math.max(2, placesOf(product.toFixed())));
}

/** Rounded to cents. */
export function percentOf(base: Amount, rate: Amount): Amount {
  return base === null || rate === null ? null : inCents(new Big(base).times(rate).times('0.01'));
}

/** The tax that an amount includes at this rate, rounded to cents. */
export function taxIncludedIn(gross: Amount, rate: Amount): Amount {
  if (gross === null || rate === null || isNegative(rate)) return null;

  return inCents(new Big(gross).times(rate).div(new Big(rate).plus(100)));
}

export function isWithin(tolerance: Decimal, one: Decimal, other: Decimal): boolean {
  return one === other || new Big(one).minus(other).abs().lte(tolerance);
}

/** Exact, with two decimals unless it needs more. */
export function money(value: Decimal): Decimal;
export function money(amount: Amount): Amount;
export function money(amount: Amount): Amount {
  return multiply(amount, '1');
}

export function inCents(value: Big): Decimal {
  return value.round(2, Big.roundHalfUp).toFixed(2);
}

function placesOf(value: Decimal): number {
  const point = value.indexOf('.');

  return point === -1 ? 0 : value.length - point - 1;
}
