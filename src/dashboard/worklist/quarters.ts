import { periodAt, periodOf, quarterOf, type Period, type Quarter } from '../../base/calendar/quarters.js';
import { useFilters, type Changes } from '../navigation/parameters.js';
import { useToday } from '../payments/use-today.js';
import { clients } from '../texts/register/worklist.js';

/** The present quarter, and the four years for which a return can still be reviewed. */
const OFFERED_QUARTERS = 17;

export const quarterName = ({ year, quarter }: Quarter): string => clients.quarterName(year, quarter);

/** The year and the quarter that a URL names, each only if the API would take it. */
export function quarterIn({ year = '', quarter = '' }: Changes): Partial<Quarter> {
  if (!/^(199\d|2\d{3})$/.test(year)) return {};

  return { year: Number(year), quarter: /^[1-4]$/.test(quarter) ? Number(quarter) : undefined };
}

function periodBefore(day: string, months: number): Period {
  const [year, month] = [Number(day.slice(0, 4)), Number(day.slice(5, 7))];

  return periodAt(new Date(Date.UTC(year, month - 1 - months)).toISOString());
}

/** The URL's quarter or else the one being worked on: in a quarter's first month, the previous one's return is due. */
export function useChosenQuarter(): Quarter {
  const { year, quarter } = quarterIn(useFilters()[0]);
  const today = useToday();

  return year !== undefined && quarter !== undefined ? { year, quarter } : quarterOf(periodBefore(today, 1));
}

/** The latest first, with `chosen` among them however old it is. */
export function useOfferedQuarters(chosen?: Quarter): Quarter[] {
  const today = useToday();
  const periods = Array.from({ length: OFFERED_QUARTERS }, (_, back) => periodBefore(today, 3 * back));

  return [...new Set(chosen ? [...periods, periodOf(chosen)] : periods)]
    .sort((first, second) => second - first)
    .map(quarterOf);
}
