/** Countries that have a second prefix: Greece in VAT numbers, Northern Ireland, and the United Kingdom's habit. */
const OTHER_PREFIXES: Record<string, string | undefined> = { EL: 'GR', XI: 'GB', UK: 'GB' };

/** National ids that begin with letters of their holder's name, which may spell a country. */
const NAME_BASED_IDS = [
  // Italy's codice fiscale. Letters stand in for digits where two people would have the same.
  /^[A-Z]{6}[\dL-V]{2}[A-Z][\dL-V]{2}[A-Z][\dL-V]{3}[A-Z]$/,
  // Mexico's RFC. One that ends in three digits has the shape of a Swiss or French VAT number, and is read as that.
  /^[A-Z]{3,4}\d\d(0[1-9]|1[0-2])[0-3]\d(?!\d{3})[A-Z\d]{3}$/,
];

let regions: Intl.DisplayNames | undefined;

/** Caches Intl's slow country lookups. */
const knownCountries = new Map<string, boolean>();

/** `country` is the ISO 3166 code that the id's prefix stands for, if it has a prefix. */
export function splitTaxId(taxId: string): { country: string | undefined; number: string } {
  const plain = taxId.toUpperCase().replace(/[^\p{L}\p{N}]/gu, '');
  const prefix = /^[A-Z]{2}(?=.)/.exec(plain)?.[0];
  const country = prefix === undefined ? undefined : (OTHER_PREFIXES[prefix] ?? prefix);

  return country !== undefined && isCountry(country) && !NAME_BASED_IDS.some((pattern) => pattern.test(plain))
    ? { country, number: plain.slice(2) }
    : { country: undefined, number: plain };
}

function isCountry(code: string): boolean {
  regions ??= new Intl.DisplayNames('en', { type: 'region', fallback: 'none' });

  const answer = knownCountries.get(code) ?? regions.of(code) !== undefined;
  knownCountries.set(code, answer);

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
