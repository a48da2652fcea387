// What every exported CSV is made of: columns with a heading in each language, and their cells.
import type { Readable } from 'node:stream';
import type { TimeZone } from '../../base/calendar/time-zone.js';
import type { Side } from '../../books/choices.js';
import { DECIMAL } from '../../queue/documents/invoice-rows.js';
import { writeCsv, type Cell } from '../../spreadsheet/write.js';
import { WORDS } from './words.js';

export type Locale = 'es' | 'en';

/** Whom an export is written for. */
export interface Reader {
  locale: Locale;
  zone: TimeZone;
}

export type SheetColumn<Row extends unknown[]> = [
  english: string,
  spanish: string,
  cell: (...row: Row) => Cell | Word | undefined,
];

export interface Word {
  words: (keyof typeof WORDS | undefined)[];
}

export const word = (...words: Word['words']): Word => ({ words });
export const date = (text?: string | null): Cell => (text ? { date: text } : null);
export const time = (text: string | null, zone: TimeZone): Cell => (text ? { time: text, zone } : null);
export const amount = (text: string | null = null): Cell =>
  text !== null && DECIMAL.test(text) ? { number: text } : text;
export const sideWord = (side: Side | null): Word => (side ? word(side === 'issued' ? 'sale' : 'purchase') : word());

export function writeSheet<Row extends unknown[]>(
  locale: Locale,
  columns: SheetColumn<Row>[],
  rows: Iterable<Row> | AsyncIterable<Row>,
): Readable {
  const language = locale === 'en' ? 0 : 1;

  const shown = (value: Cell | Word = null): Cell =>
    typeof value === 'object' && value !== null && 'words' in value
      ? value.words.flatMap((key) => (key ? WORDS[key][language] : [])).join(', ')
      : value;

  async function* cells(): AsyncGenerator<Cell[]> {
    for await (const row of rows) yield columns.map(([, , cell]) => shown(cell(...row)));
  }

  return writeCsv(
    locale,
    columns.map((column) => column[language]),
    cells(),
  );
}
