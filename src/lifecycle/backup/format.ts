import type { Hash } from 'node:crypto';
import type postgres from 'postgres';
import { taskSession, type Database } from '../../store/connection/database.js';
import { postgresJsPool } from '../../store/connection/postgres-js-pool.js';
import type { AppliedMigration } from '../../store/migrations.js';

/** A backup is a ZIP: each table as the text of Postgres's COPY, and last the manifest. docs/backup.md describes it. */
export const FORMAT = 'valija-backup-v1';
export const MANIFEST = 'manifest.json';

const LINE_END = 0x0a;

export interface Table {
  name: string;
  columns: string[];
}

export interface Manifest {
  format: typeof FORMAT;
  version: string;
  /** The time of the snapshot. */
  takenAt: string;
  deploymentId: string;
  /** In base64: a known text sealed with the master key, which itself is not in the backup. */
  masterKeyCheck: string;
  migrations: AppliedMigration[];
  sequences: Record<string, string>;
  tables: (Table & { rows: number; sha256: string })[];
}

export function entryOf({ name }: Table): string {
  return `tables/${encodeURIComponent(name)}.copy`;
}

/** The rows that end in a piece of COPY text, in which a value's own line ends are escaped. */
export function rowsIn(piece: Buffer): number {
  let rows = 0;
  for (let at = piece.indexOf(LINE_END); at !== -1; at = piece.indexOf(LINE_END, at + 1)) rows++;

  return rows;
}

/**
 * One connection that writes values the same way on any server, and that no timeout cuts short. If it breaks it is not
 * replaced, because the rest of the work would then run outside its transaction.
 */
export function connect(database: Database): postgres.Sql {
  const session = taskSession(database, 'backup', {
    statement_timeout: '0',
    idle_in_transaction_session_timeout: '0',
    idle_session_timeout: '0',
    // If this machine dies, Postgres would otherwise keep its snapshot and its locks for two hours.
    tcp_keepalives_idle: '60',
  });
  const sql: postgres.Sql = postgresJsPool(database, session, {
    max: 1,
    max_lifetime: null,
    onclose: () => void sql.end({ timeout: 0 }),
  });

  return sql;
}

export async function withConnection<Result>(
  database: Database,
  use: (sql: postgres.Sql) => Promise<Result>,
): Promise<Result> {
  const sql = connect(database);

  try {
    return await use(sql);
  } finally {
    await sql.end({ timeout: 0 });
  }
}

/**
 * The current schema's tables, each after those that its foreign keys refer to. BullMQ's tables are in another schema
 * and are left out, since jobs are rebuilt.
 */
export async function listTables(sql: postgres.ISql): Promise<Table[]> {
  return sql<Table[]>`
    with recursive chains (id, depth) as (
      select oid, 0 from pg_class
      where relkind = 'r' and relnamespace = quote_ident(current_schema())::regnamespace
        and relname <> '_prisma_migrations'
      union
      select conrelid, depth + 1 from chains join pg_constraint on contype = 'f' and confrelid = id and conrelid <> id
      where depth < 20
    )
    select (select relname from pg_class where oid = id) as name, array(
      select attname::text from pg_attribute
      where attrelid = id and attnum > 0 and not attisdropped and attgenerated = '' order by attnum
    ) as columns
    from chains group by id order by max(depth), name`;
}

export async function* hashed(chunks: AsyncIterable<Buffer>, hash: Hash): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    hash.update(chunk);
    yield chunk;
  }
}
