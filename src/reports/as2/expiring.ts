import type { AccessScope } from '../../accounts/access-scope.js';
import { EXPIRY_WARNING_DAYS } from '../../base/as2/options.js';
import { isoTime } from '../../store/records.js';
import type { Fragment, Sql } from '../../store/store.js';

/** A company's own AS2 certificate, or the first of a peer's, that has expired or soon will. */
export interface ExpiringCertificate {
  companyId: string;
  companyName: string;
  /** Set for the company's own. */
  certificateId: string | null;
  /** Set for a peer's. */
  peerId: string | null;
  /** The peer's name, or else its AS2 id. */
  peerName: string | null;
  expiresAt: string;
}

/** The soonest first, each with the count of all. */
export function listExpiringCertificates(
  sql: Sql,
  { tenantId, companyIds }: AccessScope,
  limit: number,
): Promise<(ExpiringCertificate & { count: number })[]> {
  return sql`
    select company_id, company_name, certificate_id, peer_id, peer_name, count(*) over ()::int,
      ${isoTime(sql, sql`expires_at`)} as expires_at
    from (${expiring(sql)}) as expiring
    where tenant_id = ${tenantId} ${companyIds ? sql`and company_id = any(${companyIds})` : sql``}
    order by expiring.expires_at, certificate_id, peer_id limit ${limit}`;
}

export async function countExpiringCertificates(sql: Sql): Promise<{ company: number; peer: number }> {
  const [counts] = await sql<[{ company: number; peer: number }]>`
    select count(certificate_id)::int as company, count(peer_id)::int as peer from (${expiring(sql)}) as expiring`;

  return counts;
}

function expiring(sql: Sql): Fragment {
  return sql`
    select certificates.*, companies.tenant_id, companies.name as company_name
    from (
      select company_id, id as certificate_id, null as peer_id, null as peer_name, expires_at from as2_keys
      union all
      select company_id, null, id, coalesce(name, as2_id), as2_expires_at from peers
    ) as certificates
    join companies on companies.id = company_id and retired_at is null
    where expires_at < now() + make_interval(days => ${EXPIRY_WARNING_DAYS})`;
}
