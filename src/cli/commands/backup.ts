import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { messageOf } from '../../base/errors.js';
import { StartupError } from '../../base/startup-error.js';
import { backUp } from '../../lifecycle/backup/back-up.js';
import { openBackup } from '../../lifecycle/backup/backup-file.js';
import type { Manifest } from '../../lifecycle/backup/format.js';
import { restore } from '../../lifecycle/backup/restore.js';
import { createLog } from '../../server/log.js';
import { readSettings } from '../../server/read-settings.js';
import { existingMasterKey } from '../../server/secrets.js';
import { defaultDataDir, type Settings } from '../../server/settings.js';
import { VERSION } from '../../server/version.js';
import { inspectDatabase, type Database } from '../../store/connection/database.js';
import { attachToEmbeddedPostgres } from '../../store/embedded/attach.js';
import { startEmbeddedPostgres } from '../../store/embedded/server.js';
import { CommandError, EXIT } from '../exit-codes.js';
import type { Invocation } from '../invocation.js';
import { facts, sizeText } from '../terminal.js';

const SETTING_FLAGS = [
  'data-dir',
  'postgres-prefix',
  'database-url',
  'database-url-file',
  'master-key',
  'master-key-file',
];

type Place = Settings & { dataDir: string };

export async function backUpCommand(invocation: Invocation): Promise<number> {
  const path = invocation.operand;
  if (existsSync(path))
    throw new CommandError(`${path} exists, and a backup replaces nothing. Give another name.`, 'failed');

  const manifest = await withDatabase(placeOf(invocation), attachToEmbeddedPostgres, (database) =>
    backUp(database, path, VERSION),
  );
  const summary = { file: path, bytes: (await stat(path)).size, ...summaryOf(manifest) };

  invocation.answer(summary, [
    ...facts({
      File: path,
      Size: sizeText(summary.bytes),
      'As of': summary.takenAt,
      Companies: summary.companies,
      Documents: summary.documents,
    }),
    '',
    'It holds every document, unencrypted. It does not hold the master key, and cannot be restored without it.',
  ]);

  return EXIT.ok;
}

export async function restoreCommand(invocation: Invocation): Promise<number> {
  const place = placeOf(invocation);
  const file = await openBackup(invocation.operand, await existingMasterKey(place, place.dataDir));

  try {
    const { leftOut } = await withDatabase(place, startEmbeddedPostgres, (database) => restore(database, file));
    const summary = summaryOf(file.manifest);

    invocation.answer({ ...summary, leftOut, sendingPaused: true }, [
      ...facts({
        'As of': summary.takenAt,
        Companies: summary.companies,
        Documents: summary.documents,
        "Left out, not Valija's": leftOut.join(', ') || null,
      }),
      '',
      'Sending is paused. Start the gateway with the same master key, make sure that the old one is off for good,',
      'and run "valija resume". What was exchanged with other Valija gateways since the time above comes back by',
      'itself: "valija ledger PEER" shows how far. Only partners on release 0.1.0 must be asked to resend.',
    ]);
  } finally {
    file.close();
  }

  return EXIT.ok;
}

function placeOf(invocation: Invocation): Place {
  const args = SETTING_FLAGS.flatMap((flag) => invocation.texts(flag).map((text) => `--${flag}=${text}`));
  const settings = readSettings(args, process.env);

  return { ...settings, dataDir: resolve(settings.dataDir ?? defaultDataDir()) };
}

async function withDatabase<Result>(
  { databaseUrl, dataDir, postgresPrefix }: Place,
  openEmbedded: typeof startEmbeddedPostgres,
  use: (database: Database) => Promise<Result>,
): Promise<Result> {
  const log = await createLog('warn');
  const embedded = databaseUrl === undefined ? await openEmbedded({ dataDir, postgresPrefix, log }) : undefined;

  try {
    const database = await inspectDatabase(embedded?.url ?? databaseUrl ?? '');
    for (const warning of database.warnings) log.warn(warning);

    return await use(database);
  } catch (error) {
    throw error instanceof StartupError ? error : new CommandError(`It did not finish: ${messageOf(error)}`, 'failed');
  } finally {
    await embedded?.stop();
  }
}

function summaryOf({ takenAt, tables }: Manifest): { takenAt: string; companies: number; documents: number } {
  const rowsOf = (table: string): number => tables.find(({ name }) => name === table)?.rows ?? 0;

  return { takenAt, companies: rowsOf('companies'), documents: rowsOf('documents') };
}
