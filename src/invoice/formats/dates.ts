import type { Period } from '../model/parts.js';
import { present } from '../model/text.js';

/** A time or a zone may follow the day, and is dropped. */
const SPELLINGS = {
  'YYYY-MM-DD': /^(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)(?!\d)/,
  'DD-MM-YYYY': /^(?<day>\d\d)[-/](?<month>\d\d)[-/](?<year>\d{4})(?!\d)/,
  YYYYMMDD: /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)/,
};

type Spelling = keyof typeof SPELLINGS;

const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** YYYY-MM-DD, or null unless the text names a day that exists. */
export function readDate(text: string | null, spelling: Spelling = 'YYYY-MM-DD'): string | null {
  if (text === null) return null;

  // Some programs write ISO dates whatever the format asks for. Those are unambiguous, so accept them too.
  const { year, month, day } = (SPELLINGS[spelling].exec(text) ?? SPELLINGS['YYYY-MM-DD'].exec(text))?.groups ?? {};
  if (year === undefined || month === undefined || day === undefined) return null;

  return exists(Number(year), Number(month), Number(day)) ? `${year}-${month}-${day}` : null;
}

/** An invoice that is paid in instalments is due when its first instalment is. */
export function earliest(dates: (string | null)[]): string | null {
  return present(dates).sort()[0] ?? null;
}

export function periodOf(from: string | null, to: string | null, spelling?: Spelling): Period | null {
  const period = { from: readDate(from, spelling), to: readDate(to, spelling) };

  return (period.from ?? period.to) === null ? null : period;
}

function exists(year: number, month: number, day: number): boolean {
  const isLeapYear = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const lastDay = month === 2 && isLeapYear ? 29 : (DAYS_IN_MONTH[month - 1] ?? 0);

  return year >= 1 && day >= 1 && day <= lastDay;
}
