import { locale } from '../preferences/language.js';

const BYTE_UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];

/** Spanish leaves four digits ungrouped by default, which makes a column of amounts hard to compare. */
const GROUPED = { useGrouping: 'always' } as const;

export function formatCount(count: number): string {
  return count.toLocaleString(locale, GROUPED);
}

/** Rounded down, so that 100 % means all. */
export function formatShare(share: number): string {
  return (Math.floor(share * 1000) / 1000).toLocaleString(locale, { style: 'percent', maximumFractionDigits: 1 });
}

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), BYTE_UNITS.length - 1);

  return `${(bytes / 1000 ** power).toLocaleString(locale, { maximumFractionDigits: 1 })}\u00a0${BYTE_UNITS[power] ?? ''}`;
}

/** Formats the decimal string directly, never through a float, and keeps up to eight decimals. */
export function formatMoney(amount: string, currency: string | null): string {
  if (!/^[-+]?\d+(\.\d+)?$/.test(amount)) return amount;

  // The currency is whatever the invoice says, and Intl throws on one that is not three letters.
  const isCode = currency !== null && /^[A-Za-z]{3}$/.test(currency);
  const style = isCode ? ({ style: 'currency', currency } as const) : { minimumFractionDigits: 2 };
  const format = new Intl.NumberFormat(locale, { ...GROUPED, ...style, maximumFractionDigits: 8 });
  const formatted = format.format(amount as Intl.StringNumericLiteral);

  return isCode || currency === null ? formatted : `${formatted} ${currency}`;
}

/** Adds decimal strings exactly. Undefined if one of them is no number. */
export function sumAmounts(amounts: string[]): string | undefined {
  if (!amounts.every((amount) => /^[-+]?(\d+\.?\d*|\.\d+)$/.test(amount))) return undefined;

  const parts = amounts.map((amount) => amount.split('.'));
  const scale = Math.max(1, ...parts.map(([, decimals = '']) => decimals.length));
  const sum = parts.reduce(
    (total, [whole = '', decimals = '']) => total + BigInt(whole + decimals.padEnd(scale, '0')),
    0n,
  );
  const digits = String(sum < 0n ? -sum : sum).padStart(scale + 1, '0');

  return `${sum < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** Converts an amount as people type it, "1.248,50" or "1,248.50", to the API's decimal string. */
export function parseAmount(typed: string): string | undefined {
  const text = typed.replace(/[\s€$£]/g, '');
  const groupMark = new Intl.NumberFormat(locale).format(0.5).includes(',') ? '.' : ',';
  const [, sign = '', whole = '', mark, last = ''] = /^(-?)(\d+(?:[.,]\d{3})*?)(?:([.,])(\d+))?$/.exec(text) ?? [];
  if (whole === '') return undefined;

  const digits = sign + whole.replace(/[.,]/g, '');
  const isGroup = last.length === 3 && (mark === groupMark || whole.includes(mark ?? ''));

  return mark === undefined || isGroup ? digits + last : `${digits}.${last}`;
}

/** The reverse of `parseAmount`, for a field's first value. */
export function amountAsTyped(amount: string): string {
  return amount.replace('.', new Intl.NumberFormat(locale).format(0.5).charAt(1));
}
