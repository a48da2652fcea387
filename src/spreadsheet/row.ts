import { isBlank, tidy } from './cells.js';
import { headingOf, type ColumnRule, type Header } from './header.js';
import { FORMULA_ERROR, unguardText } from './text-guard.js';

export interface RowFault {
  reason: 'no_text' | 'extra_cells' | 'empty_cell' | 'formula_error' | 'rounded_number' | 'open_quote' | 'total';
  message: string;
}

export interface Row<Column extends string> {
  /** The row number as a spreadsheet program shows it. */
  row: number;
  /** An empty cell has no entry. */
  values: Partial<Record<Column, string>>;
  error?: RowFault;
}

const EMPTY_CELL: RowFault = { reason: 'empty_cell', message: 'is empty. Fill it in, or delete the row.' };

const ROUNDED_NUMBER = /^\d(?:[.,]\d+)?E\+\d\d$/;
const TOTAL_LABEL = /^(?:(?:sub|grand )?total(?:es|s| general)?|suma)(?::? ?\d*)$/i;

export function readRow<Column extends string>(
  row: number,
  cells: string[],
  header: Header<Column>,
  rules: Record<Column, ColumnRule>,
): Row<Column> {
  const values: Partial<Record<Column, string>> = {};
  let error = faultOfRow(cells, header);

  const known = header.columns.flatMap((column, index) =>
    column ? [{ column, index, cell: cells[index] ?? '' }] : [],
  );

  for (const { column, cell } of known) {
    const value = valueOf(cell);
    if (value !== '') values[column] = value;
  }

  const lacking = (Object.keys(rules) as Column[])
    .filter((column) => rules[column].required)
    .map((column) => [column, ...(rules[column].orElse ?? [])])
    .filter((alike) => !alike.some((column) => column in values))
    .flat();

  for (const { column, index, cell } of known) {
    const fault = lacking.includes(column)
      ? EMPTY_CELL
      : !rules[column].incidental && faultOfCell(cell, header.delimiter);
    if (fault) error ??= { ...fault, message: `"${headingOf(header, index)}" ${fault.message}` };
  }

  const texts = Object.values<string | undefined>(values);
  if (texts.some((text) => TOTAL_LABEL.test(text ?? '')) && texts.length === 1) {
    error ??= { reason: 'total', message: 'The row looks like a total. Delete it, or fill in another of its columns.' };
  }

  return error ? { row, values, error } : { row, values };
}

export function valueOf(cell: string): string {
  return tidy(unguardText(tidy(cell)));
}

function faultOfRow(cells: string[], header: Header<string>): RowFault | undefined {
  if (!cells.some((cell) => /[\p{L}\p{N}#]/u.test(cell))) {
    return {
      reason: 'no_text',
      message: 'The row has only symbols, and no letter or digit. Correct it, or delete it.',
    };
  }

  if (cells.slice(header.cells.length).every(isBlank)) return undefined;

  const delimiter = header.delimiter === '\t' ? 'a tab' : `"${header.delimiter ?? ''}"`;
  const message = `The row has more cells than the header. Put quotes around a value that contains ${delimiter}.`;

  return { reason: 'extra_cells', message };
}

function faultOfCell(cell: string, delimiter: string | null): RowFault | undefined {
  const text = tidy(cell);

  if (FORMULA_ERROR.test(text)) {
    return { reason: 'formula_error', message: `holds the spreadsheet error ${text}. Type the value instead.` };
  }

  if (ROUNDED_NUMBER.test(text)) {
    const message = `was rounded to ${text}. Format the column as text, and type the value again.`;

    return { reason: 'rounded_number', message };
  }

  // An unclosed quote that a later row's quote happens to close pulls the rows between them into this cell.
  if (delimiter !== null && /[\r\n]/.test(cell) && cell.includes(delimiter) && cell.includes('"')) {
    return { reason: 'open_quote', message: 'runs on into the following rows. Remove the quote at its start.' };
  }

  return undefined;
}
