// How an invoice's values are written for a reader in one locale.
import type { Amount } from '../model/decimal.js';
import { labelsIn, type Labels } from './labels.js';

export const DEFAULT_LOCALE = 'en';
export const LOCALE_RULE = 'en or es, alone or with a region such as es-MX';

/** Bare `en` would mean the United States, whose dates put the month first. */
const USUAL_REGIONS: Record<string, string | undefined> = { en: 'en-GB', es: 'es-ES' };

export function isLocale(text: string): boolean {
  return /^(en|es)(-([A-Za-z]{2}|\d{3}))?$/.test(text);
}

export interface Wording {
  labels: Labels;
  /** With at least two decimals, and never rounded. */
  amount: (amount: Amount) => string | null;
  quantity: (amount: Amount) => string | null;
  percent: (rate: Amount) => string | null;
  date: (day: string | null) => string | null;
}

export function wordingOf(locale: string): Wording {
  const tag = USUAL_REGIONS[locale] ?? locale;
  const parts = new Intl.NumberFormat(tag).formatToParts(1_000_000.5);
  const [group = '', point = ''] = ['group', 'decimal'].map((name) => parts.find(({ type }) => type === name)?.value);
  const days = new Intl.DateTimeFormat(tag, { dateStyle: 'medium', timeZone: 'UTC' });

  // Intl would round: it takes 20 decimals at most, and a price may have 30.
  const write = (amount: Amount, leastDecimals: number): string | null => {
    if (amount === null) return null;

    const [whole = '', decimals = ''] = amount.split('.');
    const kept = decimals.replace(/0+$/, '').padEnd(leastDecimals, '0');

    return whole.replace(/\B(?=(\d{3})+$)/g, group) + (kept === '' ? '' : point + kept);
  };

  return {
    labels: labelsIn(tag.startsWith('es') ? 'es' : 'en'),
    amount: (amount) => write(amount, 2),
    quantity: (amount) => write(amount, 0),
    percent: (rate) => rate && `${write(rate, 0) ?? ''}\u00a0%`,
    date: (day) => day && days.format(new Date(day)),
  };
}
