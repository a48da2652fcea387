import type postgres from 'postgres';
import { expect } from 'vitest';
import { memberSession, type Database } from '../../../src/store/connection/database.js';
import { pgPool } from '../../../src/store/connection/pg-pool.js';
import { postgresJsPool } from '../../../src/store/connection/postgres-js-pool.js';
import { query } from '../../support/database.js';

/** Each runs a statement on a new connection of its driver, and returns the first row. */
export const DRIVERS = {
  async 'postgres.js'(database: Database, statement: string): Promise<unknown> {
    const sql = postgresJsPool(database, memberSession(database), { max: 1 });

    return (await sql.unsafe(statement).finally(() => sql.end()))[0];
  },

  async pg(database: Database, statement: string): Promise<unknown> {
    const pool = pgPool(database, memberSession(database), { max: 1 }).on('error', () => undefined);

    return (await pool.query(statement).finally(() => pool.end())).rows[0];
  },
};

/** Cancels a statement that would run for long, and checks that it has ended and that its connection goes on. */
export async function expectCancelling(sql: postgres.Sql, directUrl: string): Promise<void> {
  const sleeping = () =>
    query(directUrl, "select from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'");

  const slow = sql`select pg_sleep(600)`.execute();
  const outcome = slow.catch((error) => error.code);
  await expect.poll(sleeping).toHaveLength(1);
  await slow.cancel();

  expect(await outcome).toBe('57014');
  expect(await sleeping()).toEqual([]);
  expect(await sql`select 1 as one`).toMatchObject([{ one: 1 }]);
}

export function withQuery(url: string, parameters: Record<string, string>): string {
  return `${url.split('?')[0]}?${new URLSearchParams(parameters).toString()}`;
}
