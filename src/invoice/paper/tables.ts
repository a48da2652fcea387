import { isZero, negate } from '../model/decimal.js';
import type { Adjustment, Instalment, Line, Period, TaxRow, Withholding } from '../model/parts.js';
import { phrase, tableOf, type TableBlock } from './blocks.js';
import { labelOf } from './labels.js';
import type { Wording } from './locale.js';

/** An IBAN goes in groups of four, as banks print it. */
export function accountText(account: string): string {
  return /^[A-Z]{2}\d{2}[A-Z\d]{11,30}$/.test(account) ? account.replace(/.{4}(?!$)/g, '$& ') : account;
}

export function periodText(period: Period | null, { date }: Wording): string | null {
  return period && `${date(period.from) ?? '…'} – ${date(period.to) ?? '…'}`;
}

function signedAmount({ type, amount }: Adjustment): string | null {
  return type === 'discount' ? negate(amount) : amount;
}

export function linesTable(lines: Line[], wording: Wording): TableBlock {
  const { labels, amount, quantity, percent } = wording;
  const { columns } = labels;

  const adjustmentText = (adjustment: Adjustment): string | null => {
    const { type, rate, reason } = adjustment;
    if (isZero(adjustment.amount)) return null;

    const name = phrase([labels.adjustments[type], percent(rate), reason && `(${reason})`]);

    return phrase([name, amount(signedAmount(adjustment))], ': ');
  };

  const rows = lines.map((line) => {
    const per = quantity(line.baseQuantity);
    const taxes = line.taxes.map(({ type, rate }) => phrase([labels.taxes[type], percent(rate)]));

    return {
      cells: [
        line.description,
        line.quantity && phrase([quantity(line.quantity), labelOf(labels.units, line.unit) ?? line.unit]),
        line.unitPrice && phrase([amount(line.unitPrice), per === '1' ? null : per], ' / '),
        phrase(taxes, '\n'),
        amount(line.net),
      ],
      details: [
        line.itemCode,
        ...line.notes,
        periodText(line.period, wording),
        ...line.adjustments.map(adjustmentText),
      ],
    };
  });

  return tableOf([columns.description, columns.quantity, columns.price, columns.tax, columns.amount], rows);
}

export function adjustmentsTable(adjustments: Adjustment[], { labels, amount, percent }: Wording): TableBlock {
  const { columns } = labels;

  const rows = adjustments.map((each) => ({
    cells: [labels.adjustments[each.type], percent(each.rate), amount(signedAmount(each))],
    details: [each.reason],
  }));

  return tableOf([columns.description, columns.rate, columns.amount], rows);
}

export function taxesTable(taxes: TaxRow[], { labels, amount, percent }: Wording): TableBlock {
  const { columns } = labels;

  const rows = taxes.map((row) => {
    const category = labelOf(labels.taxCategories, row.category);

    return {
      cells: [labels.taxes[row.type], amount(row.base), percent(row.rate), amount(row.amount)],
      details: [category && phrase([category, row.code && `(${row.code})`]), row.exemptionReason],
    };
  });

  return tableOf([columns.tax, columns.base, columns.rate, columns.amount], rows);
}

export function withholdingsTable(withholdings: Withholding[], { labels, amount, percent }: Wording): TableBlock {
  const { columns } = labels;

  const rows = withholdings.map((row) => ({
    cells: [labels.payment.withholding, amount(row.base), percent(row.rate), amount(row.amount)],
  }));

  return tableOf([columns.description, columns.base, columns.rate, columns.amount], rows);
}

export function instalmentsTable(instalments: Instalment[], { labels, amount, date }: Wording): TableBlock {
  const rows = instalments.map((row) => ({
    cells: [date(row.dueDate) ?? labels.parties.notStated, amount(row.amount)],
    details: [row.account && accountText(row.account)],
  }));

  return tableOf([labels.head.due, labels.columns.amount], rows);
}
