import { firstCharacters } from '../base/text.js';
import type { Reading, ReasonCode } from './invoice.js';
import { DOCUMENT_LIMITS, inMebibytes } from './limits.js';

/** Thrown to end a reading early. It never leaves src/invoice: `readingOfError` turns it into a result. */
export class Unreadable extends Error {
  readonly code: ReasonCode;

  constructor(code: ReasonCode, message: string) {
    super(message);
    this.code = code;
  }
}

export function emptyReading(code: ReasonCode, message: string): Reading {
  // Messages may quote the document, and Postgres refuses NUL characters and lone surrogates.
  const storable = firstCharacters(message, DOCUMENT_LIMITS.messageCharacters)
    .replace(/\p{Cc}+/gu, ' ')
    .toWellFormed();

  return { invoices: [], reason: { code, message: storable } };
}

export function notAnInvoice(): Reading {
  return emptyReading('not_an_invoice', 'The document is neither a PDF nor XML with the root element of an invoice.');
}

export function tooLarge(): Reading {
  return emptyReading('too_large', `The document is larger than ${inMebibytes(DOCUMENT_LIMITS.bytes)}.`);
}

export function readingOfError(error: unknown): Reading {
  if (error instanceof Unreadable) return emptyReading(error.code, error.message);

  return emptyReading('reader_failed', `The reader failed: ${messageOf(error)}`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
