/** A day that exists, as YYYY-MM-DD. `Date` reads the 31st of February as a day in March, and Postgres refuses it. */
export function isDate(text: string): boolean {
  return (
    /^[1-9]\d{3}-\d\d-\d\d$/.test(text) &&
    !Number.isNaN(Date.parse(text)) &&
    new Date(text).toISOString().startsWith(text)
  );
}

/** RFC 3339. */
export function isTime(text: string): boolean {
  const day = /^(.{10})T\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-](0\d|1[0-4]):\d\d)$/.exec(text)?.[1];

  return day !== undefined && isDate(day) && !Number.isNaN(Date.parse(text));
}

export function addDays(day: string, days: number): string {
  return new Date(Date.parse(day) + days * 86_400_000).toISOString().slice(0, 10);
}
