let regions: Intl.DisplayNames | undefined;

/** Remembers Intl's slow answers. It starts with the VAT prefixes that ISO 3166 lacks: Greece and Northern Ireland. */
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

/** What tax ids that match have in common, for an index. */
export function taxKeyOf(taxId: string | null): string | null {
  return (taxId === null ? '' : splitTaxId(taxId).number) || null;
}

/** Ignores case, spaces and punctuation, and a country prefix only when one side lacks it. */
export function taxIdsMatch(first: string, second: string): boolean {
  const one = splitTaxId(first);
  const other = splitTaxId(second);

  return one.number === other.number && (!one.country || !other.country || one.country === other.country);
}
