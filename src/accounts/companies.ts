import { newId } from '../base/ids.js';
import { LIMITS } from '../base/limits.js';
import { idCursor, invalidCursor, pageSize, toPage, type Page } from '../base/pages.js';
import { found, notFound, Problem, requireRoom } from '../base/problem.js';
import { taxKeyOf } from '../base/tax-id.js';
import { generateIdentity, privateKeyPemOf, type Identity } from '../p2p/identity/certificate.js';
import { isUniqueViolation } from '../store/database-errors.js';
import type { Company } from '../store/generated/client.js';
import type { Store } from '../store/store.js';
import { canAccess, type AccessScope } from './access-scope.js';
import type { AuditRecord } from './audit-record.js';
import { matchesParty, matchesSearch, searchableName, type NameSearch, type PartyFilter } from './name-search.js';
import { readEmail } from '../base/read-email.js';

export interface CompanyFields {
  name: string;
  taxId?: string | null;
  email?: string | null;
  mailAliases?: string[];
  contentTypes?: string[];
}

export const COMPANY_ORDERS = ['createdAt', 'name'] as const;

export interface CompanySearch extends NameSearch, PartyFilter {
  sort?: (typeof COMPANY_ORDERS)[number];
  includeRetired?: boolean;
}

/** Builds a company's row. It gets a new certificate, unless it is being imported with its own. */
export async function newCompany(
  { vault }: Store,
  { name, taxId = null, contentTypes = [], ...fields }: CompanyFields,
  importedIdentity?: Identity,
): Promise<Omit<Company, 'bookSettings' | 'tenantId' | 'port' | 'createdAt' | 'retiredAt'>> {
  const id = newId('com');
  const { email = null, mailAliases = [] } = mailColumns(fields);
  const identity = importedIdentity ?? (await generateIdentity());

  return {
    id,
    name,
    taxId,
    taxKey: taxKeyOf(taxId),
    email,
    mailAliases,
    contentTypes: distinctTypes(contentTypes),
    deviceId: identity.deviceId,
    certificatePem: identity.certificatePem,
    sealedPrivateKey: vault.seal(id, privateKeyPemOf(identity)),
  };
}

function distinctTypes(contentTypes: string[]): string[] {
  return [...new Set(contentTypes.map((type) => type.toLowerCase()))];
}

function mailColumns({ email, mailAliases }: Partial<CompanyFields>): Pick<CompanyFields, 'email' | 'mailAliases'> {
  return {
    email: typeof email === 'string' ? readEmail('email', email) : email,
    mailAliases: mailAliases && [...new Set(mailAliases.map((alias) => readEmail('mailAliases', alias)))],
  };
}

export async function requireRoomForCompany({ prisma }: Store, tenantId: string): Promise<void> {
  const count = await prisma.company.count({ where: { tenantId, retiredAt: null } });

  requireRoom(count, LIMITS.companiesPerTenant, 'companies');
}

export async function createCompany(
  store: Store,
  tenantId: string,
  fields: CompanyFields,
  audit: AuditRecord,
): Promise<Company> {
  await requireRoomForCompany(store, tenantId);

  const row = await newCompany(store, fields);
  audit.creates({ type: 'company', id: row.id, name: row.name });

  return audit.commit((transaction) => transaction.company.create({ data: { ...row, tenantId } }));
}

/** A page of the companies that match, and how many match in all. */
export async function listCompanies(
  { reportSql: sql, prisma }: Store,
  { tenantId, companyIds }: AccessScope,
  search: CompanySearch,
): Promise<Page<Company> & { total: number }> {
  const inScope = sql`tenant_id = ${tenantId} ${companyIds ? sql`and id = any(${companyIds})` : sql``}`;
  const inState = search.includeRetired ? sql`true` : sql`retired_at is null`;
  const { condition } = await matchesParty(sql, 'companies', inScope, search);
  const matches = sql`${inScope} and ${inState} and ${condition} and ${matchesSearch(sql, search)}`;
  const byName = search.sort === 'name';
  const key = byName ? sql`${searchableName(sql)} collate "C", id` : sql`id`;

  // A cursor is the id of the last company seen. Retired companies keep their rows, so its name can be looked up.
  const cursor = search.cursor === undefined ? undefined : idCursor(search.cursor);
  const cursorRow = sql`select ${key} from companies where ${inScope} and id = ${cursor ?? ''}`;
  if (cursor !== undefined && byName && (await sql`${cursorRow}`).length === 0) throw invalidCursor();

  const isAfter = cursor === undefined ? sql`true` : sql`(${key}) > (${byName ? cursorRow : cursor})`;

  const [{ ids, total }] = await sql<[{ ids: string[]; total: number }]>`
    select (select count(*)::int from companies where ${matches}) as total,
      array(select id from companies where ${matches} and ${isAfter} order by ${key} limit ${pageSize(search) + 1}) as ids`;

  const rows = await prisma.company.findMany({ where: { id: { in: ids } } });
  rows.sort((first, second) => ids.indexOf(first.id) - ids.indexOf(second.id));

  return { ...toPage(rows, search), total };
}

/** For a company id from a query or a body. The access hook checks only ids in the path against the caller's scope. */
export async function requireCompany(store: Store, access: AccessScope, id: string): Promise<Company> {
  if (!canAccess(access, id)) throw notFound('company');

  return getCompany(store, access.tenantId, id);
}

export async function getCompany(
  { prisma }: Store,
  tenantId: string,
  id: string,
  { includeRetired }: Pick<CompanySearch, 'includeRetired'> = {},
): Promise<Company> {
  const where = { tenantId, id, retiredAt: includeRetired ? undefined : null };

  return found(await prisma.company.findFirst({ where }), 'company');
}

export function changeCompany(
  tenantId: string,
  id: string,
  { name, taxId, contentTypes, ...fields }: Partial<CompanyFields>,
  audit: AuditRecord,
): Promise<Company> {
  const where = { tenantId, id, retiredAt: null };
  const taxKey = taxId === undefined ? undefined : taxKeyOf(taxId);

  return audit.commit(async (transaction) => {
    await transaction.company.updateMany({
      where,
      data: { name, taxId, taxKey, contentTypes: contentTypes && distinctTypes(contentTypes), ...mailColumns(fields) },
    });

    return found(await transaction.company.findFirst({ where }), 'company');
  });
}

/** Only the operator sets ports, so the company may belong to any tenant. */
export function setCompanyPort(id: string, port: number | null, audit: AuditRecord): Promise<Company> {
  return audit.commit(async (transaction) => {
    const [company] = await transaction.company
      .updateManyAndReturn({ where: { id, retiredAt: null }, data: { port } })
      .catch((error: unknown) => {
        if (!isUniqueViolation(error)) throw error;

        throw new Problem('port_taken', `Port ${String(port)} belongs to another company. Choose a different one.`);
      });

    return found(company, 'company');
  });
}
