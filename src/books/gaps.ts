import type { Invoice } from '../invoice/invoice.js';

/** Missing numbers, from `first` to `last`, written as their neighbours are. */
export interface Gap {
  first: string;
  last: string;
  count: number;
}

interface Series {
  before: string;
  after: string;
  digits: number;
  numbers: number[];
}

/** Finds the numbers that are missing between those of each series. One need not start at 1, since it may go on from last year. */
export class GapFinder {
  readonly #series = new Map<string, Series>();

  /** The counter is the last run of digits that is not the invoice's year, so that 114/2026 and 2026-114 both have one. */
  add({ series, number, issueDate }: Pick<Invoice, 'series' | 'number' | 'issueDate'>): void {
    const runs = [...(number ?? '').matchAll(/\d+/g)];
    const year = issueDate?.slice(0, 4) ?? '';
    const isYear = (digits: string, at: number): boolean =>
      digits === year ||
      (digits === year.slice(2) && number?.[at - 1] === '/' && runs.length === 2 && runs[0]?.[0] !== year);
    const counter = runs.findLast((run) => !isYear(run[0], run.index)) ?? runs.at(-1);
    if (!counter || number === null || counter[0].length > 15) return;

    const before = `${series === null ? '' : `${series} `}${number.slice(0, counter.index)}`;
    const after = number.slice(counter.index + counter[0].length);
    const key = [before, after].map((part) => part.toUpperCase().replace(/[\s./-]/g, '')).join(' ');
    const known = this.#series.get(key) ?? { before, after, digits: counter[0].length, numbers: [] };

    known.numbers.push(Number(counter[0]));
    known.digits = Math.min(known.digits, counter[0].length);
    this.#series.set(key, known);
  }

  gaps(): Gap[] {
    return [...this.#series.values()].flatMap(({ before, after, digits, numbers }) =>
      gapsBetween(numbers, (value) => before + String(value).padStart(digits, '0') + after),
    );
  }
}

export function gapsBetween(numbers: number[], write: (value: number) => string = String): Gap[] {
  const sorted = numbers.toSorted((first, second) => first - second);

  return sorted.flatMap((value, rank) => {
    const count = (sorted[rank + 1] ?? value) - value - 1;

    return count > 0 ? { first: write(value + 1), last: write(value + count), count } : [];
  });
}
