import type { Fragment, Queryable } from '../store/store.js';

/** What a caller may see. */
export interface AccessScope {
  tenantId: string;
  /** Undefined for all of the tenant's companies, and what belongs to none. */
  companyIds: string[] | undefined;
}

export function canAccess({ companyIds }: AccessScope, companyId: string | null): boolean {
  return companyIds === undefined || (companyId !== null && companyIds.includes(companyId));
}

/** Applies a `companyId` filter. A company out of reach leaves nothing, as one that does not exist would. */
export function narrowed(access: AccessScope, companyId: string | undefined): AccessScope {
  if (companyId === undefined) return access;

  return { tenantId: access.tenantId, companyIds: canAccess(access, companyId) ? [companyId] : [] };
}

/** For Prisma, on a table with `tenantId` and `companyId`. */
export function withinAccess({ tenantId, companyIds }: AccessScope): {
  tenantId: string;
  companyId?: { in: string[] };
} {
  return { tenantId, companyId: companyIds && { in: companyIds } };
}

/** With `ofThatCompany` in a lateral join, it reads each company's own index, or the tenant's once. */
export function eachCompany(sql: Queryable, { companyIds = [''] }: AccessScope): Fragment {
  return sql`unnest(${companyIds}::text[]) as that (company)`;
}

export function ofThatCompany(sql: Queryable, { tenantId, companyIds }: AccessScope): Fragment {
  // The tenant is compared in a way that no index serves, so that the company's is the one used.
  return companyIds ? sql`company_id = that.company and tenant_id || '' = ${tenantId}` : sql`tenant_id = ${tenantId}`;
}
