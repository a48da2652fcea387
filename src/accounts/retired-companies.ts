import { idCursor, pageSize, toPage, type Page } from '../base/pages.js';
import { found } from '../base/problem.js';
import type { Company } from '../store/generated/client.js';
import type { Fragment, Sql, Store } from '../store/store.js';
import type { AccessScope } from './access-scope.js';
import { matchesSearch, type NameSearch } from './name-search.js';

export interface RetiredCompany extends Pick<Company, 'id' | 'name' | 'taxId' | 'deviceId'> {
  retiredAt: Date;
  /** The peers that its file would carry. Moving a company out keeps them, and deleting it removes them. */
  peers: number;
  /** Those of them that are reached by e-mail, and so need no new address. */
  mailPeers: number;
  /** Those of them that are reached over AS2, and so need the company's new URL. */
  as2Peers: number;
  /** The latest company within the caller's scope that took its Device ID afterwards, by an import. */
  successorId: string | null;
}

export async function listRetiredCompanies(
  { reportSql: sql }: Store,
  access: AccessScope,
  search: NameSearch,
): Promise<Page<RetiredCompany>> {
  const rows = await sql<RetiredCompany[]>`
    ${selectRetired(sql, access)} and id > ${search.cursor === undefined ? '' : idCursor(search.cursor)}
      and ${matchesSearch(sql, search)}
    order by id limit ${pageSize(search) + 1}`;

  return toPage(rows, search);
}

export async function getRetiredCompany(
  { reportSql: sql }: Store,
  access: AccessScope,
  id: string,
): Promise<RetiredCompany> {
  const [row] = await sql<RetiredCompany[]>`${selectRetired(sql, access)} and id = ${id}`;

  return found(row, 'retired company');
}

function selectRetired(sql: Sql, access: AccessScope): Fragment {
  return sql`
    select id, name, tax_id, device_id, retired_at,
      (select count(*)::int from peers where company_id = retired.id) as peers,
      (select count(*)::int from peers where company_id = retired.id and channel = 'email') as mail_peers,
      (select count(*)::int from peers where company_id = retired.id and channel = 'as2') as as2_peers,
      (
        select max(id) from companies
        where ${isVisible(sql, access)} and device_id = retired.device_id and id > retired.id
      ) as successor_id
    from companies as retired where ${isVisible(sql, access)} and retired_at is not null`;
}

/** Leaves out a company whose import has not finished. It is stored as retired from the moment of its creation. */
function isVisible(sql: Sql, { tenantId, companyIds }: AccessScope): Fragment {
  return sql`
    tenant_id = ${tenantId} and retired_at is distinct from created_at
    ${companyIds ? sql`and id = any(${companyIds})` : sql``}`;
}
