// The schedule's files, such as valija-3fa91c02-000042-20270102T0300Z.zip: the series, a running number, and the time in UTC.
import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { access, constants, mkdir, readdir, rm, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { messageOf } from '../../base/errors.js';
import { StartupError } from '../../base/startup-error.js';
import { hasErrorCode } from '../../store/embedded/files.js';
import type { Queryable } from '../../store/store.js';

const NAME = /^valija-([0-9a-f]{8})-(\d{6,15})-\d{8}T\d{4}Z\.zip(\.age)?$/;

/**
 * Creates the directory, unless its absence more likely means a disk that is not mounted: if its parent is missing too,
 * or if it has held one of this series' backups. In that last case the gateway starts, and each backup reports it.
 */
export async function prepareDirectory(sql: Queryable, directory: string): Promise<void> {
  const ofSeries = join(directory, `valija-${await seriesOf(sql)}-`);
  const earlier = await sql`select from backups where bytes is not null and starts_with(path, ${ofSeries}) limit 1`;
  if (earlier.length > 0 && !existsSync(directory)) return;

  try {
    await mkdir(directory, { mode: 0o700 }).catch((error: unknown) => {
      if (!hasErrorCode(error, 'EEXIST')) throw error;
    });

    if (!(await stat(directory)).isDirectory()) throw new Error(`${directory} is not a directory`);
    await access(directory, constants.R_OK | constants.W_OK | constants.X_OK);
  } catch (error) {
    // A full disk is no bad setting. Invoices must still move, and each backup will report it.
    if (hasErrorCode(error, 'ENOSPC', 'EDQUOT')) return;

    throw new StartupError(
      `VALIJA_BACKUP_DIR (--backup-dir) cannot be used: ${messageOf(error)}. Give a directory that this user may write to.`,
      { cause: error },
    );
  }
}

/**
 * What tells this deployment's files from another's in the same directory. A restore starts a new series, so that
 * neither a rehearsal nor a restore of the wrong file can prune the backups that it chose from.
 */
export async function seriesOf(sql: Queryable): Promise<string> {
  const [{ identity }] = await sql<[{ identity: string }]>`
    select concat_ws(' ', id, (select string_agg(restored_at::text, ' ' order by restored_at) from restores)) as identity
    from deployment`;

  return hash('sha256', identity).slice(0, 8);
}

/** `recorded` has the paths of earlier backups, so that a number is not used again when the files have been moved away. */
export async function nextPath(
  { directory, encrypted }: { directory: string; encrypted: boolean },
  series: string,
  recorded: string[],
  now: Date,
): Promise<string> {
  // A directory that cannot be read cannot be written either, and that failure is the one to record.
  const present = await readdir(directory).catch(() => []);
  const [newest] = filesOf(series, [...present, ...recorded.map((path) => basename(path))]);
  const number = String((newest?.number ?? 0) + 1).padStart(6, '0');
  const time = now.toISOString().slice(0, 16).replace(/[-:]/g, '');

  return join(directory, `valija-${series}-${number}-${time}Z.zip${encrypted ? '.age' : ''}`);
}

/** Deletes all but the series' newest files, and never `justMade`. */
export async function prune(directory: string, series: string, keep: number, justMade: string): Promise<void> {
  const others = filesOf(series, await readdir(directory)).filter(({ name }) => name !== basename(justMade));

  for (const { name } of others.slice(keep - 1)) await rm(join(directory, name), { force: true });
}

/** The newest first. That goes by the running number, since the clock may have been wrong for any of them. */
function filesOf(series: string, names: string[]): { name: string; number: number }[] {
  const files = names.flatMap((name) => {
    const [, itsSeries, number] = NAME.exec(name) ?? [];

    return itsSeries === series ? [{ name, number: Number(number) }] : [];
  });

  return files.sort((first, second) => second.number - first.number);
}
