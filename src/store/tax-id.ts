const REGIONS = new Intl.DisplayNames('en', { type: 'region', fallback: 'none' });

/** VAT prefixes that are not ISO 3166 codes: Greece and Northern Ireland. */
const OTHER_PREFIXES = ['EL', 'XI'];

function split(taxId: string): { country: string | undefined; number: string } {
  const plain = taxId.toUpperCase().replace(/[^\p{L}\p{N}]/gu, '');
  const prefix = /^[A-Z]{2}(?=.)/.exec(plain)?.[0];
  const isCountry = prefix !== undefined && (OTHER_PREFIXES.includes(prefix) || REGIONS.of(prefix) !== undefined);

  return isCountry ? { country: prefix, number: plain.slice(2) } : { country: undefined, number: plain };
}

/** What tax ids that match have in common, for an index. */
export function taxKeyOf(taxId: string | null): string | null {
  return (taxId === null ? '' : split(taxId).number) || null;
}

/** Ignores case, spaces and punctuation, and a country prefix only when one side lacks it. */
export function taxIdsMatch(first: string, second: string): boolean {
  const one = split(first);
  const other = split(second);

  return one.number === other.number && (!one.country || !other.country || one.country === other.country);
}
