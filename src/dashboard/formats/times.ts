import { locale } from '../preferences/language.js';

export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

const UNITS = [
  ['day', DAY_MS],
  ['hour', HOUR_MS],
  ['minute', MINUTE_MS],
  ['second', 1000],
  ['millisecond', 1],
] as const;

const exact = new Intl.DateTimeFormat(locale, { dateStyle: 'medium', timeStyle: 'medium' });
const brief = new Intl.DateTimeFormat(locale, { day: 'numeric', month: 'short', hour: '2-digit', minute: '2-digit' });
const day = new Intl.DateTimeFormat(locale, { dateStyle: 'medium' });
const clock = new Intl.DateTimeFormat(locale, { timeStyle: 'short' });
const calendarDay = new Intl.DateTimeFormat(locale, { dateStyle: 'medium', timeZone: 'UTC' });
const relative = new Intl.RelativeTimeFormat(locale, { numeric: 'auto' });

/** The zone that all times are shown in. Undefined if the browser has no name for it. */
export const timeZone = [exact.resolvedOptions().timeZone].find(
  (name) => name !== 'Etc/Unknown' && /^[a-z]/i.test(name),
);

export function formatExactTime(time: string): string {
  return exact.format(new Date(time));
}

export function formatClockTime(ms: number): string {
  return clock.format(ms);
}

export function formatBriefTime(time: string, nowMs: number): string {
  const date = new Date(time);

  return (date.getFullYear() === new Date(nowMs).getFullYear() ? brief : day).format(date);
}

/** Formats in UTC, so that an invoice's date shows as the same day in every time zone. */
export function formatCalendarDate(date: string): string {
  const ms = Date.parse(`${date}T00:00:00Z`);

  return Number.isNaN(ms) ? date : calendarDay.format(ms);
}

export function formatRelativeTime(time: string, nowMs: number): string {
  const differenceMs = Date.parse(time) - nowMs;
  const [unit, unitMs] = unitOf(differenceMs);

  return unit === 'millisecond'
    ? relative.format(0, 'second')
    : relative.format(Math.round(differenceMs / unitMs), unit);
}

export function formatDuration(ms: number): string {
  const [unit, unitMs] = unitOf(ms);

  // Abbreviated, "3 días" would be "3 d".
  const unitDisplay = unitMs >= HOUR_MS ? 'long' : 'short';

  return (ms / unitMs).toLocaleString(locale, { style: 'unit', unit, unitDisplay, maximumFractionDigits: 1 });
}

/** The local day, as a date field holds it. */
export function dateFieldValue(date: Date): string {
  return new Date(date.getTime() - date.getTimezoneOffset() * MINUTE_MS).toISOString().slice(0, 10);
}

export function startOfLocalDay(date: string): string {
  return new Date(`${date}T00:00:00`).toISOString();
}

export function endOfLocalDay(date: string): string {
  return new Date(`${date}T23:59:59.999`).toISOString();
}

function unitOf(ms: number): (typeof UNITS)[number] {
  return UNITS.find(([, unitMs]) => Math.abs(ms) >= unitMs) ?? ['millisecond', 1];
}
