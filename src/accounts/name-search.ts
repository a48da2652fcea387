import { idCursor, pageSize, type PageRequest } from '../base/pages.js';
import { taxKeyOf } from '../base/tax-id.js';
import type { Fragment, Sql, Store } from '../store/store.js';
import { contains } from '../store/text-match.js';

const SHORT_ID_LENGTH = 7;

export interface NameSearch extends PageRequest {
  q?: string;
}

/** In SQL: the row's name without case or accents. */
export function searchableName(sql: Sql): Fragment {
  return sql`lower(regexp_replace(normalize(name, nfkd), ${'[\u0300-\u036f]'}, '', 'g'))`;
}

/** In SQL: whether the row's name or tax id contains `q`, or its Device ID starts with it. True when there is no `q`. */
export function matchesSearch(sql: Sql, { q }: NameSearch): Fragment {
  const query = q?.trim() ?? '';
  if (query === '') return sql`true`;

  // Under the C locale `lower` knows only ASCII, so a name in another script is also tried as it was typed.
  return sql`(
    ${contains(sql, searchableName(sql), query)}
    or strpos(name, ${query}) > 0
    or strpos(tax_key, ${/\d/.test(query) ? taxKeyOf(query) : null}) > 0
    or ${query.length >= SHORT_ID_LENGTH} and starts_with(device_id, ${query.toUpperCase()})
  )`;
}

/** A Prisma filter on `id`: the next page of a company's peers that match the search. Undefined when there is no `q`. */
export async function peerIdsMatching(
  { reportSql: sql }: Store,
  companyId: string,
  search: NameSearch,
): Promise<{ in: string[] } | undefined> {
  if (!search.q?.trim()) return undefined;

  const rows = await sql<{ id: string }[]>`
    select id from peers
    where company_id = ${companyId} and id > ${search.cursor === undefined ? '' : idCursor(search.cursor)}
      and (${matchesSearch(sql, search)} or strpos(lower(concat(email, ' ', as2_id)), ${search.q.trim().toLowerCase()}) > 0)
    order by id limit ${pageSize(search) + 1}`;

  return { in: rows.map(({ id }) => id) };
}
