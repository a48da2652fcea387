import { createHash, randomUUID } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import type postgres from 'postgres';
import { messageOf } from '../base/errors.js';
import { StartupError } from '../base/startup-error.js';
import { taskSession, type Database } from './connection/database.js';
import { postgresJsPool } from './connection/postgres-js-pool.js';
import { isForbidden } from './database-errors.js';
import { takeSchema, withTrigrams } from './schemas.js';
import { refuseOlderProcesses } from './older-processes.js';

const MIGRATIONS_DIRECTORY = new URL('../../prisma/migrations/', import.meta.url);

/** Postgres disconnects a process that idles this long in mid-migration, since its lock keeps others from starting. */
const FROZEN_MS = 60_000;

interface Migration {
  name: string;
  script: string;
  checksum: string;
}

export type AppliedMigration = Omit<Migration, 'script'>;

export async function migrate(database: Database): Promise<void> {
  const session = taskSession(database, 'migrate', { idle_in_transaction_session_timeout: String(FROZEN_MS) });
  const sql = postgresJsPool(database, session, { max: 1 });

  try {
    await sql.begin(async (transaction) => {
      await takeSchema(transaction, database.schema);
      await applyMigrations(transaction);
    });
  } catch (error) {
    if (!isForbidden(error)) throw error;

    throw new StartupError(`The user of DATABASE_URL lacks a right that migrating needs: ${messageOf(error)}.`, {
      cause: error,
    });
  } finally {
    await sql.end();
  }
}

/**
 * Applies those of the first `count` migrations that are missing, and records them as `prisma migrate deploy` does.
 * `takeSchema` comes first.
 */
export async function applyMigrations(transaction: postgres.ISql, count = Infinity): Promise<void> {
  await transaction`
    create table if not exists _prisma_migrations (
      id varchar(36) primary key,
      checksum varchar(64) not null,
      finished_at timestamptz,
      migration_name varchar(255) not null,
      logs text,
      rolled_back_at timestamptz,
      started_at timestamptz not null default now(),
      applied_steps_count integer not null default 0
    )`;

  const applied = await appliedMigrations(transaction);
  await refuseForeignMigrations(applied, 'The database');

  const missing = (await readMigrations())
    .slice(0, count)
    .filter(({ name }) => !applied.some((row) => row.name === name));
  if (applied.length > 0 && missing.length > 0) await refuseOlderProcesses(transaction, applied.length);

  for (const { name, script, checksum } of missing) {
    const run = (): Promise<unknown> => transaction.unsafe(script);
    await (script.includes('trgm') ? withTrigrams(transaction, run) : run());
    await transaction`
      insert into _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
      values (${randomUUID()}, ${checksum}, ${name}, clock_timestamp(), 1)`;
  }
}

export async function appliedMigrations(sql: postgres.ISql): Promise<AppliedMigration[]> {
  return sql<AppliedMigration[]>`
    select migration_name as name, checksum from _prisma_migrations where finished_at is not null order by name`;
}

export async function refuseForeignMigrations(
  applied: AppliedMigration[],
  holder: 'The database' | 'The backup',
): Promise<void> {
  const known = await readMigrations();

  for (const { name, checksum } of applied) {
    const migration = known.find((candidate) => candidate.name === name);

    if (!migration) {
      throw new StartupError(
        `${holder} has migration ${name}, which this version of Valija does not know. Run the newer version that applied it` +
          (holder === 'The database' ? ', or give Valija a database or a schema of its own.' : '.'),
      );
    }

    if (migration.checksum !== checksum) {
      throw new StartupError(
        `${holder} was set up with a different text of migration ${name}. Run the build that applied it.`,
      );
    }
  }
}

async function readMigrations(): Promise<Migration[]> {
  const entries = await readdir(MIGRATIONS_DIRECTORY, { withFileTypes: true });
  const names = entries.filter((entry) => entry.isDirectory()).map((entry) => entry.name);

  return Promise.all(
    names.sort().map(async (name) => {
      const text = await readFile(new URL(`${name}/migration.sql`, MIGRATIONS_DIRECTORY), 'utf8');
      const script = text.replaceAll('\r\n', '\n');

      return { name, script, checksum: createHash('sha256').update(script).digest('hex') };
    }),
  );
}
