import postgres from 'postgres';
import type { Bench } from '../bench.js';

export interface Database {
  sql: postgres.Sql;
  postmasterPid: number;
}

/** The benchmark's own connection to a contender's Postgres, until the teardown. */
export async function openDatabase({ teardown, versions }: Bench, url: string): Promise<Database> {
  const sql = postgres(url, {
    max: 1,
    connection: { application_name: 'valija-bench' },
    transform: { column: { from: postgres.toCamel } },
  });
  teardown.add(() => sql.end({ timeout: 1 }));

  const [{ version, postmasterPid }] = await sql<[{ version: string; postmasterPid: number }]>`
    select current_setting('server_version') as version,
      split_part(pg_read_file('postmaster.pid'), chr(10), 1)::int as postmaster_pid`;
  versions.postgres = version;

  return { sql, postmasterPid };
}
