import type postgres from 'postgres';
import { COARSE, FINE } from '../../src/queue/ledger/sums.js';

export type Fragment = postgres.PendingQuery<postgres.Row[]>;

/** Seeded ids are from the past, and a ledger takes those from before its company's creation for a former firm's. */
export async function backdateCompanies(sql: postgres.Sql, firstMs: number): Promise<void> {
  await sql`update companies set created_at = least(created_at, ${new Date(firstMs - 1)})`;
}

/**
 * The statement that adds entries to their ledgers' sums or, with a `sign` of -1, takes them out. `entries` selects the
 * tenant, the company, the partner's Device ID, the sender's id of the document, and its hash.
 */
export function changeSums(sql: postgres.Sql, isInbound: boolean, entries: Fragment, sign: 1 | -1 = 1): Fragment {
  return sql`
    insert into ledger_sums (company_id, device_id, inbound, depth, prefix, tenant_id, count, digest)
    select company_id, device_id, ${isInbound}, depth, left(id, depth), tenant_id, ${sign}::int * count(*), bit_xor(digest)
    from (
      select *, ledger_digest(id, sha256) as digest from (${entries}) as entry (tenant_id, company_id, device_id, id, sha256)
      offset 0
    ) as entered, unnest(array[${COARSE}::int, ${FINE}::int]) as depth
    group by company_id, device_id, depth, left(id, depth), tenant_id
    on conflict (company_id, device_id, inbound, depth, prefix) do update
    set count = ledger_sums.count + excluded.count, digest = ledger_sums.digest # excluded.digest`;
}
