// Negates every amount of a credit that is written in positive amounts. Rates and quantities keep their signs.
import { negate } from './decimal.js';
import type { Adjustment, Line, Mismatch, TaxRow, Totals, Withholding } from './parts.js';
import type { Head } from './stated.js';

export function negateHead(head: Head): Head {
  return {
    ...head,
    net: negate(head.net),
    tax: negate(head.tax),
    withheld: negate(head.withheld),
    totals: negateTotals(head.totals),
    adjustments: head.adjustments.map(negateAdjustment),
    taxes: head.taxes.map(negateRow),
    withholdings: head.withholdings.map(negateRow),
    instalments: head.instalments.map((instalment) => ({ ...instalment, amount: negate(instalment.amount) })),
  };
}

export function negateLine(line: Line): Line {
  return {
    ...line,
    unitPrice: negate(line.unitPrice),
    adjustments: line.adjustments.map(negateAdjustment),
    net: negate(line.net),
  };
}

export function negateMismatch(mismatch: Mismatch): Mismatch {
  return { ...mismatch, stated: negate(mismatch.stated), computed: negate(mismatch.computed) };
}

function negateTotals(totals: Totals): Totals {
  return {
    lines: negate(totals.lines),
    discounts: negate(totals.discounts),
    charges: negate(totals.charges),
    prepaid: negate(totals.prepaid),
    rounding: negate(totals.rounding),
    expenses: negate(totals.expenses),
    retained: negate(totals.retained),
    payable: negate(totals.payable),
  };
}

function negateAdjustment(adjustment: Adjustment): Adjustment {
  return { ...adjustment, amount: negate(adjustment.amount) };
}

function negateRow<Row extends TaxRow | Withholding>(row: Row): Row {
  return { ...row, base: negate(row.base), amount: negate(row.amount) };
}
