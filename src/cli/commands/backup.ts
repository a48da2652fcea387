import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Logger } from 'pino';
import { messageOf } from '../../base/errors.js';
import { StartupError } from '../../base/startup-error.js';
import {
  openBackup,
  requireMatchingMasterKey,
  verifyBackup,
  type BackupFacts,
} from '../../lifecycle/backup/backup-file.js';
import { checkRecipients, generateKeyPair, secretKeysIn, type SecretKey } from '../../lifecycle/backup/encryption.js';
import { BackupError, REMEDIES } from '../../lifecycle/backup/failures.js';
import { withConnection, type Manifest } from '../../lifecycle/backup/format.js';
import { makeBackup } from '../../lifecycle/backup/make-backup.js';
import { restore } from '../../lifecycle/backup/restore.js';
import { readText } from '../../server/environment.js';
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
  'backup-recipients',
  'backup-recipients-file',
  'backup-min-free-bytes',
];

type Place = Settings & { dataDir: string };

export async function backUpCommand(invocation: Invocation): Promise<number> {
  const path = invocation.operand;
  if (existsSync(path))
    throw new CommandError(`${path} exists, and a backup replaces nothing. Give another name.`, 'failed');

  const place = placeOf(invocation);
  // By default it leaves no room, since scripts written for release 0.1.0 may count on the whole disk.
  const { backupRecipients: recipients = [], backupMinFreeBytes: minFreeBytes = 0 } = place;
  await checkRecipients(recipients);

  const made = await withDatabase(place, attachToEmbeddedPostgres, ({ database, url, log }) => {
    const stop = new AbortController();
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => stop.abort());

    const job = { databaseUrl: url, path: resolve(path), version: VERSION, recipients, minFreeBytes };

    return withConnection(database, (session) =>
      makeBackup({ database, session, log, stopping: stop.signal }, job, false),
    );
  });
  if (!made) throw new CommandError('It was stopped, and left no file.', 'failed');

  answerWith(invocation, made, [
    made.encrypted
      ? "It was read back and is whole. It is encrypted, and opens only with a recipient's secret key."
      : 'It was read back and is whole. It holds every document, unencrypted.',
    'It does not hold the master key, and cannot be restored without it.',
  ]);

  return EXIT.ok;
}

export async function verifyBackupCommand(invocation: Invocation): Promise<number> {
  const { masterKey } = placeOf(invocation);
  const file = await verifyBackup(invocation.operand, await secretKeysOf(invocation));
  if (masterKey) requireMatchingMasterKey(file.manifest, masterKey);

  const lines = [
    'It is whole: every table has the checksum and the rows that were written.',
    masterKey
      ? 'The master key is the one that it was made under.'
      : 'A restore also needs the master key. To check your copy of that, add --master-key-file FILE.',
  ];
  answerWith(invocation, file, lines, { masterKeyChecked: masterKey !== undefined });

  return EXIT.ok;
}

export async function backupKeyCommand(invocation: Invocation): Promise<number> {
  const path = invocation.operand;
  if (existsSync(path))
    throw new CommandError(`${path} exists, and may be all that opens some backup. Give another name.`, 'failed');

  const { recipient, identityFile } = await generateKeyPair();
  await writeFile(path, identityFile, { flag: 'wx', mode: 0o600, flush: true });

  invocation.answer({ file: path, recipient }, [
    `VALIJA_BACKUP_RECIPIENTS=${recipient}`,
    '',
    `Give the gateway that setting. Keep ${path} away from the server, with the master key: nothing else opens the backups.`,
  ]);

  return EXIT.ok;
}

export async function restoreCommand(invocation: Invocation): Promise<number> {
  const place = placeOf(invocation);
  const file = await openBackup(
    invocation.operand,
    await existingMasterKey(place, place.dataDir),
    await secretKeysOf(invocation),
  );

  try {
    const { leftOut } = await withDatabase(place, startEmbeddedPostgres, ({ database }) => restore(database, file));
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
      "Uploads, mail, AS2 and what this gateway's own companies sent each other do not come back.",
    ]);
  } finally {
    await file.close();
  }

  return EXIT.ok;
}

async function secretKeysOf(invocation: Invocation): Promise<SecretKey[]> {
  const path = invocation.text('identity');
  if (path?.startsWith('AGE-SECRET-KEY-')) throw invocation.mistake("--identity takes the key's file, not the key.");

  return path === undefined ? [] : secretKeysIn(readText(path, '--identity'), path);
}

function answerWith(invocation: Invocation, file: BackupFacts, lines: string[], more: object = {}): void {
  const { bytes, encrypted, manifest } = file;
  const summary = { file: invocation.operand, bytes, encrypted, ...summaryOf(manifest), ...more };

  invocation.answer(summary, [
    ...facts({
      File: summary.file,
      Size: sizeText(bytes),
      'As of': summary.takenAt,
      Companies: summary.companies,
      Documents: summary.documents,
    }),
    '',
    ...lines,
  ]);
}

function placeOf(invocation: Invocation): Place {
  const args = SETTING_FLAGS.flatMap((flag) => invocation.texts(flag).map((text) => `--${flag}=${text}`));
  const settings = readSettings(args, process.env);

  return { ...settings, dataDir: resolve(settings.dataDir ?? defaultDataDir()) };
}

async function withDatabase<Result>(
  { databaseUrl, dataDir, postgresPrefix }: Place,
  openEmbedded: typeof startEmbeddedPostgres,
  use: (opened: { database: Database; url: string; log: Logger }) => Promise<Result>,
): Promise<Result> {
  const log = await createLog('warn');
  const embedded = databaseUrl === undefined ? await openEmbedded({ dataDir, postgresPrefix, log }) : undefined;

  try {
    const url = embedded?.url ?? databaseUrl ?? '';
    const database = await inspectDatabase(url);
    for (const warning of database.warnings) log.warn(warning);

    return await use({ database, url, log });
  } catch (error) {
    if (error instanceof BackupError) {
      const remedy = error.code === 'other' ? '' : ` ${REMEDIES[error.code]}`;

      throw new CommandError(`No backup was made. ${error.message}${remedy}`, 'failed');
    }

    throw error instanceof StartupError ? error : new CommandError(`It did not finish: ${messageOf(error)}`, 'failed');
  } finally {
    await embedded?.stop();
  }
}

function summaryOf({ takenAt, tables }: Manifest): { takenAt: string; companies: number; documents: number } {
  const rowsOf = (table: string): number => tables.find(({ name }) => name === table)?.rows ?? 0;

  return { takenAt, companies: rowsOf('companies') - rowsOf('test_partners'), documents: rowsOf('documents') };
}
