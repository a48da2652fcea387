import { LANGUAGES, type Language } from '../../base/channels.js';
import { splitTaxId } from '../../base/tax-id.js';

const SPANISH_SPEAKING = 'ES MX AR CO CL PE VE EC GT CU BO DO HN PY SV NI CR PA UY'.split(' ');
const SPANISH_TAX_ID = /^([A-Z]\d{7}[A-Z\d]|\d{8}[A-Z])$/;

interface Correspondents {
  peer: { language: string | null; taxId: string | null };
  company: { taxId: string | null };
}

/** The peer's own. Else Spanish if its tax id, or without one the company's, is of a Spanish-speaking country. */
export function languageOf({ peer, company }: Correspondents): Language {
  const chosen = LANGUAGES.find((language) => language === peer.language);
  const { country, number } = splitTaxId(peer.taxId ?? company.taxId ?? '');
  const speaksSpanish = country === undefined ? SPANISH_TAX_ID.test(number) : SPANISH_SPEAKING.includes(country);

  return chosen ?? (speaksSpanish ? 'es' : 'en');
}
