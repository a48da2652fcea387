import { PDF } from '@libpdf/core';
import { UNSIGNED } from '../signature/seal.js';
import { pdfHeaderOffset } from '../sniff.js';
import { messageOf, Unreadable } from '../unreadable.js';
import { type Layer, type PackedFile, wrapperOf } from '../wrappers/layer.js';
import { isWorthOpening } from '../wrappers/start.js';
import { attachmentsOf } from './attachments.js';
import { StreamBudget } from './stream-budget.js';

/** In order of preference. Beside a file of such a name, other attachments only support the invoice. */
const STANDARD_NAMES = ['factur-x.xml', 'zugferd-invoice.xml', 'xrechnung.xml'];
const NAMES_ENCRYPTION = /\/Encrypt\s*(\d+\s+\d+\s+R|<<)/;

export async function openPdf(bytes: Buffer): Promise<Layer> {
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

async function openFrom(bytes: Buffer, start: number): Promise<Layer> {
  // Pass a plain Uint8Array: the library expects `slice` to copy, and a Buffer's `slice` shares memory.
  const view = new Uint8Array(bytes.buffer, bytes.byteOffset + start, bytes.length - start);
  const budget = new StreamBudget();

  return budget
    .enforce(() => readAttachments(view))
    .catch((error: unknown) => {
      const cause = budget.refusal ?? error;
      if (cause instanceof Unreadable) throw cause;

      // Without the password, the library cannot even find the catalog if that lies in an object stream.
      if (NAMES_ENCRYPTION.test(bytes.toString('latin1'))) throw needsPassword();

      throw new Unreadable('malformed', `The PDF is damaged: ${messageOf(cause)}`);
    });
}

async function readAttachments(bytes: Uint8Array): Promise<Layer> {
  const pdf = await PDF.load(bytes);
  if (pdf.isEncrypted && !pdf.isAuthenticated) throw needsPassword();

  const attachments = [...attachmentsOf(pdf)];
  const [standard] = STANDARD_NAMES.flatMap((name) => attachments.filter(([, names]) => names.includes(name)));
  const chosen = standard ? [standard] : attachments.filter(([, [name = '']]) => isWorthOpening(name));

  if (chosen.length === 0 && pdf.recoveredViaBruteForce) {
    throw new Unreadable('malformed', 'The PDF is damaged, and no attachment was found.');
  }

  const files = chosen.map(([stream, [name = 'without a name']]): PackedFile => {
    const content = stream.getDecodedData();

    return {
      place: `the attachment ${name.slice(-100)}`,
      seal: UNSIGNED,
      unpack: () => Buffer.from(content.buffer, content.byteOffset, content.length),
    };
  });

  return wrapperOf(files, 'The PDF has no attachment that is an invoice.');
}

function needsPassword(): Unreadable {
  return new Unreadable('encrypted', 'The PDF needs a password.');
}
