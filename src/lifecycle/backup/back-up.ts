import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type postgres from 'postgres';
import { writeZip } from '../../archive/zip.js';
import { messageOf } from '../../base/errors.js';
import { piecesOf } from '../../base/pieces.js';
import { StartupError } from '../../base/startup-error.js';
import type { Database } from '../../store/connection/database.js';
import { appliedMigrations } from '../../store/migrations.js';
import { verifyBackup, type BackupFacts } from './backup-file.js';
import { encrypt, type SecretKey } from './encryption.js';
import { BackupError } from './failures.js';
import {
  entryOf,
  FORMAT,
  hashed,
  listTables,
  MANIFEST,
  rowsIn,
  withConnection,
  type Manifest,
  type Table,
} from './format.js';
import { leavingRoom } from './free-space.js';

const PIECE_BYTES = 256 * 1024;

export interface BackupOptions {
  /** Public keys to encrypt to. */
  recipients?: string[];
  minFreeBytes?: number;
}

/**
 * Writes a snapshot of the database, which may stay in use, to a new file, and verifies that file. After a failure, the
 * caller deletes it.
 */
export async function backUp(
  database: Database,
  path: string,
  version: string,
  options: BackupOptions = {},
): Promise<BackupFacts> {
  // The snapshot ends before the file is read back, since Postgres cannot vacuum while it lasts.
  const secretKeys = await writeSnapshot(database, path, version, options);

  return verifyBackup(path, secretKeys).catch((cause: unknown) => {
    throw new BackupError('verification', `The file did not read back as it was written. ${messageOf(cause)}`, {
      cause,
    });
  });
}

/** Returns what opens the file. */
function writeSnapshot(
  database: Database,
  path: string,
  version: string,
  { recipients = [], minFreeBytes }: BackupOptions,
): Promise<SecretKey[]> {
  return withConnection(database, async (sql) => {
    // Not `sql.begin`: after a failure its rollback would wait for a COPY that nobody is reading. Closing the
    // connection ends this transaction instead.
    await sql`begin isolation level repeatable read read only`;

    const manifest = await describe(sql, version);
    const modifiedAt = new Date(manifest.takenAt);
    const tables = (await listTables(sql)).map((table) => ({
      name: entryOf(table),
      modifiedAt,
      compressionLevel: 1,
      content: rowsOf(sql, table, manifest),
    }));

    const zip = writeZip([...tables, { name: MANIFEST, modifiedAt, content: textOf(manifest) }]);
    const encrypted = recipients.length > 0 ? await encrypt(zip, recipients) : undefined;

    await pipeline(
      leavingRoom(encrypted?.chunks ?? zip, dirname(path), minFreeBytes),
      createWriteStream(path, { flags: 'wx', mode: 0o600, flush: true }),
    );

    return encrypted ? [encrypted.key] : [];
  });
}

async function describe(sql: postgres.Sql, version: string): Promise<Manifest> {
  const [{ isSetUp }] = await sql<[{ isSetUp: boolean }]>`select to_regclass('deployment') is not null as "isSetUp"`;
  const [deployment] = isSetUp
    ? await sql<
        { id: string; sealed: Buffer; at: Date }[]
      >`select id, master_key_check as sealed, now() as at from deployment`
    : [];
  if (!deployment) throw new StartupError('This database has no Valija deployment to back up. Check DATABASE_URL.');

  // Sequences ignore the snapshot. That is safe: these values are at least as high as any in the copied rows.
  const sequences = await sql<{ name: string; value: string }[]>`
    select sequencename as name, last_value as value from pg_sequences
    where schemaname = current_schema() and last_value is not null`;

  return {
    format: FORMAT,
    version,
    takenAt: deployment.at.toISOString(),
    deploymentId: deployment.id,
    masterKeyCheck: deployment.sealed.toString('base64'),
    migrations: await appliedMigrations(sql),
    sequences: Object.fromEntries(sequences.map(({ name, value }) => [name, value])),
    tables: [],
  };
}

/** Streams a table as COPY text, then adds its row count and hash to the manifest. */
async function* rowsOf(sql: postgres.Sql, table: Table, manifest: Manifest): AsyncGenerator<Buffer> {
  const copy = await sql`copy ${sql(table.name)} (${sql(table.columns)}) to stdout`.readable();
  const hash = createHash('sha256');
  let rows = 0;

  for await (const piece of hashed(piecesOf(copy, PIECE_BYTES), hash)) {
    rows += rowsIn(piece);
    yield piece;
  }

  // A COPY stream that was cut short can end without an error, so check the number of rows.
  const [{ count }] = await sql<[{ count: string }]>`select count(*) from ${sql(table.name)}`;
  if (Number(count) !== rows) throw new Error(`The table ${table.name} has ${count} rows, and ${rows} were read.`);

  manifest.tables.push({ ...table, rows, sha256: hash.digest('hex') });
}

function* textOf(manifest: Manifest): Generator<Buffer> {
  yield Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`);
}
