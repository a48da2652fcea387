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

/** Enveloping XAdES, AutoFirma's "detached" XAdES, and UBL's own wrapper. */
const WRAPPERS = new Set(['Signature', 'AFIRMA', 'AttachedDocument']);
const WRAPPER_PARTS = new Set(['Object', 'CONTENT', 'Attachment', 'ExternalReference']);

/** Parts of wrappers whose text may be a file, as it is or in base64. */
const CARRIERS = new Set(['Object', 'CONTENT', 'Description', 'EmbeddedDocumentBinaryObject']);

const DOCUMENTS = new Set([RESPONSE_ROOT, ...XML_FORMATS.flatMap(({ roots }) => roots)]);

export function isEnvelope(name: string): boolean {
  return ENVELOPES.has(name) || WRAPPERS.has(name) || WRAPPER_PARTS.has(name);
}

export function isCarrier(name: string): boolean {
  return CARRIERS.has(name);
}

export function isDocument(name: string): boolean {
  return DOCUMENTS.has(name);
}

export function isKnownRoot(name: string): boolean {
  return DOCUMENTS.has(name) || ENVELOPES.has(name) || WRAPPERS.has(name);
}
