export interface Quarter {
  year: number;
  /** From 1 to 4. */
  quarter: number;
}

/** A quarter as one number that sorts, such as 20264. It is how the database has it. */
export type Period = number;

export function periodOf({ year, quarter }: Quarter): Period {
  return year * 10 + quarter;
}

export function quarterOf(period: Period): Quarter {
  return { year: Math.floor(period / 10), quarter: period % 10 };
}

export function periodAt(day: string): Period {
  return periodOf({ year: Number(day.slice(0, 4)), quarter: Math.ceil(Number(day.slice(5, 7)) / 3) });
}

export function nextPeriod(period: Period): Period {
  return period % 10 === 4 ? period + 7 : period + 1;
}

export function firstDayOf(period: Period): string {
  const { year, quarter } = quarterOf(period);

  return `${year}-${String(quarter * 3 - 2).padStart(2, '0')}-01`;
}

export function describeQuarter({ year, quarter }: Quarter): string {
  return `Q${quarter} ${year}`;
}
