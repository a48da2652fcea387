import { idCursor, pageSize, type PageRequest } from '../base/pages.js';
import { taxKeyOf } from '../base/tax-id.js';
import { containing } from '../base/text.js';
import type { Fragment, Store } from '../store/store.js';

const SHORT_ID_LENGTH = 7;

export interface NameSearch extends PageRequest {
  q?: string;
}

/**
 * A Prisma filter on `id`: the next page of rows in `scope` whose name or tax id contains `q`, or whose Device ID
 * starts with it. Undefined when there is no `q`.
 */
export async function idsMatching(
  { reportSql: sql }: Store,
  table: 'companies' | 'peers',
  scope: Fragment,
  search: NameSearch,
): Promise<{ in: string[] } | undefined> {
  const query = search.q?.trim() ?? '';
  if (query === '') return undefined;

  // Under the C locale `lower` knows only ASCII, so a name in another script is also tried as it was typed.
  const rows = await sql<{ id: string }[]>`
    select id from ${sql(table)}
    where ${scope} and id > ${search.cursor === undefined ? '' : idCursor(search.cursor)} and (
      lower(regexp_replace(normalize(name, nfkd), ${'[\u0300-\u036f]'}, '', 'g')) like ${containing(query)}
      or strpos(name, ${query}) > 0
      or strpos(tax_key, ${/\d/.test(query) ? taxKeyOf(query) : null}) > 0
      or ${query.length >= SHORT_ID_LENGTH} and starts_with(device_id, ${query.toUpperCase()})
    )
    order by id limit ${pageSize(search) + 1}`;

  return { in: rows.map(({ id }) => id) };
}
