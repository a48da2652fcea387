import { createHash, randomUUID } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import postgres from 'postgres';
import { StartupError } from '../base/startup-error.js';

const MIGRATIONS_DIRECTORY = new URL('../../prisma/migrations/', import.meta.url);

/** The advisory lock that Prisma's own command line takes, so that the two never migrate at once. */
const MIGRATION_LOCK = 72707369;

/** Postgres disconnects a process that idles this long in mid-migration, since its lock keeps others from starting. */
const FROZEN_MS = 60_000;

interface Migration {
  name: string;
  script: string;
  checksum: string;
}

export type AppliedMigration = Omit<Migration, 'script'>;

export async function migrate(url: string): Promise<void> {
  const connection = { application_name: 'valija-migrate', idle_in_transaction_session_timeout: FROZEN_MS };
  const sql = postgres(url, { max: 1, onnotice: () => undefined, connection });

  try {
    await sql.begin((transaction) => applyMigrations(transaction));
  } finally {
    await sql.end();
  }
}

/** Applies those of the first `count` migrations that are missing, and records them as `prisma migrate deploy` does. */
export async function applyMigrations(transaction: postgres.ISql, count = Infinity): Promise<void> {
  await transaction`select pg_advisory_xact_lock(${MIGRATION_LOCK})`;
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

  for (const { name, script, checksum } of (await readMigrations()).slice(0, count)) {
    if (applied.some((row) => row.name === name)) continue;

    await transaction.unsafe(script);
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
          (holder === 'The database' ? ', or give Valija a database of its own.' : '.'),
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
