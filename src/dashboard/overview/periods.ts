import type { Schemas } from '../../client/index.js';
import { HOUR_MS } from '../formats/times.js';

export type Hour = Schemas['Activity']['data'][number];

export interface Slot {
  start: Date;
  hours: Hour[];
}

/** Sorts the API's hours into the last 24 hours or, for more than one day, into the reader's own calendar days. */
export function slotsOf(hours: Hour[], days: number, nowMs: number): Slot[] {
  const count = days === 1 ? 24 : days;
  const now = new Date(nowMs);

  // Step by calendar day and not by 24 hours, because daylight saving changes the length of a day.
  const startOf = (index: number): Date =>
    days === 1
      ? new Date((Math.floor(nowMs / HOUR_MS) - (count - 1 - index)) * HOUR_MS)
      : new Date(now.getFullYear(), now.getMonth(), now.getDate() - (count - 1 - index));

  const slots = Array.from({ length: count }, (_, index): Slot => ({ start: startOf(index), hours: [] }));

  for (const hour of hours) slots.findLast(({ start }) => start.getTime() <= Date.parse(hour.hour))?.hours.push(hour);

  return slots;
}

export function sumOf(hours: Hour[], read: (hour: Hour) => number): number {
  return hours.reduce((sum, hour) => sum + read(hour), 0);
}
