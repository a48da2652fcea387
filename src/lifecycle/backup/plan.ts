// What a worker's settings say about backups. Each worker keeps that in its row, so that every process can report it,
// whatever its own settings, and so that a schedule which no running worker has is not reported.
import type { Queryable } from '../../store/store.js';
import type { Timetable } from './timetable.js';

/** By default, a backup is overdue this long after the next was due. That covers its own duration, and a few retries. */
const GRACE_HOURS = 2;

const DAY_HOURS = 24;

export interface Schedule extends Timetable {
  directory: string;
  keep: number;
  encrypted: boolean;
}

export interface Plan {
  schedule: Schedule | null;
  /** The operator backs Postgres up by other means. */
  isElsewhere: boolean;
  warnHours: number | null;
}

export async function publishPlan(sql: Queryable, workerId: string, plan: Plan): Promise<void> {
  const json = sql`${JSON.stringify(plan)}::text::jsonb`;

  await sql`update workers set backup_plan = ${json} where id = ${workerId} and backup_plan is distinct from ${json}`;
}

/** The plan of the running workers. If theirs differ, one with a schedule counts. */
export async function readPlan(sql: Queryable): Promise<Plan & { warnHours: number }> {
  const rows = await sql<{ plan: Plan }[]>`
    select backup_plan as plan from workers where expires_at > now() and backup_plan is not null order by id`;
  const plan = (rows.find((row) => row.plan.schedule) ?? rows[0])?.plan;
  const schedule = plan?.schedule ?? null;

  return {
    schedule,
    isElsewhere: plan?.isElsewhere ?? false,
    warnHours: plan?.warnHours ?? (schedule?.everyHours ?? DAY_HOURS) + GRACE_HOURS,
  };
}
