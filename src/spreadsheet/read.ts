import { decodeText } from './decode.js';
import { SpreadsheetError } from './error.js';
import { findHeader, LAST_HEADER_ROW, repeatsHeader, type ColumnRule, type Header } from './header.js';
import { parseRecords, withoutEmptyEnd } from './records.js';
import { holdsData, isBlank, readRow, tidy, type Row } from './row.js';

export { SpreadsheetError };
export type { ColumnRule, Row };

export interface ReadOptions<Column extends string> {
  columns: Record<Column, ColumnRule>;
  /** Not counting titles, the header and empty rows. */
  maxRows: number;
  /** For a file with no byte-order mark that is neither Unicode nor Windows-1252. */
  charset?: string | undefined;
}

export interface Sheet<Column extends string> {
  rows: Row<Column>[];
  ignoredColumns: string[];
  encoding: string;
}

const DELIMITERS = [';', ',', '\t', '|'];

/** A first line like `sep=;` names the delimiter. Excel hides that line, so it does not count in row numbers. */
const SEPARATOR_LINE = /^"?sep=([^"\r\n])"?[;, \t]*(?:\r\n|\r|\n)/i;

/** Empty rows cost time to parse too. A file may have this many, plus one for each of `maxRows`. */
const SPARE_EMPTY_ROWS = 1000;

/** A problem in one row becomes that row's `error`. A problem with the whole file throws a `SpreadsheetError`. */
export function readCsv<Column extends string>(bytes: Buffer, options: ReadOptions<Column>): Sheet<Column> {
  const { columns, maxRows, charset } = options;
  const { text: whole, encoding } = decodeText(bytes, charset);

  const [separatorLine = '', stated] = SEPARATOR_LINE.exec(whole) ?? [];
  const text = withoutEmptyEnd(whole.slice(separatorLine.length));
  if (isBlank(text)) throw new SpreadsheetError('The file is empty. It needs a header row, and the data below it.');

  const header = findHeader(text, stated === undefined ? DELIMITERS : [stated], columns);
  const lastRow = LAST_HEADER_ROW + 2 * maxRows + SPARE_EMPTY_ROWS;
  const { records, failure } = parseRecords(text, header.delimiter, lastRow + 1);
  if (failure !== null) throw failure;

  const rows: Row<Column>[] = [];

  for (const [index, cells] of records.entries()) {
    const row = index + 1;
    if (row > lastRow) throw new SpreadsheetError(`The file goes on past row ${lastRow}. Delete its empty rows.`);
    if (row <= header.row || !holdsData(cells) || repeatsHeader(cells, header)) continue;

    if (rows.push(readRow(row, cells, header, columns)) > maxRows) {
      throw new SpreadsheetError(`The file has more than ${maxRows} rows of data. Split it before row ${row}.`);
    }
  }

  return { rows, ignoredColumns: ignoredColumns(header, records.slice(header.row)), encoding };
}

/** The headings of the columns that were not recognised. A column with data but no heading is listed by its number. */
function ignoredColumns({ cells, columns }: Header<string>, records: string[][]): string[] {
  const used = new Set(records.flatMap((record) => record.flatMap((cell, index) => (cell === '' ? [] : [index]))));

  return cells.flatMap((cell, index) => {
    if (columns[index] !== undefined) return [];
    if (!isBlank(cell)) return [tidy(cell)];

    return used.has(index) ? [`column ${index + 1}`] : [];
  });
}
