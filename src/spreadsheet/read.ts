import { isBlank } from './cells.js';
import { SpreadsheetError } from './error.js';
import { headingOf, suggestedHeadings, type ColumnRule, type Header } from './header.js';
import { readRow, type Row } from './row.js';
import type { Table } from './table.js';

/** What the user says that columns mean, by their number from 1. Null leaves a column out. */
export type Mapping<Column extends string> = Map<number, Column | null>;

export interface Sheet<Column extends string> {
  rows: Row<Column>[];
  ignoredColumns: string[];
}

/** A problem in one row becomes that row's `error`. A problem with the header throws a `SpreadsheetError`. */
export function readRows<Column extends string>(
  table: Table<Column>,
  rules: Record<Column, ColumnRule>,
  mapping: Mapping<Column>,
): Sheet<Column> {
  if (table.header.doubt !== undefined) throw badHeader(table.header.doubt);

  const header = mapped(table.header, mapping);
  for (const name of Object.keys(rules) as Column[]) checkColumn(header, name, rules[name], rules);

  return {
    rows: table.body.map(({ row, cells }) => readRow(row, cells, header, rules)),
    ignoredColumns: usedColumns(table)
      .filter((index) => header.columns[index] === undefined)
      .map((index) => headingOf(header, index)),
  };
}

/** The indexes of the columns that have a heading or any data. */
export function usedColumns({ header, body }: Table<string>): number[] {
  const filled = new Set<number>();

  for (const { cells } of body) {
    for (const [index, cell] of cells.entries()) if (cell !== '') filled.add(index);
  }

  return header.cells.flatMap((cell, index) => (filled.has(index) || !isBlank(cell) ? [index] : []));
}

/** A column that is not mapped keeps its heading's meaning, unless the mapping gives that to another. */
function mapped<Column extends string>(header: Header<Column>, mapping: Mapping<Column>): Header<Column> {
  const width = header.cells.length;
  const beyond = [...mapping.keys()].find((number) => number > width);
  if (beyond !== undefined) throw badHeader(`There is no column ${beyond} to map: the header has ${width}.`);

  const given = new Set<Column | null | undefined>(mapping.values());
  const columns = header.columns.map((column, index) => {
    if (mapping.has(index + 1)) return mapping.get(index + 1) ?? undefined;

    return given.has(column) ? undefined : column;
  });

  return { ...header, columns };
}

function checkColumn(header: Header<string>, name: string, rule: ColumnRule, rules: Record<string, ColumnRule>): void {
  const { row, columns } = header;
  const found = columns.flatMap((column, index) => (column === name ? [`"${headingOf(header, index)}"`] : []));

  if (found.length > 1) {
    throw badHeader(`In row ${row}, ${found.join(' and ')} mean the same. Rename or delete all but one.`);
  }

  if (found.length === 0 && rule.required === true && !rule.orElse?.some((other) => columns.includes(other))) {
    const others = (rule.orElse ?? []).flatMap((other) => rules[other] ?? []);
    const wanted = [rule, ...others].map(suggestedHeadings).join(', or as ');

    throw badHeader(`The header in row ${row} lacks a column. Add or rename one as ${wanted}.`);
  }
}

function badHeader(message: string): SpreadsheetError {
  return new SpreadsheetError('header', `${message} Or say what is where, with "headerRow" and "columns".`);
}
