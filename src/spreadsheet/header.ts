import { holdsData, isBlank, tidy } from './cells.js';

export interface ColumnRule {
  /**
   * Accepted headings, ignoring case, accents, spaces and punctuation. Error messages suggest the first two, and an
   * export writes them: Spanish, then English.
   */
  headers: string[];
  required?: boolean;
  /** Columns that stand in for a required one, in the header and in each row. */
  orElse?: string[];
  /**
   * A file may have such a column for purposes of its own, so it never spoils one that the other columns make sense of.
   * It only breaks ties between headers, the first of several is read, and the caller judges its cells.
   */
  incidental?: boolean;
}

/** One way to split a file's first rows into cells. */
export interface Reading {
  /** Null for a workbook. */
  delimiter: string | null;
  records: string[][];
}

export interface Header<Column extends string> {
  delimiter: string | null;
  /** Counted from 1. It is 0 if the data starts in the first row. */
  row: number;
  cells: string[];
  /** For each cell, the known column that it names, if any. */
  columns: (Column | undefined)[];
  /** Why this row may not be the header. It will do for a preview, but not for an import. */
  doubt?: string;
}

/** Titles and notes may take up the rows above the header. */
export const LAST_HEADER_ROW = 50;

/** A tax id or a Device ID, which no heading has. */
const LOOKS_LIKE_DATA = /\d{6}|[A-Z2-7]{7}(?:-[A-Z2-7]{7}){7}/;

/**
 * The header is `statedRow`, or else the row that names the most known columns. Ties go to the most incidental ones,
 * then to the earliest row, then to the most cells, then to the first of `readings`.
 */
export function findHeader<Column extends string>(
  readings: Reading[],
  rules: Record<Column, ColumnRule>,
  statedRow: number | undefined,
): Header<Column> {
  const names = Object.keys(rules) as Column[];
  const columnOf = new Map(names.flatMap((name) => rules[name].headers.map((each) => [fold(each), name] as const)));

  const candidates = readings
    .flatMap(({ delimiter, records }) => records.map((cells, index) => ({ delimiter, row: index + 1, cells })))
    .filter(({ row }) => row === (statedRow ?? row))
    .map((each) => ({
      ...each,
      columns: each.cells
        .map((cell) => columnOf.get(fold(cell)) ?? columnOf.get(fold(withoutRemark(cell))))
        .map((name, index, all) => (name && rules[name].incidental && all.indexOf(name) < index ? undefined : name)),
    }));

  const most = Math.max(0, ...candidates.map((each) => weightOf(each, rules)));
  const best = candidates
    .filter((each) => weightOf(each, rules) === most)
    .sort((one, other) => one.row - other.row || other.cells.length - one.cells.length);
  const [header] = best;

  if (header !== undefined && most > 0) return { ...header, doubt: rivalry(header, best) };

  return { ...guessHeader(readings, statedRow), doubt: statedRow === undefined ? noHeader(rules) : undefined };
}

/** A report repeats its header on each page. */
export function repeatsHeader(cells: string[], header: Header<string>): boolean {
  return header.row > 0 && header.cells.every((cell, index) => cell.trim() === (cells[index] ?? '').trim());
}

/** What to call a column in a message. */
export function headingOf({ cells }: Header<string>, index: number): string {
  return tidy(cells[index] ?? '') || `column ${index + 1}`;
}

export function isAmong(headings: string[], heading: string): boolean {
  return headings.map(fold).includes(fold(withoutRemark(heading)));
}

export function suggestedHeadings({ headers }: ColumnRule): string {
  return `"${headers.slice(0, 2).join('" or "')}"`;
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

/** All incidental columns together weigh less than one other. */
function weightOf<Column extends string>({ columns }: Header<Column>, rules: Record<Column, ColumnRule>): number {
  const known = [...new Set(columns)].filter((column) => column !== undefined);

  return known.reduce((sum, column) => sum + (rules[column].incidental ? 1 : Object.keys(rules).length), 0);
}

/** When no heading is known: the reading that gives the most columns, and its first row that is as full as most are. */
function guessHeader(readings: Reading[], statedRow: number | undefined): Header<never> {
  const widthOf = ({ records }: Reading): number =>
    statedRow ? (records[statedRow - 1]?.length ?? 0) : median(records.filter(holdsData).map(({ length }) => length));
  const fullnessOf = (cells: string[]): number => cells.filter((cell) => !isBlank(cell)).length;

  const reading = readings.reduce((widest, each) => (widthOf(each) > widthOf(widest) ? each : widest));
  const { delimiter, records } = reading;

  const usual = median(records.filter(holdsData).map(fullnessOf));
  const first = records.findIndex((cells) => holdsData(cells) && fullnessOf(cells) >= usual);
  const row = statedRow ?? (records[first]?.some((cell) => LOOKS_LIKE_DATA.test(cell)) ? first : first + 1);
  const cells = records[row - 1] ?? Array.from({ length: widthOf(reading) }, () => '');

  return { delimiter, row, cells, columns: cells.map(() => undefined) };
}

function median(numbers: number[]): number {
  return numbers.toSorted((one, other) => one - other)[Math.floor(numbers.length / 2)] ?? 0;
}

function rivalry(header: Header<string>, best: Header<string>[]): string | undefined {
  const rival = best.find(
    ({ delimiter, row, cells }) =>
      row !== header.row &&
      (delimiter === header.delimiter ? !repeatsHeader(cells, header) : cells.length > header.cells.length),
  );

  return rival && `Rows ${header.row} and ${rival.row} could both be the header. Delete the one that is not.`;
}

function noHeader(rules: Record<string, ColumnRule>): string {
  const all = Object.values(rules);
  const required = all.filter((rule) => rule.required === true);
  const wanted = (required.length > 0 ? required : all).map(suggestedHeadings).join(', and ');

  return (
    `None of the first ${LAST_HEADER_ROW} rows is a header. Add a row above the data that names the columns, ` +
    `with ${wanted}, separated by semicolons, commas or tabs.`
  );
}
