import { zoneNamed } from '../../base/calendar/time-zone.js';
import type { Attempt } from './attempts.js';

export const HOUR_MS = 3_600_000;

/** The wait after a scheduled backup has failed. */
const RETRY_MS = 30 * 60_000;

/** A stored time that is further ahead than this is from a clock that has been set back since. */
const AHEAD_MS = 60_000;

/** A backup is due at `time` on the zone's clocks, and every `everyHours` from then, which divides a day. */
export interface Timetable {
  /** HH:MM. */
  time: string;
  timeZone: string;
  everyHours: number;
}

/**
 * When the schedule's next backup is due. However many times were missed, one backup makes up for them. `attempts` has
 * the latest first.
 */
export function nextBackupAt(timetable: Timetable, attempts: Attempt[], now: Date): Date {
  const last = attempts.find(({ scheduled }) => scheduled);
  if (!last || isFromWrongClock(last.finishedAt ?? last.startedAt, now)) return now;

  return last.failure
    ? new Date((last.finishedAt ?? last.startedAt).getTime() + RETRY_MS)
    : firstTimeAfter(timetable, last.startedAt);
}

export function isFromWrongClock(time: Date, now: Date): boolean {
  return time.getTime() - now.getTime() > AHEAD_MS;
}

function firstTimeAfter({ time, timeZone, everyHours }: Timetable, after: Date): Date {
  const zone = zoneNamed(timeZone);
  const stepMs = everyHours * HOUR_MS;

  // Counted on the zone's clock, so that the time of day holds when summer time starts or ends.
  const readingMs = Date.parse(`${zone.clockAt(after).replace(' ', 'T')}Z`);
  const originMs = Date.parse(`1970-01-01T${time}Z`);

  for (let step = Math.floor((readingMs - originMs) / stepMs) + 1; ; step++) {
    const instant = zone.whenClockShows(originMs + step * stepMs);

    // In the hour that the clocks repeat, a later reading may be an earlier instant.
    if (instant > after) return instant;
  }
}
