import { repeat } from '../../base/repeat.js';
import type { Service } from '../../base/service.js';
import type { QueueContext } from '../../queue/context.js';
import { tryBackupLock } from '../../store/locks.js';
import type { Queryable, Store } from '../../store/store.js';
import { listAttempts } from './attempts.js';
import { nextPath, prune, seriesOf } from './directory.js';
import { BackupError, REMEDIES } from './failures.js';
import { withConnection } from './format.js';
import { clearLeftovers, makeBackup, type BackupContext } from './make-backup.js';
import { publishPlan, type Plan, type Schedule } from './plan.js';
import { readClockAndRequest } from './status.js';
import { nextBackupAt } from './timetable.js';
import type { WriterJob } from './writer.js';

type Job = Omit<WriterJob, 'path'>;

/** Publishes a worker's plan, and makes the backups of its schedule. Of several workers, the first to look does. */
export function startBackups({ store, timings }: QueueContext, workerId: string, plan: Plan, job: Job): Service {
  const { log, reportSql } = store;
  const { schedule } = plan;
  const stopping = new AbortController();

  const rounds = [
    repeat('The report of the backup plan', timings.cleanupMs, log, () => publishPlan(reportSql, workerId, plan)),
  ];

  if (schedule) {
    rounds.push(
      repeat('The clearing of unfinished backups', timings.cleanupMs, log, () => clearLeftovers(reportSql, log)),
      repeat('The schedule of backups', timings.expiryMs, log, () =>
        backUpIfDue(store, schedule, job, stopping.signal),
      ),
    );
  }

  return {
    async stop(deadline) {
      stopping.abort();
      await Promise.all(rounds.map((round) => round.stop(deadline)));
    },
  };
}

async function backUpIfDue(store: Store, schedule: Schedule, job: Job, stopping: AbortSignal): Promise<void> {
  const { database, log } = store;
  if (!(await isDue(store.reportSql, schedule))) return;

  await withConnection(database, async (session) => {
    // Asked again under the lock, since another worker may just have made it.
    if ((await tryBackupLock(session, 'schedule')) && (await isDue(session, schedule)) && !stopping.aborted)
      await backUpAndPrune({ database, session, log, stopping }, schedule, job);
  });
}

async function isDue(sql: Queryable, schedule: Schedule): Promise<boolean> {
  const attempts = await listAttempts(sql);
  if (attempts.some(({ scheduled, isRunning }) => scheduled && isRunning)) return false;

  const { now, isRequested } = await readClockAndRequest(sql);

  return isRequested || nextBackupAt(schedule, attempts, now) <= now;
}

async function backUpAndPrune(context: BackupContext, schedule: Schedule, job: Job): Promise<void> {
  const { session, log } = context;

  const series = await seriesOf(session);
  const { now } = await readClockAndRequest(session);
  const recorded = (await listAttempts(session)).flatMap(({ bytes, path }) => (bytes === null ? [] : [path]));
  const path = await nextPath(schedule, series, recorded, now);

  try {
    const made = await makeBackup(context, { ...job, path }, true);
    if (!made) return;

    log.info({ path, bytes: made.bytes }, 'A backup was made and verified');
  } catch (error) {
    if (!(error instanceof BackupError)) throw error;

    log.error({ code: error.code }, `The backup failed. ${error.message} ${REMEDIES[error.code]}`);

    return;
  }

  await prune(schedule.directory, series, schedule.keep, path).catch((error: unknown) => {
    log.warn({ err: error }, 'An old backup could not be deleted');
  });
}
