import { periodAt, periodOf, quarterOf, type Quarter } from '../../base/calendar/quarters.js';
import { dateFieldValue } from '../formats/times.js';
import type { Changes } from '../navigation/parameters.js';
import { clients } from '../texts/register/worklist.js';

/** The present quarter, and the four years for which a return can still be reviewed. */
const OFFERED_QUARTERS = 17;

export const quarterName = ({ year, quarter }: Quarter): string => clients.quarterName(year, quarter);

/** The year and the quarter that a URL names, each only if the API would take it. */
export function quarterIn({ year = '', quarter = '' }: Changes): Partial<Quarter> {
  if (!/^(199\d|2\d{3})$/.test(year)) return {};

  return { year: Number(year), quarter: /^[1-4]$/.test(quarter) ? Number(quarter) : undefined };
}

/** The URL's quarter or else the one being worked on: in a quarter's first month, the previous one's return is due. */
export function chosenQuarter(given: Changes): Quarter {
  const { year, quarter } = quarterIn(given);
  if (year !== undefined && quarter !== undefined) return { year, quarter };

  const now = new Date();

  return quarterOf(periodAt(dateFieldValue(new Date(now.getFullYear(), now.getMonth() - 1))));
}

/** The latest first, with `chosen` among them however old it is. */
export function offeredQuarters(chosen?: Quarter): Quarter[] {
  const now = new Date();
  const periods = Array.from({ length: OFFERED_QUARTERS }, (_, back) =>
    periodAt(dateFieldValue(new Date(now.getFullYear(), now.getMonth() - 3 * back))),
  );

  return [...new Set(chosen ? [...periods, periodOf(chosen)] : periods)]
    .sort((first, second) => second - first)
    .map(quarterOf);
}
