import { createHash } from 'node:crypto';
import { pipeline } from 'node:stream/promises';
import type postgres from 'postgres';
import { messageOf } from '../../base/errors.js';
import { StartupError } from '../../base/startup-error.js';
import { beginAllLedgersAnew } from '../../queue/ledger/ledgers.js';
import type { Database } from '../../store/connection/database.js';
import { isMember } from '../../store/connection/session.js';
import { appliedMigrations, applyMigrations } from '../../store/migrations.js';
import { takeSchema } from '../../store/schemas.js';
import { recordRestoredFile } from './attempts.js';
import type { BackupFile } from './backup-file.js';
import { connect, entryOf, hashed, listTables, type Manifest } from './format.js';

/**
 * Fills an empty database, or one schema of a database, in one transaction, so that a failed restore leaves nothing. The rows are loaded into the
 * schema of the backup's version, and then migrated. Returns the backup's tables that are not Valija's.
 */
export async function restore(database: Database, file: BackupFile): Promise<{ leftOut: string[] }> {
  const { manifest } = file;
  const sql = connect(database);

  try {
    // Not `sql.begin`: after a failure its rollback would wait for a COPY that gets no more data. Closing the
    // connection ends this transaction instead.
    await sql`begin`;
    await takeSchema(sql, database.schema);
    await applyMigrations(sql, manifest.migrations.length);
    await requireEmpty(sql, manifest);
    await sql`delete from deployment`;

    const own = new Set((await listTables(sql)).map(({ name }) => name));
    for (const table of manifest.tables) if (own.has(table.name)) await load(sql, file, table);
    for (const [name, value] of Object.entries(manifest.sequences))
      await sql`select setval(to_regclass(quote_ident(${name})), ${value})`;

    await applyMigrations(sql);
    await fenceOffOldDeployment(sql);
    await sql`insert into restores (taken_at) values (${manifest.takenAt}::text::timestamptz)`;
    await recordRestoredFile(sql, file);
    await sql`commit`;

    // A failure here is ignored: the restore has committed, and autovacuum will gather the statistics later.
    await analyze(sql).catch(() => undefined);

    return { leftOut: manifest.tables.map(({ name }) => name).filter((name) => !own.has(name)) };
  } finally {
    await sql.end({ timeout: 0 });
  }
}

async function requireEmpty(sql: postgres.Sql, { migrations }: Manifest): Promise<void> {
  const [{ tenants, isInUse }] = await sql<[{ tenants: number; isInUse: boolean }]>`
    select (select count(*) from tenants)::int as tenants, exists (
      select from pg_stat_activity where ${isMember(sql, sql`pid`)}
    ) as "isInUse"`;

  if (tenants > 0 || (await appliedMigrations(sql)).length > migrations.length) {
    throw new StartupError(
      'This database is not empty, and a restore replaces nothing. Give a new VALIJA_DATA_DIR, or a new database or schema in DATABASE_URL.',
    );
  }

  if (isInUse) throw new StartupError('Valija is running on this database. Stop it, restore, and start it again.');
}

async function load(sql: postgres.Sql, file: BackupFile, table: Manifest['tables'][number]): Promise<void> {
  const hash = createHash('sha256');
  const count = async (): Promise<number> => Number((await sql`select count(*) from ${sql(table.name)}`)[0]?.count);

  try {
    const before = await count();
    const rows = hashed(file.open(entryOf(table)), hash);
    await pipeline(rows, await sql`copy ${sql(table.name)} (${sql(table.columns)}) from stdin`.writable());

    if (hash.digest('hex') !== table.sha256) throw new Error('the backup is damaged: its checksum differs');
    if ((await count()) - before !== table.rows) throw new Error('not all of its rows were taken');
  } catch (error) {
    throw new StartupError(`Nothing was restored. The table ${table.name} failed: ${messageOf(error)}.`, {
      cause: error,
    });
  }
}

/**
 * The old deployment went on after the backup, and may still be running. So sending is paused until the operator
 * resumes it, and every undelivered document counts as "may have been sent", which rules out cancelling it.
 */
async function fenceOffOldDeployment(sql: postgres.Sql): Promise<void> {
  await sql.batch([
    sql`update deployment set sending_paused = true`,
    sql`update documents set may_have_arrived = true where status = 'failed' and not may_have_arrived`,
    sql`
      update lanes set owner = null, epoch = epoch + 1, waiting_since = null, unreachable_raised = false,
        sent_through = (select last_value from positions)`,
    beginAllLedgersAnew(sql),
    sql`delete from workers`,
    sql`delete from presences`,
    sql`delete from connection_tests`,
  ]);
}

/** Only this schema's tables: a bare `analyze` would read every other schema's too. */
async function analyze(sql: postgres.Sql): Promise<void> {
  const names = (await listTables(sql)).map(({ name }) => name);

  await sql`analyze ${sql(names)}`;
}
