import { randomBytes } from 'node:crypto';
import pg from 'pg';

/** How the global set-up tells the test processes where the shared server is. */
export const SHARED_SERVER_VARIABLE = 'TEST_POSTGRES_URL';

/** The database that the global set-up has migrated. Copying it is much quicker than migrating again. */
export const TEMPLATE = 'migrated';

/** Resolves to the URL of a new database with Valija's tables, on the server that the whole run shares. */
export function createTestDatabase(): Promise<string> {
  return createDatabaseOn(sharedServer(), { template: TEMPLATE });
}

/** For a test of migrating or restoring. */
export function createEmptyDatabase(): Promise<string> {
  return createDatabaseOn(sharedServer());
}

function sharedServer(): string {
  const serverUrl = process.env[SHARED_SERVER_VARIABLE];
  if (serverUrl === undefined) throw new Error('There is no shared Postgres outside vitest: use startPostgres()');

  return serverUrl;
}

export async function createDatabaseOn(
  serverUrl: string,
  { name = `test_${randomBytes(8).toString('hex')}`, template = 'template1' } = {},
): Promise<string> {
  await query(serverUrl, `CREATE DATABASE ${name} TEMPLATE ${template}`);

  const url = new URL(serverUrl);
  url.pathname = name;

  return url.href;
}

/** Runs one statement on a connection of its own. */
export async function query<Row extends pg.QueryResultRow>(url: string, statement: string): Promise<Row[]> {
  const client = new pg.Client(url);
  await client.connect();

  // A lost connection rejects the query. pg also emits it as an event, which with no listener would end the process.
  client.on('error', () => undefined);

  try {
    return (await client.query<Row>(statement)).rows;
  } finally {
    await client.end();
  }
}
