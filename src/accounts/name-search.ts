import { idCursor, pageSize, type PageRequest } from '../base/pages.js';
import { taxIdsMatch, taxKeyOf } from '../base/tax-id.js';
import { isDeviceId, parseDeviceId } from '../p2p/identity/device-id.js';
import type { Fragment, Sql, Store } from '../store/store.js';
import { contains } from '../store/text-match.js';

const SHORT_ID_LENGTH = 7;

export interface NameSearch extends PageRequest {
  q?: string;
}

export interface PartyFilter {
  taxId?: string;
  deviceId?: string;
  name?: string;
  email?: string;
}

/** In SQL: the row's name without case or accents. */
export function searchableName(sql: Sql): Fragment {
  return searchable(sql, sql`name`);
}

function searchable(sql: Sql, text: Fragment): Fragment {
  return sql`lower(regexp_replace(normalize(${text}, nfkd), ${'[\u0300-\u036f]'}, '', 'g'))`;
}

/** In SQL: whether the row's name or tax id contains `q`, or its Device ID starts with it. True when there is no `q`. */
export function matchesSearch(sql: Sql, { q }: NameSearch): Fragment {
  const query = q?.trim() ?? '';
  if (query === '') return sql`true`;

  return sql`(
    ${nameContains(sql, query)}
    or strpos(tax_key, ${/\d/.test(query) ? taxKeyOf(query) : null}) > 0
    or ${query.length >= SHORT_ID_LENGTH} and starts_with(device_id, ${query.toUpperCase()})
  )`;
}

/** Under the C locale `lower` knows only ASCII, so a name in another script is also tried as it was typed. */
export function nameContains(sql: Sql, text: string): Fragment {
  return sql`(${contains(sql, searchableName(sql), text)} or strpos(name, ${text}) > 0)`;
}

/** In SQL: whether the row has this name, whatever its case and accents. True when there is none. */
export function hasName(sql: Sql, name: string | undefined): Fragment {
  return name === undefined ? sql`true` : sql`${searchableName(sql)} = ${searchable(sql, sql`${name.trim()}::text`)}`;
}

/** In SQL: whether a company or a peer passes the filter. `owned` narrows `table` to one tenant's or company's rows. */
export async function matchesParty(
  sql: Sql,
  table: 'companies' | 'peers',
  owned: Fragment,
  { taxId, deviceId, name, email }: PartyFilter,
): Promise<{ condition: Fragment }> {
  // The index has the number alone, so the few rows that share it have their countries compared here.
  const holdersOf = async (wanted: string): Promise<string[]> => {
    const rows = await sql<{ id: string; taxId: string }[]>`
      select id, tax_id from ${sql.unsafe(table)} where ${owned} and tax_key = ${taxKeyOf(wanted)}`;

    return rows.filter((row) => taxIdsMatch(wanted, row.taxId)).map(({ id }) => id);
  };

  // A fragment is a thenable, which `await` would run as a query. So it is returned inside an object.
  const condition = sql`
    ${hasName(sql, name)}
    ${taxId === undefined ? sql`` : sql`and id = any(${await holdersOf(taxId)})`}
    ${deviceId === undefined ? sql`` : sql`and device_id = ${storedDeviceId(deviceId)}`}
    ${email === undefined ? sql`` : sql`and lower(email) = lower(${email.trim()})`}`;

  return { condition };
}

/** A Device ID as it is stored, however it was typed. Any other text is returned as it is, and so matches nothing. */
export function storedDeviceId(text: string): string {
  return isDeviceId(text) ? parseDeviceId(text) : text;
}

/** The ids of the next page of a company's peers that match, and one more if there is one. */
export async function peerIdsMatching(
  { reportSql: sql }: Store,
  companyId: string,
  search: NameSearch & PartyFilter & { channel?: string; paused?: boolean },
): Promise<string[]> {
  const { channel, paused, q = '' } = search;
  const owned = sql`company_id = ${companyId}`;
  const { condition } = await matchesParty(sql, 'peers', owned, search);

  const rows = await sql<{ id: string }[]>`
    select id from peers
    where ${owned} and id > ${search.cursor === undefined ? '' : idCursor(search.cursor)} and ${condition}
      and (${matchesSearch(sql, search)} or strpos(lower(concat(email, ' ', as2_id)), ${q.trim().toLowerCase()}) > 0)
      ${channel === undefined ? sql`` : sql`and channel = ${channel}`}
      ${paused === undefined ? sql`` : sql`and paused = ${paused}`}
    order by id limit ${pageSize(search) + 1}`;

  return rows.map(({ id }) => id);
}
