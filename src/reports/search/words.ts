import { splitTaxId } from '../../base/tax-id.js';
import { withoutSeparators } from '../../queue/documents/search-rows.js';
import type { Sql } from '../../store/store.js';
import { isAmount, isCurrency, totalConditions } from './amount-search.js';
import { joined, type TextCondition } from './text-condition.js';
import { TextSearch } from './text-search.js';

/** The filters that are made of words. */
type TextFilter = Partial<Record<'q' | 'number' | 'party' | 'taxId', string>>;

/**
 * Every word must match: as typed, without separators, or as an invoice's total. The whole query is also tried as a tax
 * id without its prefix, and as an amount with spaces in it.
 */
export async function textConditions(sql: Sql, tenantId: string, filter: TextFilter): Promise<TextCondition[]> {
  const { q: query = '' } = filter;
  const hasAmount = wordsOf(query).some(isAmount);
  const words = wordsOf(query).filter((word) => !hasAmount || !isCurrency(word));
  const spellingsOf = (word: string): string[] => [...new Set([word, withoutSeparators(word) || word])];
  const { number } = splitTaxId(query);
  const taxIds = /^(?=(.*\d){5})[A-Z\d]{7,15}$/.test(number) && number !== query.toUpperCase() ? [number] : [];

  // The invoice filters are applied to `document_search` too, because only that table has an index for text.
  const ofNumber = numberWordsOf(filter);
  const ofParties = [...wordsOf(filter.party), ...wordsOf(splitTaxId(filter.taxId ?? '').number)];

  const sought = [...words.flatMap(spellingsOf), ...ofParties, ...taxIds];
  const search = await TextSearch.prepare(sql, tenantId, sought, words.length + ofNumber.length > 0);
  const totals = await totalConditions(sql, tenantId, [words.join(' '), ...words]);

  const anyOf = (conditions: (TextCondition | undefined)[]): TextCondition =>
    joined(
      sql,
      'or',
      conditions.filter((condition) => condition !== undefined),
    );

  const ofWords = words.map((word) =>
    anyOf([...spellingsOf(word).map((spelling) => search.anywhere(spelling)), totals.get(word)]),
  );
  const spacedTotal = words.length > 1 ? totals.get(words.join(' ')) : undefined;
  const ofWhole = [...taxIds.map((id) => search.anywhere(id)), ...(spacedTotal ? [spacedTotal] : [])];

  return [
    ...(ofWhole.length > 0 ? [anyOf([...ofWhole, joined(sql, 'and', ofWords)])] : ofWords),
    ...ofNumber.map((word) => search.inText(word)),
    ...ofParties.map((word) => search.inParties(word)),
  ];
}

export function numberWordsOf({ number = '' }: TextFilter): string[] {
  return wordsOf(number).map(withoutSeparators);
}

export function wordsOf(text = ''): string[] {
  return text.split(/\s+/).filter(Boolean);
}
