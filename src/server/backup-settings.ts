import { resolve } from 'node:path';
import { isTimeZone } from '../base/calendar/time-zone.js';
import { StartupError } from '../base/startup-error.js';
import type { Plan } from '../lifecycle/backup/plan.js';
import * as type from './setting-types.js';

const MAX_RECIPIENTS = 16;

const timeInZone: type.Parse<{ time: string; timeZone: string }> = (text) => {
  const [, time, timeZone] = /^((?:[01]?\d|2[0-3]):[0-5]\d) +(\S+)$/.exec(text) ?? [];
  if (time && timeZone && isTimeZone(timeZone)) return { time: time.padStart(5, '0'), timeZone };

  throw new Error('Expected a time of day and its zone, such as "03:00 Europe/Madrid" or "22:30 UTC".');
};

const partOfADay: type.Parse<number> = (text) => Number(type.oneOf('1', '2', '3', '4', '6', '8', '12', '24')(text));

/** Also reads a recipients file of age's, which has a key on each line, and comments. */
const recipients: type.Parse<string[]> = (text) => {
  const keys = text.replace(/#.*/g, '').match(/[^\s,]+/g) ?? [];

  if (keys.some((key) => key.startsWith('AGE-SECRET-KEY-')))
    throw new Error(
      'That is a secret key, which the server must not hold. Give its public key, which starts with age1.',
    );

  if (keys.length === 0 || keys.length > MAX_RECIPIENTS || keys.some((key) => !/^age1(pq1)?[02-9a-z]+$/.test(key)))
    throw new Error(`Expected 1 to ${MAX_RECIPIENTS} public keys, as "valija backup-key" or "age-keygen" prints them.`);

  return keys;
};

/** Part of `SETTINGS`. */
export const BACKUP_SETTINGS = {
  backupDir: {
    variable: 'VALIJA_BACKUP_DIR',
    parse: type.anyText,
    about: 'Where a worker writes scheduled backups. Default: none are made',
  },
  backupAt: {
    variable: 'VALIJA_BACKUP_AT',
    parse: timeInZone,
    default: '03:00 UTC',
    about: 'The time of day for a backup, with its zone, such as `03:00 Europe/Madrid`',
  },
  backupEveryHours: {
    variable: 'VALIJA_BACKUP_EVERY_HOURS',
    parse: partOfADay,
    default: '24',
    about: 'The hours between backups, counted from that time: 1, 2, 3, 4, 6, 8, 12 or 24',
  },
  backupKeep: {
    variable: 'VALIJA_BACKUP_KEEP',
    parse: type.integer(1, 10_000),
    default: '7',
    about: 'How many scheduled backups are kept',
  },
  backupRecipients: {
    variable: 'VALIJA_BACKUP_RECIPIENTS',
    parse: recipients,
    secret: true,
    about: 'Public keys of age to encrypt backups to, comma separated. Default: no encryption',
  },
  backupMinFreeBytes: {
    variable: 'VALIJA_BACKUP_MIN_FREE_BYTES',
    parse: type.integer(0, 2 ** 50),
    about:
      'A backup fails rather than leave less free on its disk. Default for the schedule: a tenth of it, at most 2 GB',
  },
  backupWarnHours: {
    variable: 'VALIJA_BACKUP_WARN_HOURS',
    parse: type.integer(1, 24 * 366),
    about: 'The age at which the last good backup is overdue. Default: 2 more than the hours between backups',
  },
  backupElsewhere: {
    variable: 'VALIJA_BACKUP_ELSEWHERE',
    parse: type.boolean,
    default: 'false',
    about: 'Says that Postgres is backed up by other means, so that nothing warns about backups',
  },
};

type Table = typeof BACKUP_SETTINGS;

type BackupSettings = {
  [Name in keyof Table]: Table[Name] extends { default: string }
    ? ReturnType<Table[Name]['parse']>
    : ReturnType<Table[Name]['parse']> | undefined;
};

export function checkBackupSettings(settings: BackupSettings): void {
  const { backupDir, backupElsewhere, backupEveryHours, backupWarnHours = Infinity } = settings;
  if (backupDir === undefined) return;

  if (backupElsewhere) {
    throw new StartupError(
      'VALIJA_BACKUP_ELSEWHERE would hide the failures of the backups that VALIJA_BACKUP_DIR schedules. Keep one.',
    );
  }

  if (backupWarnHours <= backupEveryHours) {
    throw new StartupError(
      `VALIJA_BACKUP_WARN_HOURS must be more than the ${backupEveryHours} of VALIJA_BACKUP_EVERY_HOURS, or it would warn before each backup.`,
    );
  }
}

export function backupPlanOf(settings: BackupSettings): Plan {
  const { backupDir, backupAt, backupEveryHours: everyHours, backupKeep: keep, backupRecipients } = settings;
  const encrypted = backupRecipients !== undefined;

  return {
    schedule:
      backupDir === undefined ? null : { directory: resolve(backupDir), ...backupAt, everyHours, keep, encrypted },
    isElsewhere: settings.backupElsewhere,
    warnHours: settings.backupWarnHours ?? null,
  };
}
