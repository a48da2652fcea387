import { Readable } from 'node:stream';
import { stringify } from 'csv-stringify/sync';
import { TimeZone } from '../base/calendar/time-zone.js';
import { guardText } from './text-guard.js';

/** A number is a decimal string, a date is YYYY-MM-DD and a time is RFC 3339. A malformed value is written as text. */
export type Cell = string | null | { number: string } | { date: string } | { time: string; zone?: TimeZone };

export type Locale = keyof typeof CONVENTIONS;

const CONVENTIONS = {
  es: { delimiter: ';', decimalMark: ',' },
  en: { delimiter: ',', decimalMark: '.' },
};

/** Tells Excel that the file is UTF-8. A `sep=` line would make it ignore the mark. */
const BYTE_ORDER_MARK = '\ufeff';
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)$/;
const DATE = /^\d{4}-\d\d-\d\d$/;
const TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/i;
const ROWS_PER_CHUNK = 100;

/**
 * Pulls rows only as fast as the stream is read. An error in `rows` destroys the stream, and the reverse ends `rows`.
 */
export function writeCsv(locale: Locale, header: string[], rows: AsyncIterable<Cell[]>): Readable {
  return Readable.from(chunksOf(locale, header, rows), { objectMode: false });
}

async function* chunksOf(locale: Locale, header: string[], rows: AsyncIterable<Cell[]>): AsyncIterable<string> {
  const { delimiter, decimalMark } = CONVENTIONS[locale];

  // Every kind of line break needs quotes, but by itself the library quotes only the CRLF that it writes.
  const linesOf = (records: string[][]): string =>
    stringify(records, { delimiter, record_delimiter: 'windows', quoted_match: /[\r\n\t;]/ });

  let start = BYTE_ORDER_MARK + linesOf([header.map(guardText)]);
  let records: string[][] = [];

  for await (const row of rows) {
    if (records.push(row.map((cell) => formatCell(cell, decimalMark))) < ROWS_PER_CHUNK) continue;

    yield start + linesOf(records);
    start = '';
    records = [];
  }

  yield start + linesOf(records);
}

function formatCell(cell: Cell, decimalMark: string): string {
  if (cell === null) return '';
  if (typeof cell === 'string') return guardText(cell);
  if ('time' in cell) return formatTime(cell.time, cell.zone);

  // Excel reads this spelling of a date in every language.
  if ('date' in cell) return DATE.test(cell.date) ? cell.date : guardText(cell.date);

  return DECIMAL.test(cell.number) ? cell.number.replace('+', '').replace('.', decimalMark) : guardText(cell.number);
}

/** Writes the time as a clock shows it, with no `T` and no offset: Excel would treat either as text. */
function formatTime(text: string, zone = new TimeZone()): string {
  const time = new Date(text);
  if (!TIME.test(text) || Number.isNaN(time.getTime())) return guardText(text);

  return zone.clockAt(time);
}
