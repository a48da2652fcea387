import {
  type Amount,
  type Decimal,
  isNegative,
  isWhole,
  isWithin,
  isZero,
  negate,
  percentOf,
  sum,
  sumOfAny,
} from './decimal.js';
import type { Adjustment, Figure, Mismatch, TaxRow, Totals } from './parts.js';
import { present } from './text.js';

/** A figure, and the terms that should add up to it. With no terms, or an unknown one, nothing is judged. */
export interface Equation {
  figure: Figure;
  stated: Amount;
  terms: Amount[];
  /** Terms that some programs include and others do not. Any choice of them may make the equation hold. */
  optionalTerms?: Amount[];
  /** How many rounded amounts lie behind the two sides, if more than the terms. */
  roundings?: number;
  /** A difference that the format's own rules allow, if rounding allows less. */
  leeway?: Decimal;
  rate?: Amount;
}

/** In thousandths, the step to which a currency's amounts are commonly rounded. For the others it is a cent. */
const ROUNDING_STEPS = new Map([
  ['CHF', 50],
  ...'CLP COP HUF IDR ISK JPY KRW PYG TWD VND XAF XOF'.split(' ').map((currency) => [currency, 1000] as const),
]);

/** The validators of EN 16931 let a row's tax differ from its base and rate by less than one unit of the currency. */
const UNDER_ONE_UNIT = '0.99';

export function mismatchesOf(equations: Equation[], currency: string | null): Mismatch[] {
  const step = ROUNDING_STEPS.get(currency ?? '') ?? 10;
  const mismatches: Mismatch[] = [];

  for (const { figure, stated, terms, optionalTerms = [], roundings = 0, leeway = '0', rate = null } of equations) {
    const computed = stated === null ? null : sumOfAny(terms);
    if (stated === null || computed === null || stated === computed) continue;

    // Each rounding may be off by half a step, and the figure itself by a whole one.
    const tolerance = `${step * 10 + step * 5 * Math.max(terms.length, roundings)}e-4`;
    const holds = (value: Decimal): boolean => isWithin(tolerance, stated, value) || isWithin(leeway, stated, value);

    if (!withAnyOf(optionalTerms, computed).some(holds)) mismatches.push({ figure, stated, computed, rate });
  }

  return mismatches;
}

function withAnyOf(terms: Amount[], value: Decimal): Decimal[] {
  const values = [value];

  for (const term of terms) {
    if (term !== null && !isZero(term)) values.push(...values.map((each) => sum([each, term])));
  }

  return values;
}

/**
 * Many programs round each line's tax, so a row may be further off the more lines there are. A row may name a rate and
 * charge nothing, as under a reverse charge.
 */
export function rowEquations(rows: TaxRow[], lineCount: number): Equation[] {
  return rows
    .filter(({ type, amount }) => type !== 'other' && !isZero(amount))
    .map(({ rate, base, amount }) => ({
      figure: 'tax_row',
      stated: amount,
      terms: [percentOf(base, rate)],
      roundings: lineCount,
      leeway: UNDER_ONE_UNIT,
      rate,
    }));
}

export function amountsOf(rows: { amount: Amount }[]): Amount[] {
  return rows.map(({ amount }) => amount);
}

/** The figures from which an invoice gets to its net amount. */
export interface NetParts {
  lineAmounts: Amount[];
  adjustments: Adjustment[];
  totals: Totals;
}

/** The lines, less discounts, plus charges. A stated total of each is preferred to adding them up. */
export function netTermsOf({ lineAmounts, adjustments, totals }: NetParts): Amount[] {
  return [
    totals.lines ?? sumOfAny(lineAmounts),
    negate(totals.discounts ?? sum(adjustmentAmounts(adjustments, 'discount'))),
    totals.charges ?? sum(adjustmentAmounts(adjustments, 'charge')),
  ];
}

export function netEquations(parts: NetParts, net: Amount): Equation[] {
  const { lineAmounts, adjustments, totals } = parts;

  return [
    { figure: 'lines', stated: totals.lines, terms: lineAmounts },
    adjustmentEquation('discounts', totals.discounts, adjustmentAmounts(adjustments, 'discount')),
    adjustmentEquation('charges', totals.charges, adjustmentAmounts(adjustments, 'charge')),
    { figure: 'net', stated: net, terms: netTermsOf(parts), roundings: lineAmounts.length },
  ];
}

/** Programs disagree on the sign of a single discount, so only the size of their sum is compared. */
function adjustmentEquation(figure: Figure, stated: Amount, amounts: Amount[]): Equation {
  const isOpposite = isNegative(stated) !== isNegative(sum(amounts));

  return { figure, stated, terms: isOpposite ? amounts.map((amount) => negate(amount)) : amounts };
}

function adjustmentAmounts(adjustments: Adjustment[], type: Adjustment['type']): Amount[] {
  return amountsOf(adjustments.filter((adjustment) => adjustment.type === type));
}

export interface Figures extends NetParts {
  net: Amount;
  tax: Amount;
  withheld: Amount;
  total: Amount;
  taxes: TaxRow[];
}

/** How tax, the total and the amount payable follow from `net` in the three syntaxes of EN 16931. */
export function taxEquations({ net, tax, withheld, total, taxes, totals, lineAmounts }: Figures): Equation[] {
  const optionalTerms = [totals.rounding, negate(withheld)];

  return [
    ...rowEquations(taxes, lineAmounts.length),
    { figure: 'tax', stated: tax, terms: amountsOf(taxes), roundings: lineAmounts.length + taxes.length },
    { figure: 'total', stated: total, terms: [net, tax], optionalTerms },
    payableEquation(total ?? sum([net, tax]), totals, optionalTerms),
  ];
}

/** An invoice that is settled already may ask for nothing without saying why, and cash is rounded to whole units. */
export function payableEquation(total: Amount, totals: Totals, optionalTerms: Amount[]): Equation {
  const { payable, prepaid, retained, expenses } = totals;

  return {
    figure: 'payable',
    stated: isZero(payable) ? null : payable,
    terms: [total, ...present([negate(prepaid), negate(retained), expenses])],
    optionalTerms,
    leeway: isWhole(payable) ? '0.5' : '0',
  };
}

/** Under EN 16931 all of `net` is in exactly one VAT row. Other rules let charges go untaxed, or taxes share a base. */
export function basesEquation({ net, taxes, lineAmounts }: Figures): Equation {
  const terms = taxes.some(({ type }) => type === 'other') ? [] : taxes.map(({ base }) => base);

  return { figure: 'bases', stated: net, terms, roundings: lineAmounts.length + taxes.length };
}
