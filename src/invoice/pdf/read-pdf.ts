import { PDF } from '@libpdf/core';
import type { Reading } from '../invoice.js';
import { pdfHeaderOffset } from '../sniff.js';
import { emptyReading, messageOf, readingOfError, Unreadable } from '../unreadable.js';
import { readXml } from '../xml/read-xml.js';
import { attachmentsOf } from './attachments.js';
import { StreamBudget } from './stream-budget.js';

/** In order of preference. */
const ATTACHMENT_NAMES = ['factur-x.xml', 'zugferd-invoice.xml', 'xrechnung.xml'];

export async function readPdf(bytes: Buffer): Promise<Reading> {
  const headerOffset = pdfHeaderOffset(bytes);
  const reading = await readFrom(bytes, Math.max(0, headerOffset));
  if (headerOffset <= 0 || reading.reason === null) return reading;

  // With junk before the header, the PDF's offsets may count from the header or from the file's start. Try both.
  const other = await readFrom(bytes, 0);

  return other.reason === null ? other : reading;
}

async function readFrom(bytes: Buffer, start: number): Promise<Reading> {
  const budget = new StreamBudget();

  try {
    // Pass a plain Uint8Array: the library expects `slice` to copy, and a Buffer's `slice` shares memory.
    const view = new Uint8Array(bytes.buffer, bytes.byteOffset + start, bytes.length - start);
    const { name, content } = await budget.enforce(() => findAttachment(view));
    const reading = readXml(Buffer.from(content.buffer, content.byteOffset, content.length));
    if (reading.reason === null) return reading;

    return emptyReading(reading.reason.code, `In the attachment ${name}: ${reading.reason.message}`);
  } catch (error) {
    const cause = budget.refusal ?? error;
    if (cause instanceof Unreadable) return readingOfError(cause);

    return emptyReading('malformed', `The PDF is damaged: ${messageOf(cause)}`);
  }
}

async function findAttachment(bytes: Uint8Array): Promise<{ name: string; content: Uint8Array }> {
  const pdf = await PDF.load(bytes);
  if (pdf.isEncrypted && !pdf.isAuthenticated) throw new Unreadable('encrypted', 'The PDF needs a password.');

  const attachments = attachmentsOf(pdf);

  for (const name of ATTACHMENT_NAMES) {
    const stream = attachments.get(name);
    if (stream !== undefined) return { name, content: stream.getDecodedData() };
  }

  const missing = `no attachment named ${ATTACHMENT_NAMES.join(' or ')}`;
  if (pdf.recoveredViaBruteForce) throw new Unreadable('malformed', `The PDF is damaged, and ${missing} was found.`);

  throw new Unreadable('not_an_invoice', `The PDF has ${missing}.`);
}
