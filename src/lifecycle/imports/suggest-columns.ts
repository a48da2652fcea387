// Works out from its values what each column probably means. It is only advice: an import goes by headings and mapping.
import type { CompanyIndex } from '../../accounts/company-index.js';
import { emailAddressOf } from '../../base/email-address.js';
import { LIMITS } from '../../base/limits.js';
import { firstCharacters } from '../../base/text.js';
import { tidy } from '../../spreadsheet/cells.js';
import { LEGAL_NAME } from '../../spreadsheet/columns.js';
import { isAmong, type ColumnRule } from '../../spreadsheet/header.js';
import { usedColumns } from '../../spreadsheet/read.js';
import { valueOf } from '../../spreadsheet/row.js';
import type { Table } from '../../spreadsheet/table.js';
import { addressesIn } from './addresses.js';
import type { Field } from './rows.js';

export interface DescribedColumn {
  /** Counted from 1. */
  number: number;
  heading: string;
  examples: string[];
  /** What its heading alone makes it. */
  meaning: Field | null;
  suggestion: Field | null;
}

interface Column extends DescribedColumn {
  values: string[];
}

const SAMPLED_ROWS = 200;
const EXAMPLES = 3;

const isDeviceId = (text: string): boolean => /^[A-Z0-8]{52,56}$/i.test(text.replace(/[-\s]/g, ''));
const isEmail = (text: string): boolean => emailAddressOf(text) !== undefined;
const isWordy = (text: string): boolean => /\p{L}{3}/u.test(text) && !/\d{4}|@/.test(text);
const isAddress = (text: string): boolean => addressesIn(text).every((each) => /^dynamic$|^(?:tcp|relay)/i.test(each));

/** Under another heading, a bare host is likelier to be a web site. */
const isSurelyAddress = (text: string): boolean => isAddress(text) && /:\/\/|:\d/.test(text);

/** Digits alone may as well be a telephone number. */
const isTaxId = (text: string): boolean =>
  /^(?=.*[A-Z])(?:[A-Z]{2})?[A-Z]?\d{7,12}[A-Z]?$/i.test(text.replace(/[-.\s]/g, ''));

/** No two columns get the same suggestion. `companies` are those that a column of a peers file may name. */
export function describeColumns(
  table: Table<Field>,
  rules: Partial<Record<Field, ColumnRule>>,
  companies: CompanyIndex,
): DescribedColumn[] {
  const columns = usedColumns(table)
    .filter((index, place) => place < LIMITS.describedColumns || table.header.columns[index] !== undefined)
    .map((index) => columnOf(table, index));

  /** Gives `field` to the first free column that passes the first test which any passes. */
  const suggest = (field: Field, ...tests: ((column: Column) => boolean)[]): void => {
    const free = columns.filter(({ suggestion }) => suggestion === null);
    const chosen = tests.flatMap((passes) => free.filter(passes)).at(0);

    if (chosen && field in rules) chosen.suggestion = field;
  };

  const headed =
    (field: Field, fits: (text: string) => boolean = () => true) =>
    (column: Column): boolean =>
      column.meaning === field && (column.values.length === 0 || mostly(column, fits));
  const holding =
    (fits: (text: string) => boolean) =>
    (column: Column): boolean =>
      column.values.length > 0 && mostly(column, fits);

  const isCompany = (text: string): boolean => companies.find(text).length > 0;
  const isName = headed('name', isWordy);

  suggest('valijaId', headed('valijaId'));
  suggest('deviceId', headed('deviceId', isDeviceId), holding(isDeviceId), headed('deviceId'));
  suggest('as2Id', headed('as2Id'));
  suggest('language', headed('language'));

  // Beside Device IDs or companies, addresses under an unknown heading may be anybody's.
  const needsEmail = 'deviceId' in rules && !columns.some(({ suggestion }) => suggestion === 'deviceId');
  suggest('email', headed('email'), (column) => needsEmail && holding(isEmail)(column));

  suggest('addresses', headed('addresses', isAddress), holding(isSurelyAddress));
  suggest('company', headed('company', isCompany));
  suggest('taxId', (column) => column.values.length > 0 && headed('taxId')(column), headed('taxId'), holding(isTaxId));

  // "Cliente" is often a code, and the "Empresa" of a peers file is often the peer.
  suggest(
    'name',
    (column) => holding(isWordy)(column) && isAmong(LEGAL_NAME, column.heading),
    isName,
    headed('name'),
    headed('company'),
    (column) => rules.name?.required === true && holding(isWordy)(column),
  );

  // A column of companies that are not there stays one, so that their peers are not added to another company.
  if (!columns.some(({ suggestion }) => suggestion === 'company')) suggest('company', headed('company'));

  return columns;
}

function columnOf({ header, body }: Table<Field>, index: number): Column {
  const short = (text: string): string => firstCharacters(text, LIMITS.nameLength);
  const values = body.slice(0, SAMPLED_ROWS).flatMap(({ cells }) => short(valueOf(cells[index] ?? '')) || []);

  return {
    number: index + 1,
    heading: short(tidy(header.cells[index] ?? '')),
    examples: [...new Set(values)].slice(0, EXAMPLES),
    meaning: header.columns[index] ?? null,
    suggestion: null,
    values,
  };
}

function mostly({ values }: Column, fits: (text: string) => boolean): boolean {
  return values.filter(fits).length >= values.length / 2;
}
