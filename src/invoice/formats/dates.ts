/** A time or a zone may follow the day, and is dropped. */
const SPELLINGS = {
  'YYYY-MM-DD': /^(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)(?!\d)/,
  'DD-MM-YYYY': /^(?<day>\d\d)-(?<month>\d\d)-(?<year>\d{4})(?!\d)/,
  YYYYMMDD: /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)/,
};

const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** YYYY-MM-DD, or null unless the text names a day that exists. */
export function readDate(text: string | null, spelling: keyof typeof SPELLINGS): string | null {
  if (text === null) return null;

  // Some programs write ISO dates whatever the format asks for. Those are unambiguous, so accept them too.
  const { year, month, day } = (SPELLINGS[spelling].exec(text) ?? SPELLINGS['YYYY-MM-DD'].exec(text))?.groups ?? {};
  if (year === undefined || month === undefined || day === undefined) return null;

  return exists(Number(year), Number(month), Number(day)) ? `${year}-${month}-${day}` : null;
}

/** The earliest valid date. An invoice that is paid in instalments is due when its first instalment is. */
export function earliestDate(texts: (string | null)[], spelling: keyof typeof SPELLINGS): string | null {
  const dates = texts.map((text) => readDate(text, spelling)).filter((date) => date !== null);

  return dates.sort()[0] ?? null;
}

function exists(year: number, month: number, day: number): boolean {
  const isLeapYear = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const lastDay = month === 2 && isLeapYear ? 29 : (DAYS_IN_MONTH[month - 1] ?? 0);

  return year >= 1 && day >= 1 && day <= lastDay;
}
