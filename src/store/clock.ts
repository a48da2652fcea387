import type { Fragment, Queryable, Store } from './store.js';

const MINUTE_MS = 60_000;

export const CLOCK_STEPS = {
  /** A smaller step back is left alone: nothing then waits longer than this. */
  backMs: 20_000,
  /** From this size on, a step forward is doubted. Time in which no process ran looks the same, and is treated so. */
  forwardMs: 10 * MINUTE_MS,
  /** For how much running time the skipped time is doubted, and so makes nothing expire and erases nothing. */
  holdMs: 24 * 60 * MINUTE_MS,
};

/** Time that the clock skipped, and that is still doubted. */
export interface ClockHold {
  skippedSeconds: number;
  until: Date;
}

/**
 * Reads the database's clock, and returns how far it has moved since any process last looked. A large step forward is
 * recorded. A step back is reported at every look, until `acceptStepBack`.
 */
export async function lookAtClock({ controlSql: sql, clock }: Store): Promise<number> {
  const askedAtMs = Date.now();

  const [{ now, movedMs }] = await sql<[{ now: Date; movedMs: number }]>`
    with look as (select ${sinceLastLook(sql)} as moved_ms from deployment for update),
    seen as (update deployment set clock_seen_at = now() from look where moved_ms > ${-CLOCK_STEPS.backMs}),
    step as (select moved_ms from look where moved_ms >= ${CLOCK_STEPS.forwardMs}),
    prolonged as (
      update clock_steps set held_until = held_until + ${interval(sql, sql`moved_ms`)}
      from step where held_until > now() - ${interval(sql, sql`moved_ms`)}
    ),
    noted as (
      insert into clock_steps (position, skipped_ms, held_until)
      select nextval('positions'), moved_ms, now() + ${interval(sql, CLOCK_STEPS.holdMs)} from step
    )
    select now(), moved_ms from look`;

  clock.set(now, askedAtMs);

  return movedMs;
}

/** Takes the clock as it is now, and ends the doubt about the steps forward that this step back has undone. */
export async function acceptStepBack({ controlSql: sql }: Store): Promise<void> {
  await sql`
    with step as (
      select * from (select -${sinceLastLook(sql)} as back_ms from deployment for update) as look
      where back_ms >= ${CLOCK_STEPS.backMs}
    ),
    seen as (update deployment set clock_seen_at = now() from step)
    update clock_steps
    set skipped_ms = case when skipped_ms - back_ms < ${CLOCK_STEPS.forwardMs} then 0 else skipped_ms end,
      held_until = held_until - ${interval(sql, sql`back_ms`)}
    from step`;
}

export async function forgetOldClockSteps({ reportSql: sql }: Store): Promise<void> {
  await sql`delete from clock_steps where skipped_ms = 0 or held_until < (select clock_seen_at from deployment)`;
}

export async function getClockHold({ reportSql: sql }: Store): Promise<ClockHold | undefined> {
  const [hold] = await sql<ClockHold[]>`
    select round(sum(skipped_ms) / 1000) as skipped_seconds, max(held_until) as until from clock_steps
    where skipped_ms > 0 and held_until > now() having count(*) > 0`;

  return hold;
}

/**
 * In SQL: the time, less what the clock has skipped and is still doubted. Use it for what cannot be undone. With a
 * row's `position`, only the steps after that row was written count. A step that no process has seen yet counts too.
 */
export function trustedNow(sql: Queryable, position: Fragment = sql`0`): Fragment {
  const skippedMs = sql`
    case when ${sinceLastLook(sql)} >= ${CLOCK_STEPS.forwardMs} then ${sinceLastLook(sql)} else 0 end + (
      select coalesce(sum(skipped_ms), 0) from clock_steps
      where clock_steps.position > ${position} and held_until > clock_seen_at
    )`;

  return sql`(select now() - ${interval(sql, skippedMs)} from deployment where singleton)`;
}

/** In SQL: whether a stored time is less than `withinMs` ago. One far in the future is from a wrong clock, and is not. */
export function isRecent(sql: Queryable, time: Fragment, withinMs: number): Fragment {
  return sql`(abs(date_part('epoch', now() - ${time})) * 1000 < ${withinMs})`;
}

/** In a statement about `deployment`, in milliseconds. */
function sinceLastLook(sql: Queryable): Fragment {
  return sql`(date_part('epoch', now() - clock_seen_at) * 1000)`;
}

function interval(sql: Queryable, ms: Fragment | number): Fragment {
  return sql`make_interval(secs => (${ms})::float8 / 1000)`;
}
