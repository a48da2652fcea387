import type { ColumnRule, Header } from './header.js';
import { unguardText } from './text-guard.js';

export interface Row<Column extends string> {
  /** The row number as a spreadsheet program shows it. */
  row: number;
  /** An empty cell has no entry. */
  values: Partial<Record<Column, string>>;
  error?: string;
}

const ROUNDED_NUMBER = /^\d(?:[.,]\d+)?E\+\d\d$/;
const TOTAL_LABEL = /^(?:(?:sub|grand )?total(?:es|s| general)?|suma)(?::? ?\d*)$/i;
const FORMULA_ERROR = /^#(?:N\/[AD]|[¡¿]?(?:REF|VALUE|VALOR|NAME|NOMBRE|NUM|DIV\/0)[!?]|#+)$/;

export function readRow<Column extends string>(
  row: number,
  cells: string[],
  header: Header<Column>,
  rules: Record<Column, ColumnRule>,
): Row<Column> {
  const values: Partial<Record<Column, string>> = {};
  let error = cells.slice(header.cells.length).every(isBlank) ? null : surplusError(header.delimiter);

  for (const [index, column] of header.columns.entries()) {
    if (column === undefined) continue;

    const cell = cells[index] ?? '';
    const value = tidy(unguardText(tidy(cell)));
    if (value !== '') values[column] = value;

    const flaw = flawOf(cell, rules[column], header.delimiter);
    if (flaw !== null) error ??= `"${tidy(header.cells[index] ?? '')}" ${flaw}`;
  }

  const texts = Object.values<string | undefined>(values);
  if (texts.some((text) => TOTAL_LABEL.test(text ?? '')) && texts.length === 1) {
    error ??= 'The row looks like a total. Delete it, or fill in another of its columns.';
  }

  return error === null ? { row, values } : { row, values, error };
}

/** A row with no letter and no digit is empty, or a line that somebody drew. */
export function holdsData(cells: string[]): boolean {
  return cells.some((cell) => /[\p{L}\p{N}#]/u.test(cell));
}

export function isBlank(cell: string): boolean {
  return tidy(cell) === '';
}

/** Pasted text brings no-break spaces and invisible marks, and a Mac may store an accent apart from its letter. */
export function tidy(cell: string): string {
  return cell
    .replace(/[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]/g, '')
    .replace(/\s+/g, ' ')
    .trim()
    .normalize('NFC');
}

function flawOf(cell: string, rule: ColumnRule, delimiter: string): string | null {
  const text = tidy(cell);

  if (text === '') return rule.required === true ? 'is empty. Fill it in, or delete the row.' : null;
  if (FORMULA_ERROR.test(text)) return `holds the spreadsheet error ${text}. Type the value instead.`;
  if (ROUNDED_NUMBER.test(text)) return `was rounded to ${text}. Format the column as text, and type the value again.`;

  // An unclosed quote that a later row's quote happens to close pulls the rows between them into this cell.
  const swallowsRows = /[\r\n]/.test(cell) && cell.includes(delimiter) && cell.includes('"');

  return swallowsRows ? 'runs on into the following rows. Remove the quote at its start.' : null;
}

function surplusError(delimiter: string): string {
  const name = delimiter === '\t' ? 'a tab' : `"${delimiter}"`;

  return `The row has more cells than the header. Put quotes around a value that contains ${name}.`;
}
