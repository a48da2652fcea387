// The table `backups`: one row for each attempt. A process holds an advisory lock for as long as its attempt runs, so an
// unfinished row without that lock is from a process that was killed. Rows are ordered by `position`, not by any clock.
import { hostname } from 'node:os';
import { newId } from '../../base/ids.js';
import { holdsBackupLock, tryBackupLock } from '../../store/locks.js';
import type { Queryable } from '../../store/store.js';
import type { BackupFacts } from './backup-file.js';
import type { Failure } from './failures.js';

/** Besides these, the last good backup's row is kept. */
const KEPT_ATTEMPTS = 50;

const KILLED: Failure = { code: 'interrupted', message: 'Its process ended before the backup was complete.' };

export interface Attempt {
  id: string;
  scheduled: boolean;
  host: string;
  path: string;
  encrypted: boolean;
  startedAt: Date;
  finishedAt: Date | null;
  isRunning: boolean;
  /** Set if it is good. */
  bytes: number | null;
  failure: Failure | null;
}

export type NewAttempt = Pick<Attempt, 'id' | 'scheduled' | 'path' | 'encrypted'>;

/** The latest first. */
export async function listAttempts(sql: Queryable): Promise<Attempt[]> {
  const read = (): Promise<Attempt[]> => sql<Attempt[]>`
    select id, scheduled, host, path, encrypted, started_at as "startedAt", finished_at as "finishedAt",
      case when finished_at is null then ${holdsBackupLock(sql, sql`backups.id`)} else false end as "isRunning",
      bytes::float8, error as failure
    from backups order by position desc`;

  const seemsKilled = ({ finishedAt, isRunning }: Attempt): boolean => finishedAt === null && !isRunning;

  // Locks ignore the statement's snapshot, so an attempt that finishes during it seems killed. A later statement sees
  // its outcome, which was committed before the lock was given up.
  const first = await read();
  const unlocked = new Set(first.filter(seemsKilled).map(({ id }) => id));
  const attempts = unlocked.size > 0 ? await read() : first;

  return attempts.map((attempt) => {
    if (!seemsKilled(attempt)) return attempt;

    return unlocked.has(attempt.id) ? { ...attempt, failure: KILLED } : { ...attempt, isRunning: true };
  });
}

/** `session` is one connection, which must stay open until the outcome is recorded. */
export async function recordStart(session: Queryable, { id, scheduled, path, encrypted }: NewAttempt): Promise<void> {
  await tryBackupLock(session, id);

  await session`
    with forgotten as (
      delete from backups
      where position not in (select position from backups order by position desc limit ${KEPT_ATTEMPTS - 1})
        and position is distinct from (select max(position) from backups where bytes is not null)
    ),
    taken as (update deployment set backup_requested = false where backup_requested and ${scheduled})
    insert into backups (id, scheduled, host, path, encrypted, started_at)
    values (${id}, ${scheduled}, ${hostname()}, ${path}, ${encrypted}, now())`;
}

export async function recordSuccess(sql: Queryable, id: string, { bytes, manifest }: BackupFacts): Promise<void> {
  await sql`
    update backups set finished_at = now(), bytes = ${bytes}, started_at = ${manifest.takenAt}::text::timestamptz
    where id = ${id}`;
}

export async function recordFailure(sql: Queryable, id: string, failure: Failure): Promise<void> {
  await sql`update backups set finished_at = now(), error = ${sql.json({ ...failure })} where id = ${id}`;
}

/** An attempt that was stopped on purpose has not failed. */
export async function forgetAttempt(sql: Queryable, id: string): Promise<void> {
  await sql`delete from backups where id = ${id}`;
}

/**
 * The rows in a backup are about the old machine, and have the backup itself as unfinished. All that a restored database
 * knows is that the file which it came from is good.
 */
export async function recordRestoredFile(sql: Queryable, file: BackupFacts): Promise<void> {
  const id = newId('bak');

  await sql`delete from backups`;
  await sql`update deployment set backup_requested = false`;
  await recordStart(sql, { id, scheduled: false, path: file.path, encrypted: file.encrypted });
  await recordSuccess(sql, id, file);
}
