import type { Fragment, Queryable } from '../store/store.js';

/** What a caller may see. */
export interface AccessScope {
  tenantId: string;
  /** Undefined for the whole tenant: every company, and the rows that belong to no company. */
  companyIds: string[] | undefined;
}

export function canAccess({ companyIds }: AccessScope, companyId: string | null): boolean {
  return companyIds === undefined || (companyId !== null && companyIds.includes(companyId));
}

/** Applies a `companyId` filter. A company outside the scope matches nothing, just like an unknown id. */
export function narrowed(access: AccessScope, companyId: string | undefined): AccessScope {
  if (companyId === undefined) return access;

  return { tenantId: access.tenantId, companyIds: canAccess(access, companyId) ? [companyId] : [] };
}

/** The scope as a Prisma `where`, for a table with `tenantId` and `companyId`. */
export function withinAccess({ tenantId, companyIds }: AccessScope): {
  tenantId: string;
  companyId?: { in: string[] };
} {
  return { tenantId, companyId: companyIds && { in: companyIds } };
}

/**
 * A row for each company in the scope, or a single row for a whole tenant. Join it laterally to a query filtered by
 * `ofThatCompany`, which can then read one company's (or the tenant's) index in order.
 */
export function eachCompany(sql: Queryable, { companyIds = [''] }: AccessScope): Fragment {
  return sql`unnest(${companyIds}::text[]) as that (company)`;
}

export function ofThatCompany(sql: Queryable, { tenantId, companyIds }: AccessScope): Fragment {
  // `|| ''` hides the tenant's index from the planner, so that it uses the company's.
  return companyIds ? sql`company_id = that.company and tenant_id || '' = ${tenantId}` : sql`tenant_id = ${tenantId}`;
}
