import iconv from 'iconv-lite';
import { collectInvoices, type Contents, type FoundInvoice } from '../contents.js';
import { FORMATS } from '../formats/list.js';
import { layoutOf } from '../layout.js';
import { DOCUMENT_LIMITS, inMebibytes } from '../limits.js';
import { UNSIGNED } from '../signature/seal.js';
import { Unreadable } from '../unreadable.js';
import { type Message, readMessages } from './messages.js';

const EDIFACT_FORMATS = FORMATS.filter((format) => format.syntax === 'edifact');

export function openEdifact(bytes: Buffer): Contents {
  if (bytes.length > DOCUMENT_LIMITS.textBytes) {
    throw new Unreadable('too_large', `The EDIFACT is larger than ${inMebibytes(DOCUMENT_LIMITS.textBytes)}.`);
  }

  // Notepad's "Unicode" is UTF-16.
  const units = layoutOf(bytes)?.units ?? '8-bit';
  const narrow = units === '8-bit' ? bytes : Buffer.from(iconv.decode(bytes, units));

  const invoices = collectInvoices(invoicesIn(readMessages(narrow.toString('latin1'))));
  if (invoices.length === 0) throw new Unreadable('not_an_invoice', 'The EDIFACT has no INVOIC message with content.');

  return { invoices, response: null };
}

function* invoicesIn(messages: Message[]): Iterable<FoundInvoice> {
  for (const message of messages) {
    for (const { name, messageType, read } of EDIFACT_FORMATS) {
      if (message.type === messageType) yield { format: name, seal: UNSIGNED, ...read(message) };
    }
  }
}
