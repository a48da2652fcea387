import { rm } from 'node:fs/promises';
import type { Logger } from 'pino';
import { messageOf } from '../../base/errors.js';
import { newId } from '../../base/ids.js';
import type { Database } from '../../store/connection/database.js';
import { codesOf } from '../../store/database-errors.js';
import { renameDurably } from '../../store/embedded/files.js';
import type { Queryable } from '../../store/store.js';
import { forgetAttempt, listAttempts, recordFailure, recordStart, recordSuccess } from './attempts.js';
import type { BackupFacts } from './backup-file.js';
import { BackupError, failureOf } from './failures.js';
import { withConnection } from './format.js';
import { writeInOwnProcess, type WriterJob } from './writer.js';

const UNDEFINED_TABLE = '42P01';

export interface BackupContext {
  database: Database;
  /** One connection that stays open throughout, and holds the attempt's lock. */
  session: Queryable;
  log: Logger;
  stopping: AbortSignal;
}

/**
 * Makes a backup at the absolute `job.path`, and records how that went. The file has another name until it is verified,
 * and is deleted if anything fails. Returns `undefined` if it was stopped.
 */
export async function makeBackup(
  { database, session, log, stopping }: BackupContext,
  job: WriterJob,
  scheduled: boolean,
): Promise<BackupFacts | undefined> {
  const attempt = { id: newId('bak'), scheduled, path: job.path, encrypted: (job.recipients ?? []).length > 0 };
  const draft = draftOf(attempt);
  let isRecorded = true;

  try {
    await clearLeftovers(session, log);
    await recordStart(session, attempt);
  } catch (error) {
    if (scheduled) throw error;

    // The command must also back up a database that is read-only, full, or from a release without the table.
    isRecorded = false;
    if (!codesOf(error).includes(UNDEFINED_TABLE))
      log.warn(`This backup cannot be recorded in the database: ${messageOf(error)}`);
  }

  // On a new connection, since the loss of the others may be the very failure.
  const record = async (write: (sql: Queryable) => Promise<void>): Promise<void> => {
    if (!isRecorded) return;

    await withConnection(database, write).catch((error: unknown) => {
      log.warn({ err: error }, "This backup's outcome could not be recorded, so it will show as interrupted");
    });
  };

  try {
    const written = await writeInOwnProcess({ ...job, path: draft, isBackground: scheduled }, stopping);
    await renameDurably(draft, job.path);
    await record((sql) => recordSuccess(sql, attempt.id, written));

    return { ...written, path: job.path };
  } catch (error) {
    const failure = failureOf(error);

    // First, because a database on the same full disk needs the room.
    await removeDraft(draft, log);
    await record((sql) =>
      stopping.aborted ? forgetAttempt(sql, attempt.id) : recordFailure(sql, attempt.id, failure),
    );
    if (stopping.aborted) return undefined;

    throw new BackupError(failure.code, failure.message, { cause: error });
  }
}

/** Deletes what killed processes left on this machine. A draft's name has its attempt's id, so no other file can match. */
export async function clearLeftovers(sql: Queryable, log: Logger): Promise<void> {
  for (const attempt of await listAttempts(sql))
    if (attempt.failure?.code === 'interrupted') await removeDraft(draftOf(attempt), log);
}

function draftOf({ id, path }: { id: string; path: string }): string {
  return `${path}.${id}.partial`;
}

async function removeDraft(path: string, log: Logger): Promise<void> {
  await rm(path, { force: true }).catch((error: unknown) => {
    log.warn(`An unfinished backup may be left, and can be deleted: ${messageOf(error)}`);
  });
}
