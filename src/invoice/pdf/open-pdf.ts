import { PDF } from '@libpdf/core';
import type { Contents } from '../contents.js';
import { pdfHeaderOffset } from '../sniff.js';
import { messageOf, reasonOfError, Unreadable } from '../unreadable.js';
import { openXml } from '../xml/open-xml.js';
import { attachmentsOf } from './attachments.js';
import { StreamBudget } from './stream-budget.js';

/** In order of preference. */
const ATTACHMENT_NAMES = ['factur-x.xml', 'zugferd-invoice.xml', 'xrechnung.xml'];

export async function openPdf(bytes: Buffer): Promise<Contents> {
  const headerOffset = pdfHeaderOffset(bytes);

  try {
    return await openFrom(bytes, Math.max(0, headerOffset));
  } catch (error) {
    if (headerOffset <= 0) throw error;

    // With junk before the header, the PDF's offsets may count from the header or from the file's start. Try both.
    return openFrom(bytes, 0).catch(() => {
      throw error;
    });
  }
}

async function openFrom(bytes: Buffer, start: number): Promise<Contents> {
  // Pass a plain Uint8Array: the library expects `slice` to copy, and a Buffer's `slice` shares memory.
  const view = new Uint8Array(bytes.buffer, bytes.byteOffset + start, bytes.length - start);
  const budget = new StreamBudget();

  const { name, content } = await budget
    .enforce(() => findAttachment(view))
    .catch((error: unknown) => {
      const cause = budget.refusal ?? error;

      throw cause instanceof Unreadable
        ? cause
        : new Unreadable('malformed', `The PDF is damaged: ${messageOf(cause)}`);
    });

  try {
    return openXml(Buffer.from(content.buffer, content.byteOffset, content.length));
  } catch (error) {
    const { code, message } = reasonOfError(error);

    throw new Unreadable(code, `In the attachment ${name}: ${message}`);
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
