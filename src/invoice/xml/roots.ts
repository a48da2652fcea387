import { FORMATS } from '../formats/list.js';
import { RESPONSE_ROOT } from '../formats/ubl-response.js';

export const XML_FORMATS = FORMATS.filter((format) => format.syntax === 'xml');

/** Elements whose children may be invoices: SOAP, Peppol's envelope, and those of single formats. */
const ENVELOPES = new Set([
  'Envelope',
  'Body',
  'StandardBusinessDocument',
  ...XML_FORMATS.flatMap(({ envelopes = [] }) => envelopes),
]);

const ROOTS = new Set([...ENVELOPES, RESPONSE_ROOT, ...XML_FORMATS.flatMap(({ roots }) => roots)]);

export function isEnvelope(name: string): boolean {
  return ENVELOPES.has(name);
}

export function isKnownRoot(name: string): boolean {
  return ROOTS.has(name);
}
