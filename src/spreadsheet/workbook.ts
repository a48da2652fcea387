// read-excel-file has no limits of its own: it unpacks whatever it is given, and fills in every cell up to the farthest
// that has a value. So we unpack the workbook first, measure it, and hand the library a copy of what we measured.
import { buffer, text } from 'node:stream/consumers';
import readExcelFile from 'read-excel-file/node';
import { fromBufferPromise, type Entry } from 'yauzl';
import { ZipFile } from 'yazl';
import { LIMITS } from '../base/limits.js';
import { SpreadsheetError } from './error.js';

export interface Worksheet {
  name: string;
  /** One for each row from the first, with every cell as text. */
  records: string[][];
}

const { unpackedBytes: MAX_BYTES, cells: MAX_CELLS, sheets: MAX_SHEETS, files: MAX_FILES } = LIMITS.workbook;

const INDEX_PART = 'xl/workbook.xml';
const NEEDED_PART = /^xl\/(?!calcChain|charts|drawings|externalLinks|pivot|theme).*\.xml(?:\.rels)?$/;

const SHEET = /<(?:[^\s<>:]+:)?sheet\s/g;
const EMPTY_CELL = /<((?:\w+:)?c)\s[^<>]*(?:\/>|><\/\1>)/g;
const EMPTY_ROW = /<((?:\w+:)?row)\s[^<>]*(?:\/>|>\s*<\/\1>)/g;
const ADDRESS = /\br\s*=\s*(?:"([^"]*)|'([^']*))/g;
const ERROR_CELL = /(?<=\st=["'])e(?=["'][^<>]{0,200}>)/g;

export async function readWorkbook(bytes: Buffer): Promise<Worksheet[]> {
  try {
    return asText(await readExcelFile(await repack(await unpack(bytes)), { trim: false }));
  } catch (cause) {
    if (cause instanceof SpreadsheetError) throw cause;

    const message = 'The file is not an .xlsx workbook, or is damaged. Open it, and save it as .xlsx or "CSV UTF-8".';

    throw new SpreadsheetError('format', message, { cause });
  }
}

/** yauzl fails on a file that unpacks to more than it declares, so the declared sizes can be trusted. */
async function unpack(bytes: Buffer): Promise<Map<string, string>> {
  const zip = await fromBufferPromise(bytes);
  if (zip.entryCount > MAX_FILES) throw tooLarge(`holds more than ${MAX_FILES} files`);

  const entries: Entry[] = [];
  for await (const entry of zip.eachEntry()) if (NEEDED_PART.test(entry.fileName)) entries.push(entry);

  const size = entries.reduce((sum, { uncompressedSize }) => sum + uncompressedSize, 0);
  if (size > MAX_BYTES) throw tooLarge(`unpacks to more than ${MAX_BYTES} bytes`);

  const parts = new Map<string, string>();
  for (const entry of entries) parts.set(entry.fileName, await text(await zip.openReadStreamPromise(entry)));

  return parts;
}

function repack(parts: Map<string, string>): Promise<Buffer> {
  if ((parts.get(INDEX_PART)?.match(SHEET)?.length ?? 0) > MAX_SHEETS) {
    throw tooLarge(`has more than ${MAX_SHEETS} sheets`);
  }

  const zip = new ZipFile();
  let cells = 0;

  for (const [name, xml] of parts) {
    const isSheet = /sheetData[\s>]/.test(xml);
    const kept = isSheet ? simplified(xml) : xml;

    if (isSheet) cells += spanOf(kept);
    if (cells > MAX_CELLS) throw tooManyCells();

    zip.addBuffer(Buffer.from(kept), name, { compress: false });
  }

  zip.end();

  return buffer(zip.outputStream);
}

/** Drops what is only formatted, and makes an error such as #N/A a text: the library would read it as an empty cell. */
function simplified(sheet: string): string {
  return sheet.replace(EMPTY_CELL, '').replace(EMPTY_ROW, '').replace(ERROR_CELL, 'str');
}

/** How many cells lie between A1 and the sheet's last row and column. */
function spanOf(sheet: string): number {
  let [rows, columns] = [0, 1];

  for (const [, doubleQuoted, singleQuoted] of sheet.matchAll(ADDRESS)) {
    const address = doubleQuoted ?? singleQuoted ?? '';

    // This one is `xmlns:r`, which declares a namespace.
    if (address.endsWith('/relationships')) continue;

    const [, letters = '', digits] = /^([A-Z]{0,3})(\d+)$/.exec(address) ?? [];
    if (digits === undefined) throw new Error('A cell has an address that cannot be read.');

    const column = Array.from(letters).reduce((sum, letter) => sum * 26 + parseInt(letter, 36) - 9, 0);
    [rows, columns] = [Math.max(rows, Number(digits)), Math.max(columns, column)];
  }

  return rows * columns;
}

/** Cells can share a text, and sheets their cells, so what they add up to is counted again here. A chart has no data. */
function asText(sheets: { sheet: string; data?: unknown[][] }[]): Worksheet[] {
  let [cells, characters] = [0, 0];

  const counted = (cell: string): string => {
    if (++cells > MAX_CELLS) throw tooManyCells();
    if ((characters += cell.length) > MAX_BYTES) throw tooLarge(`holds more than ${MAX_BYTES} characters`);

    return cell;
  };

  return sheets.map(({ sheet, data = [] }) => ({
    name: sheet,
    records: data.map((row) => row.map((value) => counted(textOf(value)))),
  }));
}

function textOf(value: unknown): string {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? '###' : value.toISOString().replace(/T.*/, '');
  if (typeof value === 'string') return value.toWellFormed();

  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : '';
}

function tooManyCells(): SpreadsheetError {
  return tooLarge(`spans more than ${MAX_CELLS} cells`);
}

function tooLarge(what: string): SpreadsheetError {
  return new SpreadsheetError('too_large', `The workbook ${what}. Copy the rows to import into a new workbook.`);
}
