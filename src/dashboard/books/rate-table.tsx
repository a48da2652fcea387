import type { ReactNode } from 'react';
import { groupBy } from '../../base/group-by.js';
import { isZero, sum } from '../../invoice/model/decimal.js';
import { amountAsTyped, formatMoney } from '../formats/numbers.js';
import { SheetTable } from '../invoice/sheet-table.js';
import { books } from '../texts/books/books.js';
import type { Book } from '../texts/books/doubts.js';

export const SIDES = ['issued', 'received'] as const;
export const AMOUNTS = ['base', 'tax', 'surcharge', 'deductible', 'selfCharged'] as const;

export type Total = Book['totals'][number];
type Amounts = Partial<Record<(typeof AMOUNTS)[number] | 'rate', string | null>>;

export function euros(amount: string): string {
  return formatMoney(amount, 'EUR');
}

export function rateName(rate: string | null | undefined): string {
  return rate ? `${amountAsTyped(String(Number(rate)))}\u00a0%` : books.noRate;
}

export function addUp(rows: Amounts[], name: (typeof AMOUNTS)[number]): string {
  return sum(['0', ...rows.map((row) => row[name] ?? '0')]);
}

export function FiguresTable({
  title,
  headings,
  rows,
}: {
  title: string;
  headings: string[];
  rows: string[][];
}): ReactNode {
  return (
    <div className="sheet figures-table">
      <SheetTable
        title={title}
        table={{ type: 'table', headings, rows: rows.map((cells) => ({ cells, details: [] })) }}
      />
    </div>
  );
}

/** One book's amounts by rate, the highest first, with their total. */
export function RateTable({ title, side, rows }: { title: string; side: Total['side']; rows: Amounts[] }): ReactNode {
  const isShown = { base: true, tax: true, surcharge: false, deductible: side === 'received', selfCharged: false };
  const names = AMOUNTS.filter((name) => isShown[name] || rows.some((row) => !isZero(row[name] ?? '0')));
  const highestFirst = rows.toSorted((first, second) => Number(second.rate ?? -1) - Number(first.rate ?? -1));
  const byRate = [...groupBy(highestFirst, ({ rate }) => rateName(rate)), [books.total, rows] as const];

  return (
    <div className="with-total">
      <FiguresTable
        title={title}
        headings={[books.rate, ...names.map((name) => books[name])]}
        rows={byRate.map(([label, own]) => [label, ...names.map((name) => euros(addUp(own, name)))])}
      />
    </div>
  );
}

export function RateTotals({ totals }: { totals: Total[] }): ReactNode {
  if (totals.length === 0) return <p className="muted">{books.noRows}</p>;

  return SIDES.map((side) => {
    const rows = totals.filter((total) => total.side === side);

    return (
      rows.length > 0 && (
        <div key={side}>
          <h3>{books.invoicesOf[side]}</h3>
          <RateTable title={books.invoicesOf[side]} side={side} rows={rows} />
        </div>
      )
    );
  });
}
