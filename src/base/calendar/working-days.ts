import { addDays } from './dates.js';

/** Spain's, besides Good Friday. Regions and towns have more, which a tenant lists. */
const NATIONAL_HOLIDAYS = new Set(['01-01', '01-06', '05-01', '08-15', '10-12', '11-01', '12-06', '12-08', '12-25']);

/** RD 238/2026, article 10.3. */
const DAYS_TO_REPORT = 4;

/** The last of so many working days. `day` itself is not one of them. */
export function addWorkingDays(day: string, count: number, holidays: readonly string[]): string {
  let reached = day;

  for (let left = count; left > 0;) {
    reached = addDays(reached, 1);
    if (isWorkingDay(reached) && !holidays.includes(reached)) left--;
  }

  return reached;
}

/** The last day on which to report an acceptance, rejection or payment of `effectiveOn`. */
export function lastDayToReport(effectiveOn: string, holidays: readonly string[]): string {
  return addWorkingDays(effectiveOn, DAYS_TO_REPORT, holidays);
}

function isWorkingDay(day: string): boolean {
  const weekday = new Date(day).getUTCDay();
  if (weekday === 0 || weekday === 6 || NATIONAL_HOLIDAYS.has(day.slice(5))) return false;

  return weekday !== 5 || day !== goodFriday(day.slice(0, 4));
}

/** Two days before Easter, which is found by Gauss's rule with Lichtenberg's correction. */
function goodFriday(written: string): string {
  const year = Number(written);
  const century = Math.floor(year / 100);
  const skippedLeapDays = Math.floor((3 * century + 3) / 4);
  const moonShift = 15 + skippedLeapDays - Math.floor((8 * century + 13) / 25);
  const moonAge = (19 * (year % 19) + moonShift) % 30;

  // These three are days of March, and may run on into April.
  const fullMoon = 21 + moonAge - Math.floor((moonAge + Math.floor((year % 19) / 11)) / 29);
  const firstSunday = 7 - ((year + Math.floor(year / 4) + 2 - skippedLeapDays) % 7);
  const easter = fullMoon + 7 - ((fullMoon - firstSunday) % 7);

  return addDays(`${written}-03-01`, easter - 3);
}
