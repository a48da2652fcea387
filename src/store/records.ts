import type { Fragment, Queryable } from './store.js';

/** A whole batch as one parameter, so that a statement is prepared once whatever the batch's size. */
export function records(sql: Queryable, rows: object[]): Fragment {
  return sql`json_to_recordset(${JSON.stringify(rows)}::text::json)`;
}

export function groupBy<Item, Key>(items: Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();

  for (const item of items) {
    const group = groups.get(keyOf(item));

    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }

  return groups;
}
