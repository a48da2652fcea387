import type { Element } from '../xml/element.js';

/** The codes of Peppol's list of identifier schemes that stand for a VAT number, and the older names such as `ES:VAT`. */
const VAT_SCHEME = /^(0211|0213|9906|9909|9910|9912|9914|9920|992[2-9]|99[34]\d|995[0-357]|[A-Z]{2}:VAT|IT:IVA)$/i;

/** The first that is a tax id. Text with no digit, such as `N/A`, only fills a required field. */
export function firstTaxId(...candidates: (string | null)[]): string | null {
  return candidates.find(isTaxId) ?? null;
}

export function isTaxId(text: string | null): boolean {
  return text !== null && /\d/.test(text);
}

/** The first of a party's other identifiers whose `schemeID` says that it is a VAT number. */
export function taxIdAmong(identifiers: Element[]): string | null {
  return (
    identifiers.find((id) => VAT_SCHEME.test(id.attribute('schemeID') ?? '') && isTaxId(id.text()))?.text() ?? null
  );
}
