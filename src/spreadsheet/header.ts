import { SpreadsheetError } from './error.js';
import { parseRecords } from './records.js';

export interface ColumnRule {
  /** Accepted headings, ignoring case, accents, spaces and punctuation. Error messages suggest the first two. */
  headers: string[];
  required?: boolean;
}

export interface Header<Column extends string> {
  delimiter: string;
  /** Counted from 1. */
  row: number;
  cells: string[];
  /** For each cell, the known column that it names, if any. */
  columns: (Column | undefined)[];
}

/** Titles and notes may take up the rows above the header. */
export const LAST_HEADER_ROW = 50;

/** Tries each delimiter on the first rows. The header is the row that names the most known columns. */
export function findHeader<Column extends string>(
  text: string,
  delimiters: string[],
  rules: Record<Column, ColumnRule>,
): Header<Column> {
  const names = Object.keys(rules) as Column[];
  const columnOf = new Map(names.flatMap((name) => rules[name].headers.map((each) => [fold(each), name] as const)));
  const parsings = delimiters.map((delimiter) => ({ delimiter, ...parseRecords(text, delimiter, LAST_HEADER_ROW) }));

  const candidates = parsings.flatMap(({ delimiter, records }) =>
    records.map((cells, index) => {
      const columns = cells.map((cell) => columnOf.get(fold(cell)) ?? columnOf.get(fold(withoutRemark(cell))));

      return { delimiter, row: index + 1, cells, columns };
    }),
  );

  const most = Math.max(0, ...candidates.map(countColumns));
  const best = candidates.filter((each) => countColumns(each) === most).sort(byPreference(text));
  const [header] = best;

  if (header === undefined || most === 0) {
    throw parsings.find(({ failure }) => failure !== null)?.failure ?? noHeader(rules);
  }

  checkUnrivalled(header, best);
  for (const name of names) checkColumn(header, name, rules[name]);

  return header;
}

/** A report repeats its header on each page. */
export function repeatsHeader(cells: string[], header: Header<string>): boolean {
  return header.cells.every((cell, index) => cell.trim() === (cells[index] ?? '').trim());
}

function fold(header: string): string {
  return header
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** Drops a closing remark in brackets, as in "NIF (obligatorio)". */
function withoutRemark(header: string): string {
  return header.replace(/\([^()]*\)\s*$/, '');
}

function countColumns({ columns }: Header<string>): number {
  return new Set(columns.filter((column) => column !== undefined)).size;
}

/**
 * Breaks ties: the earliest row, then the most cells, then a delimiter that the text lacks. The last rule is for a file
 * of one column, whose header fits any delimiter: it keeps "Acme, S.L." in one cell.
 */
function byPreference(text: string): (one: Header<string>, other: Header<string>) => number {
  return (one, other) =>
    one.row - other.row ||
    other.cells.length - one.cells.length ||
    Number(text.includes(one.delimiter)) - Number(text.includes(other.delimiter));
}

function checkUnrivalled(header: Header<string>, best: Header<string>[]): void {
  const rival = best.find(
    ({ delimiter, row, cells }) =>
      row !== header.row &&
      (delimiter === header.delimiter ? !repeatsHeader(cells, header) : cells.length > header.cells.length),
  );

  if (rival === undefined) return;

  throw new SpreadsheetError(
    `Rows ${header.row} and ${rival.row} could both be the header. Delete the one that is not.`,
  );
}

function checkColumn({ row, cells, columns }: Header<string>, name: string, rule: ColumnRule): void {
  const found = cells.filter((_, index) => columns[index] === name).map((cell) => cell.trim());

  if (found.length > 1) {
    throw new SpreadsheetError(`In row ${row}, ${quoted(found, 'and')} mean the same. Rename or delete all but one.`);
  }

  if (found.length === 0 && rule.required === true) {
    throw new SpreadsheetError(`The header in row ${row} lacks a column. Add or rename one as ${suggestion(rule)}.`);
  }
}

function noHeader(rules: Record<string, ColumnRule>): SpreadsheetError {
  const all = Object.values(rules);
  const required = all.filter((rule) => rule.required === true);
  const wanted = (required.length > 0 ? required : all).map(suggestion).join(', and ');

  return new SpreadsheetError(
    `None of the first ${LAST_HEADER_ROW} rows is a header. Add a row above the data that names the columns, ` +
      `with ${wanted}, separated by semicolons, commas or tabs.`,
  );
}

function suggestion({ headers }: ColumnRule): string {
  return quoted(headers.slice(0, 2), 'or');
}

function quoted(texts: string[], conjunction: string): string {
  return texts.map((text) => `"${text}"`).join(` ${conjunction} `);
}
