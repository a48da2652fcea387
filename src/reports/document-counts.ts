import type { AccessScope } from '../accounts/access-scope.js';
import { LIMITS } from '../base/limits.js';
import { talliesOf } from '../queue/documents/tallies.js';
import type { Sql, Store } from '../store/store.js';
import type { DocumentFilter } from './document-filter.js';
import { eachFound, searchOf } from './document-search.js';

/** The filters that the tallies can count by. `companyId` has narrowed the access scope, and `timeZone` filters nothing. */
const TALLIED = new Set(['direction', 'statusMessages', 'companyId', 'timeZone']);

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

/** How many documents a list has. A count that must read them stops at a limit, and `more` then says so. */
export async function countListed(
  { reportSql: sql }: Store,
  access: AccessScope,
  filter: DocumentFilter,
): Promise<{ count: number; more: boolean }> {
  if (Object.keys(filter).every((name) => TALLIED.has(name)))
    return { count: await countByTallies(sql, access, filter), more: false };

  const most = LIMITS.countedDocuments;
  const found = eachFound(sql, await searchOf(sql, access, filter));
  const [{ count }] = await sql<[{ count: number }]>`select count(*)::int from (${found} limit ${most + 1}) as found`;

  return { count: Math.min(count, most), more: count > most };
}

async function countByTallies(sql: Sql, access: AccessScope, filter: DocumentFilter): Promise<number> {
  const { direction, statusMessages = null } = filter;

  const [{ outbound, inbound }] = await sql<[{ outbound: number; inbound: number }]>`
    select coalesce(sum(sent + filed), 0)::float8 as outbound, coalesce(sum(received), 0)::float8 as inbound
    from ${talliesOf(sql, access)} where coalesce(of_statuses = ${statusMessages}, true)`;

  return direction === undefined ? outbound + inbound : { outbound, inbound }[direction];
}
