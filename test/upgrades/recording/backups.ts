// A backup by the schedule, a step of the clock, and the encrypted backup that is the recording itself.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { backUp } from '../../../src/lifecycle/backup/back-up.js';
import { generateKeyPair } from '../../../src/lifecycle/backup/encryption.js';
import { VERSION } from '../../../src/server/version.js';
import { inspectDatabase } from '../../../src/store/connection/database.js';
import { until, type Studio } from './studio.js';

/** Returns the recipient that backups are encrypted to. */
export async function scheduleBackups(studio: Studio): Promise<string> {
  const { site } = studio;
  const { recipient, identityFile } = await generateKeyPair();

  // As if no process had run for an hour.
  await site.main.stop();
  await site.sql("update deployment set clock_seen_at = now() - interval '1 hour'");
  await studio.restart({ VALIJA_BACKUP_DIR: join(studio.scratch, 'backups'), VALIJA_BACKUP_RECIPIENTS: recipient });
  await until(async () => (await site.sql('select from backups where scheduled and bytes is not null')).length > 0);

  studio.files.set('backup.key', identityFile);

  return recipient;
}

/** Not by the command, whose file would have a row with its own path and this machine's name. */
export async function backUpForGood(studio: Studio, recipient: string): Promise<void> {
  const path = join(studio.scratch, 'backup.zip.age');

  await backUp(await inspectDatabase(studio.site.databaseUrl), path, VERSION, { recipients: [recipient] });
  studio.files.set('backup.zip.age', readFileSync(path));
}
