import type { Store } from '../store/store.js';

export interface DocumentCounts {
  total: number;
  queued: number;
  underLegalHold: number;
}

/** It reads every document of the tenant, since no tally counts legal holds. So nothing should poll it. */
export async function countDocuments({ reportSql: sql }: Store, tenantId: string): Promise<DocumentCounts> {
  const [counts] = await sql<[DocumentCounts]>`
    select count(*)::float8 as total, count(*) filter (where status = 'queued')::float8 as queued,
      count(*) filter (where legal_hold)::float8 as under_legal_hold
    from documents where tenant_id = ${tenantId}`;

  return counts;
}
