import type { AccessScope } from '../accounts/access-scope.js';
import { LIMITS } from '../base/limits.js';
import { taxIdsMatch, taxKeyOf } from '../base/tax-id.js';
import type { Store } from '../store/store.js';

export interface TaxIdHolder {
  id: string;
  /** A peer's Device ID, if it has no name. */
  name: string;
}

/** The first active companies in the scope that have this tax id, or with `peersOf` the first peers of that company. */
export async function holdersOfTaxId(
  { reportSql: sql }: Store,
  { tenantId, companyIds }: AccessScope,
  taxId: string,
  peersOf: string | undefined,
): Promise<TaxIdHolder[]> {
  const candidates =
    peersOf === undefined
      ? sql`
          select id, name, tax_id from companies
          where retired_at is null ${companyIds ? sql`and id = any(${companyIds})` : sql``}`
      : sql`select id, coalesce(name, device_id, as2_id, email, id) as name, tax_id from peers where company_id = ${peersOf}`;

  const rows = await sql<(TaxIdHolder & { taxId: string })[]>`
    ${candidates} and tenant_id = ${tenantId} and tax_key = ${taxKeyOf(taxId)} order by id limit ${LIMITS.defaultPageSize}`;

  return rows.filter((row) => taxIdsMatch(taxId, row.taxId));
}
