// On which days a user is mailed the worklist. `User.digestDay` is the last day that was dealt with.
import { addDays } from '../../base/calendar/dates.js';
import { zoneNamed } from '../../base/calendar/time-zone.js';
import { addWorkingDays } from '../../base/calendar/working-days.js';

export const FREQUENCIES = ['never', 'daily', 'weekly'] as const;

export type Frequency = (typeof FREQUENCIES)[number];

/** On the tenant's clock. */
export const MAILING_TIME = '07:00';

export interface Moment {
  today: string;
  /** Whether it is `MAILING_TIME` or later. */
  isUp: boolean;
}

export function momentIn(timeZone: string, now: Date): Moment {
  const [today = '', time = ''] = zoneNamed(timeZone).clockAt(now).split(' ');

  return { today, isUp: time >= MAILING_TIME };
}

/** A day that was missed is not made up for, so a clock that jumps forward, or a long stop, gives one mail. */
export function isDue(frequency: Frequency, dealtWith: string, { today, isUp }: Moment, holidays: string[]): boolean {
  if (frequency === 'never' || !isUp) return false;

  const daysSinceMonday = (new Date(today).getUTCDay() + 6) % 7;
  const dayBefore = addDays(today, frequency === 'daily' ? -1 : -1 - daysSinceMonday);
  const mailingDay = addWorkingDays(dayBefore, 1, holidays);

  return dealtWith < mailingDay && mailingDay <= today;
}

/** Tomorrow is left alone: a change of time zone, or a small step back, must not have a day mailed twice. */
export function isFromWrongClock(dealtWith: string, { today }: Moment): boolean {
  return dealtWith > addDays(today, 1);
}

/** What a user who opts in counts as having had, so that the first mail too comes in a morning. */
export function lastMorning({ today, isUp }: Moment): string {
  return isUp ? today : addDays(today, -1);
}
