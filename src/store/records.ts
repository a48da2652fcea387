import type { Fragment, Queryable } from './store.js';

/** A whole batch as one parameter, so that a statement is prepared once whatever the batch's size. */
export function records(sql: Queryable, rows: object[]): Fragment {
  return sql`json_to_recordset(${JSON.stringify(rows)}::text::json)`;
}

/** In SQL: a time as the API writes it. */
export function isoTime(sql: Queryable, time: Fragment): Fragment {
  return sql`to_char(${time} at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;
}
