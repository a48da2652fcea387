import type { AccessScope } from '../accounts/access-scope.js';
import type { AuditRecord } from '../accounts/audit-record.js';
import { createCompany } from '../accounts/companies.js';
import { indexCompanies } from '../accounts/company-index.js';
import { LIMITS } from '../base/limits.js';
import { Problem, requireRoom, type ProblemCode } from '../base/problem.js';
import { firstCharacters, isPrintable } from '../base/text.js';
import { peerColumns, readDeviceId } from '../peers/peers.js';
import type { QueueContext } from '../queue/context.js';
import { addPeer, requireOtherDevice } from './peer-changes.js';

export const IMPORT_OUTCOMES = ['new', 'exists', 'error'] as const;

type Field = 'name' | 'taxId' | 'deviceId' | 'addresses' | 'company';
type Values = Partial<Record<Field, string>>;

export interface SheetRow {
  /** As numbered in the spreadsheet. */
  row: number;
  values: Values;
  /** Why its cells could not be read. */
  error?: string;
}

export interface ImportedRow extends Values {
  row: number;
  outcome: (typeof IMPORT_OUTCOMES)[number];
  /** The id of the company or peer that was created or found. Null on an error, or if a dry run would create it. */
  id: string | null;
  error: { code: ProblemCode; field: Field | null; message: string } | null;
}

export interface ImportRequest {
  access: AccessScope;
  rows: SheetRow[];
  dryRun: boolean;
  audit: AuditRecord;
}

type RowResult = Pick<ImportedRow, 'outcome' | 'id'>;

const MAX_LENGTHS: Record<Field, number> = {
  name: LIMITS.nameLength,
  taxId: LIMITS.taxIdLength,
  deviceId: LIMITS.nameLength,
  addresses: LIMITS.urlLength,
  company: LIMITS.nameLength,
};

const FIELD_OF_PROBLEM: Partial<Record<ProblemCode, Field>> = {
  invalid_device_id: 'deviceId',
  invalid_address: 'addresses',
  unknown_sender: 'company',
  ambiguous_sender: 'company',
};

/** A row is skipped if a company has its tax id or, for a row without one, its name. So importing twice is safe. */
export async function importCompanies(
  { store }: QueueContext,
  { access, rows, dryRun, audit }: ImportRequest,
): Promise<ImportedRow[]> {
  const { tenantId } = access;
  const known = await indexCompanies(store, access);

  return eachRow(rows, 'name', async ({ name = '', taxId = null }) => {
    const [same] = taxId === null ? known.withName(name) : known.withTaxId(taxId);
    if (same) return { outcome: 'exists', id: same.id || null };

    requireRoom(known.all.length, LIMITS.companiesPerTenant, 'companies');

    const id = dryRun ? null : (await createCompany(store, tenantId, { name, taxId }, audit)).id;
    known.add({ id: id ?? '', name, taxId, deviceId: '' });

    return { outcome: 'new', id };
  });
}

/**
 * Adds each row's peer to the company that the row names, or else to the only company in the access scope. Existing
 * peers are left unchanged.
 */
export async function importPeers(
  queue: QueueContext,
  { access, rows, dryRun, audit }: ImportRequest,
): Promise<ImportedRow[]> {
  const { store } = queue;
  const companies = await indexCompanies(store, access);
  const planned = new Map<string, Set<string>>();

  return eachRow(rows, 'deviceId', async ({ company: named, name, taxId, ...cells }) => {
    const company = onlyOne(named === undefined ? companies.all : companies.find(named), named);
    const companyId = company.id;
    const deviceId = requireOtherDevice(company, readDeviceId(cells.deviceId ?? ''));
    const fields = { name, taxId, addresses: addressesOf(cells.addresses) };
    // Called only to validate, so that a dry run reports bad addresses too.
    peerColumns(store, companyId, fields);

    const same = await store.prisma.peer.findFirst({ where: { companyId, deviceId } });
    const plannedHere = planned.get(companyId) ?? new Set();
    if (same ?? plannedHere.has(deviceId)) return { outcome: 'exists', id: same?.id ?? null };

    if (!dryRun)
      return {
        outcome: 'new',
        id: (await addPeer(queue, { tenantId: access.tenantId, companyId }, { deviceId, ...fields }, audit)).id,
      };

    const count = plannedHere.size + (await store.prisma.peer.count({ where: { companyId } }));
    requireRoom(count, LIMITS.peersPerCompany, 'peers for one company');
    planned.set(companyId, plannedHere.add(deviceId));

    return { outcome: 'new', id: null };
  });
}

/** Imports the rows one by one. A bad row is reported in the result, and does not stop the others. */
async function eachRow(
  rows: SheetRow[],
  required: Field,
  importRow: (values: Values) => Promise<RowResult>,
): Promise<ImportedRow[]> {
  const results: ImportedRow[] = [];

  for (const { row, values: cells, error: unreadable } of rows) {
    // People write "-" or "N/A" for no tax id. Every real tax id has a digit, so a cell without one counts as empty.
    const values = /\d/.test(cells.taxId ?? '') ? cells : { ...cells, taxId: undefined };
    let error: ImportedRow['error'] = faultOf(values, required, unreadable);
    let done: RowResult = { outcome: 'error', id: null };

    try {
      if (!error) done = await importRow(values);
    } catch (thrown) {
      if (!(thrown instanceof Problem)) throw thrown;

      error = { code: thrown.code, field: FIELD_OF_PROBLEM[thrown.code] ?? null, message: thrown.message };
    }

    results.push({ row, ...values, ...done, error });
  }

  return results;
}

function faultOf(values: Values, required: Field, unreadable: string | undefined): ImportedRow['error'] {
  const fault = (field: Field, what: string): ImportedRow['error'] => ({
    code: 'invalid_request',
    field,
    message: `Its "${field}" ${what}.`,
  });

  if (unreadable !== undefined)
    return { code: 'invalid_spreadsheet', field: values[required] ? null : required, message: unreadable };

  for (const [field, most] of Object.entries(MAX_LENGTHS) as [Field, number][]) {
    const value = values[field] ?? '';

    if (firstCharacters(value, most) !== value) return fault(field, `has more than ${most} characters`);
    if (!isPrintable(field === 'addresses' ? value.replace(/\s/g, '') : value))
      return fault(field, 'has a line break or a control character');
  }

  return null;
}

function addressesOf(cell: string | undefined): string[] {
  const addresses = (cell ?? 'dynamic').split(/[\s,;]+/).filter(Boolean);
  if (addresses.length <= LIMITS.addressesPerPeer) return addresses;

  throw new Problem('invalid_address', `A peer may have at most ${LIMITS.addressesPerPeer} addresses.`);
}

function onlyOne<Found>([company, rival]: Found[], named: string | undefined): Found {
  if (company && !rival) return company;

  const code = company ? 'ambiguous_sender' : 'unknown_sender';
  if (named === undefined)
    throw new Problem(code, 'It names no company. Add a "Company" column, or import into one with companyId.');

  throw new Problem(
    code,
    `"${named}" is the name or tax id of ${company ? 'several' : 'none'} of the companies to import into.`,
  );
}
