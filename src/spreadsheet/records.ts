import { CsvError, type Options, parse } from 'csv-parse/sync';
import { SpreadsheetError } from './error.js';

/** One record for each of the first `count` rows of the spreadsheet, empty ones included. */
export function parseRecords(text: string, delimiter: string, count: number): Parsed {
  // `trim` accepts spaces after a closing quote, but refuses a cell like `"El Sol" SL`. If it fails, try without.
  const trimmed = parseWith(text, { delimiter, to: count, trim: true });

  return trimmed.failure === null ? trimmed : parseWith(text, { delimiter, to: count, ltrim: true });
}

export interface Parsed {
  /** If parsing failed, the records before the failure. */
  records: string[][];
  failure: SpreadsheetError | null;
}

function parseWith(text: string, options: Pick<Options, 'delimiter' | 'to' | 'trim' | 'ltrim'>): Parsed {
  const records: string[][] = [];

  try {
    parse(text, {
      ...options,
      record_delimiter: ['\r\r\n', '\r\n', '\n', '\r'],
      relax_column_count: true,
      relax_quotes: true,
      on_record: (record: string[]) => {
        records.push(record);

        return record;
      },
    });

    return { records, failure: null };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;

    const cause = error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote that is never closed' : 'a quote out of place';
    const message = `Row ${records.length + 1} has ${cause}. Remove it, or save the file again from the spreadsheet.`;

    return { records, failure: new SpreadsheetError('quote', message) };
  }
}

/** A sheet that was once formatted to the bottom is saved with a million empty rows. */
export function withoutEmptyEnd(text: string): string {
  let end = text.length;

  for (let offset = end - 1; offset >= 0 && '\r\n\t ;,'.includes(text.charAt(offset)); offset -= 1) {
    if ('\r\n'.includes(text.charAt(offset))) end = offset;
  }

  return text.slice(0, end);
}
