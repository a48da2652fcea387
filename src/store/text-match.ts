import { searchable } from '../base/text.js';
import type { Fragment, Queryable } from './store.js';

/** What keyboards and word processors give for an apostrophe. */
const APOSTROPHES = ["'", '’', '‘', 'ʼ', '`'];
const APOSTROPHE = new RegExp(`[${APOSTROPHES.join('')}´]`);

/**
 * In SQL: whether `text`, which is `searchable`, has these words anywhere. Any apostrophe matches any other. A trigram
 * index on `text` serves the condition.
 */
export function contains(sql: Queryable, text: Fragment, words: string): Fragment {
  if (!hasApostrophe(words)) return sql`${text} like ${`%${searchable(words).replace(/[\\%_]/g, '\\$&')}%`}`;

  const parts = literalParts(words).map((part) => part.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));

  // Spanish keyboards give the accent ´, of which `searchable` leaves a space. Beside no letter, any space would match.
  const spellings = parts.includes('') ? APOSTROPHES : [...APOSTROPHES, ' '];

  return sql`${text} ~ ${parts.join(`(?:${spellings.join('|')})`)}`;
}

/** What a text has letter for letter, if it `contains` these words. */
export function literalParts(words: string): string[] {
  return words.split(APOSTROPHE).map(searchable);
}

export function hasApostrophe(words: string): boolean {
  return APOSTROPHE.test(words);
}
