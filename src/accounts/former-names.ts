import type { Fragment, Queryable } from '../store/store.js';

/** The API key, the user or the guest link that did something. */
export interface Author {
  type: 'api_key' | 'user' | 'guest_link';
  id: string;
  /** A key's or a link's name, or a user's e-mail address: as it is now, or as it was when the key or user was deleted. */
  name: string | null;
}

/** In SQL: the last name of a deleted peer, API key or user. */
export function formerName(sql: Queryable, id: Fragment): Fragment {
  return sql`(select name from former_names where former_names.id = ${id})`;
}

/** In SQL: `Author.name`, given the author's id, or null. */
export function authorName(sql: Queryable, id: Fragment): Fragment {
  return sql`
    case when ${id} is not null then coalesce(
      (select name from api_keys where api_keys.id = ${id}), (select email from users where users.id = ${id}),
      (select name from guest_links where guest_links.id = ${id}), ${formerName(sql, id)}
    ) end`;
}

export function authorOf(id: string | null, name: string | null): Author | null {
  if (id === null) return null;

  return { type: id.startsWith('usr_') ? 'user' : id.startsWith('gst_') ? 'guest_link' : 'api_key', id, name };
}
