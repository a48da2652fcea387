// What an import says about each row. A row starts as `new` or `error`, and planning the import settles its outcome.
import type { AccessScope } from '../../accounts/access-scope.js';
import type { AuditRecord } from '../../accounts/audit-record.js';
import { LIMITS } from '../../base/limits.js';
import { Problem, type ProblemCode } from '../../base/problem.js';
import { firstCharacters, isPrintable } from '../../base/text.js';
import type { Row, RowFault } from '../../spreadsheet/row.js';
import { mailCellsOf } from './mail-cells.js';

export const IMPORT_OUTCOMES = ['new', 'exists', 'error', 'updated'] as const;
export const ROW_WARNINGS = [
  'invalid_tax_id',
  'duplicate_tax_id',
  'duplicate_name',
  'repeated_row',
  'invalid_email',
  'unknown_language',
] as const;
export const UPDATED_FIELDS = ['name', 'taxId', 'addresses', 'email', 'language'] as const;

export type Field =
  | 'name'
  | 'taxId'
  | 'deviceId'
  | 'addresses'
  | 'company'
  | 'valijaId'
  | 'email'
  | 'language'
  | 'as2Id';
export type UpdatedField = (typeof UPDATED_FIELDS)[number];
type Values = Partial<Record<Field, string>>;

/** Why an import cannot tell what a row means, or cannot do it. */
export type Doubt = 'rows_disagree' | 'several_companies' | 'namesake' | 'name_moved' | 'several_peers' | 'as2_peer';

export interface ImportedRow extends Values {
  row: number;
  outcome: (typeof IMPORT_OUTCOMES)[number];
  /** The id of the company or peer that was created or found. Null on an error, or if a dry run would create it. */
  id: string | null;
  /** The name of the company that a peer's row was found to be for. */
  companyName?: string;
  /** An earlier row that means the same company or peer. */
  sameAsRow: number | null;
  /** How the row differs from what is stored. Only the outcome `updated` stores them. */
  changes: { field: UpdatedField; from: string | null; to: string }[];
  warnings: { code: (typeof ROW_WARNINGS)[number]; message: string; otherName?: string }[];
  error: {
    code: ProblemCode;
    field: Field | null;
    message: string;
    reason?: RowFault['reason'] | Doubt | 'invalid_email';
  } | null;
}

export interface ImportRequest {
  access: AccessScope;
  rows: Row<Field>[];
  dryRun: boolean;
  /** Whether to change the companies or peers that exist. */
  update: boolean;
  audit: AuditRecord;
}

const MAX_LENGTHS: Partial<Record<Field, number>> = {
  name: LIMITS.nameLength,
  taxId: LIMITS.taxIdLength,
  deviceId: LIMITS.nameLength,
  addresses: LIMITS.urlLength,
  company: LIMITS.nameLength,
  valijaId: LIMITS.nameLength,
};

const FIELD_OF_PROBLEM: Partial<Record<ProblemCode, Field>> = {
  invalid_device_id: 'deviceId',
  invalid_address: 'addresses',
  unknown_sender: 'company',
  ambiguous_sender: 'company',
};

const DOUBTS: Record<Doubt, string> = {
  rows_disagree: 'Another row means the same one, and says something else. Correct or delete one of the two.',
  several_companies: 'Its name and tax id fit more than one company. Export the companies, and edit that file.',
  namesake:
    'A company has this name and another valid tax id. To change that id, export the companies and edit that file. ' +
    'To add a second company of this name, import without updating.',
  name_moved:
    "The file gives a stored peer's name to another Device ID, and renames that peer. If its Device ID was wrong, " +
    'remove the peer. If its name was, rename it. Then import again.',
  several_peers: 'Several peers have this e-mail address. Add the tax id of the one that the row means.',
  as2_peer: 'An import adds no AS2 peer, since that needs its URL and its certificate. Add the peer by itself.',
};

export function startRows(rows: Row<Field>[], required: Field): ImportedRow[] {
  return rows.map(({ row, values: cells, error: unreadable }) => {
    // People write "-" or "N/A" for no tax id. Every real tax id has a digit, so a cell without one counts as empty.
    const values = /\d/.test(cells.taxId ?? '') ? cells : { ...cells, taxId: undefined };
    const error: ImportedRow['error'] = unreadable
      ? { code: 'invalid_spreadsheet', field: values[required] ? null : required, ...unreadable }
      : faultOf(values);
    const outcome = error ? 'error' : 'new';

    return { row, ...values, ...mailCellsOf(values), outcome, id: null, sameAsRow: null, changes: [], error };
  });
}

/** For a peer's row that has no other address. */
export function noteBadEmail(row: ImportedRow): void {
  const message = 'It has no Device ID, and its e-mail is not one address such as ana@example.com.';

  row.warnings = [];
  fail(row, { code: 'invalid_request', field: 'email', reason: 'invalid_email', message });
}

/** A `Problem` becomes the row's error, and does not stop the other rows. Anything else is thrown again. */
export function noteProblem(row: ImportedRow, thrown: unknown): void {
  if (!(thrown instanceof Problem)) throw thrown;

  fail(row, { code: thrown.code, field: FIELD_OF_PROBLEM[thrown.code] ?? null, message: thrown.message });
}

export function noteDoubt(row: ImportedRow, reason: Doubt): void {
  fail(row, { code: 'invalid_request', field: null, reason, message: DOUBTS[reason] });
}

/** Puts into the audit entry how many companies or peers the import adds and changes. */
export function noteCounts(audit: AuditRecord, rows: ImportedRow[]): void {
  const count = (wanted: ImportedRow['outcome']): number => rows.filter(({ outcome }) => outcome === wanted).length;

  audit.notes({ added: count('new'), updated: count('updated') });
}

/** Gives each row that repeats an earlier one the id which that one has by now. */
export function shareIds(rows: ImportedRow[]): ImportedRow[] {
  const ids = new Map<number | null, string | null>(rows.map(({ row, id }) => [row, id]));

  for (const row of rows) if (row.outcome === 'exists') row.id ??= ids.get(row.sameAsRow) ?? null;

  return rows;
}

function fail(row: ImportedRow, error: ImportedRow['error']): void {
  Object.assign(row, { outcome: 'error', id: null, changes: [], error } satisfies Partial<ImportedRow>);
}

function faultOf(values: Values): ImportedRow['error'] {
  const fault = (field: Field, what: string): ImportedRow['error'] => ({
    code: 'invalid_request',
    field,
    message: `Its "${field}" ${what}.`,
  });

  for (const [field, most] of Object.entries(MAX_LENGTHS) as [Field, number][]) {
    const value = values[field] ?? '';

    if (firstCharacters(value, most) !== value) return fault(field, `has more than ${most} characters`);
    if (!isPrintable(field === 'addresses' ? value.replace(/\s/g, '') : value))
      return fault(field, 'has a line break or a control character');
  }

  return null;
}
