import { newId } from '../base/ids.js';
import { LIMITS } from '../base/limits.js';
import { pageArguments, toPage, type Page } from '../base/pages.js';
import { found, notFound, Problem, requireRoom } from '../base/problem.js';
import { taxKeyOf } from '../base/tax-id.js';
import { generateIdentity, privateKeyPemOf, type Identity } from '../p2p/identity/certificate.js';
import { isUniqueViolation } from '../store/database-errors.js';
import type { Company } from '../store/generated/client.js';
import type { Store } from '../store/store.js';
import { canAccess, type AccessScope } from './access-scope.js';
import type { AuditRecord } from './audit-record.js';
import { idsMatching, type NameSearch } from './name-search.js';

export interface CompanyFields {
  name: string;
  taxId?: string | null;
}

/** Builds a company's row. It gets a new certificate, unless it is being imported with its own. */
export async function newCompany(
  { vault }: Store,
  { name, taxId = null }: CompanyFields,
  importedIdentity?: Identity,
): Promise<Omit<Company, 'tenantId' | 'port' | 'createdAt' | 'retiredAt'>> {
  const id = newId('com');
  const identity = importedIdentity ?? (await generateIdentity());

  return {
    id,
    name,
    taxId,
    taxKey: taxKeyOf(taxId),
    deviceId: identity.deviceId,
    certificatePem: identity.certificatePem,
    sealedPrivateKey: vault.seal(id, privateKeyPemOf(identity)),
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

export async function listCompanies(store: Store, access: AccessScope, search: NameSearch): Promise<Page<Company>> {
  const { reportSql: sql, prisma } = store;
  const { tenantId, companyIds } = access;
  const scope = sql`tenant_id = ${tenantId} and retired_at is null ${companyIds ? sql`and id = any(${companyIds})` : sql``}`;
  const id = (await idsMatching(store, 'companies', scope, search)) ?? (companyIds && { in: companyIds });

  return toPage(await prisma.company.findMany(pageArguments({ tenantId, retiredAt: null, id }, search)), search);
}

/** For a company id from a query or a body. The access hook checks only ids in the path against the caller's scope. */
export async function requireCompany(store: Store, access: AccessScope, id: string): Promise<Company> {
  if (!canAccess(access, id)) throw notFound('company');

  return getCompany(store, access.tenantId, id);
}

export async function getCompany({ prisma }: Store, tenantId: string, id: string): Promise<Company> {
  return found(await prisma.company.findFirst({ where: { tenantId, id, retiredAt: null } }), 'company');
}

export function changeCompany(
  tenantId: string,
  id: string,
  { name, taxId }: Partial<CompanyFields>,
  audit: AuditRecord,
): Promise<Company> {
  const where = { tenantId, id, retiredAt: null };
  const taxKey = taxId === undefined ? undefined : taxKeyOf(taxId);

  return audit.commit(async (transaction) => {
    await transaction.company.updateMany({ where, data: { name, taxId, taxKey } });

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
