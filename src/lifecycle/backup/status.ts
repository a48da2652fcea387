import type { AuditRecord } from '../../accounts/audit-record.js';
import { Problem } from '../../base/problem.js';
import type { Queryable, Store } from '../../store/store.js';
import { listAttempts, type Attempt } from './attempts.js';
import { REMEDIES, type Failure } from './failures.js';
import { readPlan, type Plan, type Schedule } from './plan.js';
import { HOUR_MS, isFromWrongClock, nextBackupAt } from './timetable.js';

export const BACKUP_STATES = ['fresh', 'overdue', 'none', 'elsewhere'] as const;

type Place = Pick<Attempt, 'scheduled' | 'host' | 'path'>;

export interface BackupStatus {
  state: (typeof BACKUP_STATES)[number];
  warnHours: number;
  lastGood: (Place & { takenAt: string; ageSeconds: number; bytes: number; encrypted: boolean }) | null;
  failure: (Place & Failure & { startedAt: string; remedy: string }) | null;
  runningSince: string | null;
  schedule: (Schedule & { nextAt: string }) | null;
}

/** What the API, the doctor and the metrics say of backups. It comes from the records: no file is looked at. */
export async function describeBackups({ reportSql: sql }: Store): Promise<BackupStatus> {
  const plan = await readPlan(sql);
  const { now, isRequested } = await readClockAndRequest(sql);
  const attempts = await listAttempts(sql);

  const { schedule, warnHours } = plan;
  const good = attempts.find(({ bytes }) => bytes !== null);
  const ageMs = good ? Math.max(0, now.getTime() - good.startedAt.getTime()) : Infinity;

  // The true age of a backup that is dated in the future is not known.
  const isFresh = good && ageMs <= warnHours * HOUR_MS && !isFromWrongClock(good.startedAt, now);
  const state = isFresh ? 'fresh' : good ? 'overdue' : 'none';

  return {
    state: plan.isElsewhere ? 'elsewhere' : state,
    warnHours,
    lastGood: good
      ? {
          ...placeOf(good),
          takenAt: good.startedAt.toISOString(),
          ageSeconds: Math.floor(ageMs / 1000),
          bytes: good.bytes ?? 0,
          encrypted: good.encrypted,
        }
      : null,
    failure: standingFailure(attempts, plan),
    runningSince: attempts.find(({ isRunning }) => isRunning)?.startedAt.toISOString() ?? null,
    schedule: schedule && {
      ...schedule,
      nextAt: (isRequested ? now : nextBackupAt(schedule, attempts, now)).toISOString(),
    },
  };
}

/** Asks the schedule for a backup at once. While one of its backups runs, that one is the answer. */
export async function requestBackup({ reportSql: sql }: Store, audit: AuditRecord): Promise<void> {
  if (!(await readPlan(sql)).schedule) {
    throw new Problem(
      'no_backup_schedule',
      'No running worker has VALIJA_BACKUP_DIR. Set it and restart the worker, or run "valija backup FILE".',
    );
  }

  if ((await listAttempts(sql)).some(({ scheduled, isRunning }) => scheduled && isRunning)) return;

  await audit.commit((transaction) => transaction.deployment.updateMany({ data: { backupRequested: true } }));
}

export async function readClockAndRequest(sql: Queryable): Promise<{ now: Date; isRequested: boolean }> {
  const [row] = await sql<[{ now: Date; isRequested: boolean }]>`
    select now(), backup_requested as "isRequested" from deployment`;

  return row;
}

/** A failure stands until a later backup is good. One by the command does not show that the schedule works again. */
function standingFailure(attempts: Attempt[], { schedule, isElsewhere }: Plan): BackupStatus['failure'] {
  const ended = attempts.filter(({ isRunning }) => !isRunning);
  const candidates = [schedule ? ended.find(({ scheduled }) => scheduled) : undefined, ended[0]];
  const failed = candidates.find((attempt) => attempt?.failure);
  if (isElsewhere || !failed?.failure) return null;

  const { failure, startedAt } = failed;

  return { ...placeOf(failed), ...failure, startedAt: startedAt.toISOString(), remedy: REMEDIES[failure.code] };
}

function placeOf({ scheduled, host, path }: Attempt): Place {
  return { scheduled, host, path };
}
