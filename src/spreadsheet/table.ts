import { holdsData, isBlank } from './cells.js';
import { decodeText } from './decode.js';
import { SpreadsheetError } from './error.js';
import { findHeader, LAST_HEADER_ROW, repeatsHeader, type ColumnRule, type Header } from './header.js';
import { parseRecords, withoutEmptyEnd } from './records.js';

export interface TableOptions<Column extends string> {
  rules: Record<Column, ColumnRule>;
  /** Not counting titles, the header and empty rows. */
  maxRows: number;
  /** For a file with no byte-order mark that is neither Unicode nor Windows-1252. */
  charset?: string | undefined;
  /** A workbook's sheet, counted from 1. The default is the first with a header, or else the first with anything. */
  sheet?: number | undefined;
  /** 0 if the file has no header. */
  headerRow?: number | undefined;
}

/** A file's cells, whatever its format, before their meaning is settled. */
export interface Table<Column extends string> {
  header: Header<Column>;
  /** The rows below the header that hold data, with their numbers. */
  body: { row: number; cells: string[] }[];
  encoding: string;
  /** The names of a workbook's sheets, and the number of the one that was read. CSV has none. */
  sheets: string[];
  sheet: number | null;
}

type Grid<Column extends string> = Omit<Table<Column>, 'body'> & { records: string[][] };

const DELIMITERS = [';', ',', '\t', '|'];

/** A first line like `sep=;` names the delimiter. Excel hides that line, so it does not count in row numbers. */
const SEPARATOR_LINE = /^"?sep=([^"\r\n])"?[;, \t]*(?:\r\n|\r|\n)/i;

/** Empty rows cost time to parse too. A file may have this many, plus one for each of `maxRows`. */
const SPARE_EMPTY_ROWS = 1000;

const MAX_COLUMNS = 16_384;

export function isWorkbook(bytes: Buffer): boolean {
  return bytes.toString('latin1', 0, 4) === 'PK\x03\x04';
}

/** Opens CSV or .xlsx. A problem with the whole file throws a `SpreadsheetError`. */
export async function openTable<Column extends string>(
  bytes: Buffer,
  options: TableOptions<Column>,
): Promise<Table<Column>> {
  const { maxRows } = options;
  const lastRow = LAST_HEADER_ROW + 2 * maxRows + SPARE_EMPTY_ROWS;
  const { records, ...grid } = isWorkbook(bytes)
    ? await gridOfWorkbook(bytes, options)
    : gridOfCsv(bytes, options, lastRow + 1);

  if (grid.header.cells.length > MAX_COLUMNS) {
    throw new SpreadsheetError('too_large', `The file has more than ${MAX_COLUMNS} columns. Delete the unused ones.`);
  }

  const body: Table<Column>['body'] = [];

  for (const [index, cells] of records.entries()) {
    const row = index + 1;

    if (row > lastRow) {
      throw new SpreadsheetError('too_many_rows', `The file goes on past row ${lastRow}. Delete its empty rows.`);
    }

    if (row <= grid.header.row || !holdsData(cells) || repeatsHeader(cells, grid.header)) continue;

    if (body.push({ row, cells }) > maxRows) {
      const message = `The file has more than ${maxRows} rows of data. Split it before row ${row}.`;

      throw new SpreadsheetError('too_many_rows', message);
    }
  }

  return { ...grid, body };
}

function gridOfCsv<Column extends string>(bytes: Buffer, options: TableOptions<Column>, count: number): Grid<Column> {
  const { text: whole, encoding } = decodeText(bytes, options.charset);

  const [separatorLine = '', stated] = SEPARATOR_LINE.exec(whole) ?? [];
  const text = withoutEmptyEnd(whole.slice(separatorLine.length));
  if (isBlank(text)) throw emptyFile();

  // The header of a single column fits any delimiter. One that the text lacks comes first, to keep "Acme, S.L." whole.
  const readings = (stated === undefined ? DELIMITERS : [stated])
    .toSorted((one, other) => Number(text.includes(one)) - Number(text.includes(other)))
    .map((delimiter) => ({ delimiter, records: parseRecords(text, delimiter, LAST_HEADER_ROW).records }));

  const header = findHeader(readings, options.rules, options.headerRow);
  const { records, failure } = parseRecords(text, header.delimiter ?? '', count);
  if (failure !== null) throw failure;

  return { header, records, encoding, sheets: [], sheet: null };
}

async function gridOfWorkbook<Column extends string>(
  bytes: Buffer,
  { rules, sheet: wanted, headerRow }: TableOptions<Column>,
): Promise<Grid<Column>> {
  const { readWorkbook } = await import('./workbook.js');
  const worksheets = await readWorkbook(bytes);
  const sheets = worksheets.map(({ name }) => name);

  if (wanted !== undefined && wanted > sheets.length) {
    throw new SpreadsheetError('format', `There is no sheet ${wanted}: the workbook has ${sheets.length}.`);
  }

  const grids = worksheets.flatMap(({ records }, index) => {
    const sheet = index + 1;
    if (sheet !== (wanted ?? sheet) || !records.some(holdsData)) return [];

    const header = findHeader([{ delimiter: null, records: records.slice(0, LAST_HEADER_ROW) }], rules, headerRow);

    return [{ header, records, encoding: 'xlsx', sheets, sheet }];
  });

  const grid =
    grids.find(({ header }) => header.columns.some((column) => column && !rules[column].incidental)) ??
    grids.find(({ header }) => header.columns.some(Boolean)) ??
    grids.at(0);
  if (!grid) throw emptyFile();

  return grid;
}

function emptyFile(): SpreadsheetError {
  return new SpreadsheetError('empty', 'The file is empty. It needs a header row, and the data below it.');
}
