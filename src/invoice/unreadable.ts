import { firstCharacters } from '../base/text.js';
import { DOCUMENT_LIMITS, inMebibytes } from './limits.js';

export const REASON_CODES = [
  'not_an_invoice',
  'malformed',
  'unsupported',
  'encrypted',
  'too_large',
  'too_slow',
  'reader_failed',
] as const;

export type ReasonCode = (typeof REASON_CODES)[number];

/** Why a document has no invoices. */
export interface Reason {
  code: ReasonCode;
  message: string;
}

/** Thrown to end a reading early. It never leaves src/invoice: `reasonOfError` turns it into a result. */
export class Unreadable extends Error {
  readonly code: ReasonCode;

  constructor(code: ReasonCode, message: string) {
    super(message);
    this.code = code;
  }
}

export function reasonOf(code: ReasonCode, message: string): Reason {
  // Messages may quote the document, and Postgres refuses NUL characters and lone surrogates.
  const storable = firstCharacters(message, DOCUMENT_LIMITS.messageCharacters)
    .replace(/\p{Cc}+/gu, ' ')
    .toWellFormed();

  return { code, message: storable };
}

export function notAnInvoice(): Reason {
  return reasonOf(
    'not_an_invoice',
    'The document is not a PDF, a ZIP, PKCS#7, EDIFACT, or XML with the root element of an invoice.',
  );
}

export function tooLarge(): Reason {
  return reasonOf('too_large', `The document is larger than ${inMebibytes(DOCUMENT_LIMITS.bytes)}.`);
}

export function reasonOfError(error: unknown): Reason {
  if (error instanceof Unreadable) return reasonOf(error.code, error.message);

  return reasonOf('reader_failed', `The reader failed: ${messageOf(error)}`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
