let regions: Intl.DisplayNames | undefined;

/**
 * Caches Intl's slow country lookups. Seeded with the VAT prefixes that ISO 3166 lacks: Greece and Northern Ireland.
 */
const knownPrefixes = new Map([
  ['EL', true],
  ['XI', true],
]);

export function splitTaxId(taxId: string): { country: string | undefined; number: string } {
  const plain = taxId.toUpperCase().replace(/[^\p{L}\p{N}]/gu, '');
  const prefix = /^[A-Z]{2}(?=.)/.exec(plain)?.[0];

  return prefix !== undefined && isCountry(prefix)
    ? { country: prefix, number: plain.slice(2) }
    : { country: undefined, number: plain };
}

function isCountry(prefix: string): boolean {
  regions ??= new Intl.DisplayNames('en', { type: 'region', fallback: 'none' });

  const answer = knownPrefixes.get(prefix) ?? regions.of(prefix) !== undefined;
  knownPrefixes.set(prefix, answer);

  return answer;
}

/** The tax id without its country prefix or punctuation. Tax ids that match have the same key, so it can be indexed. */
export function taxKeyOf(taxId: string | null): string | null {
  return (taxId === null ? '' : splitTaxId(taxId).number) || null;
}

/** Ignores case, spaces and punctuation. Country prefixes are compared only when both ids have one. */
export function taxIdsMatch(first: string, second: string): boolean {
  const one = splitTaxId(first);
  const other = splitTaxId(second);

  return one.number === other.number && (!one.country || !other.country || one.country === other.country);
}
