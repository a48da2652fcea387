import { PDF, PdfArray, PdfDict, type PdfObject, type PdfRef, PdfStream, PdfString } from '@libpdf/core';
import { UNSIGNED } from '../signature/seal.js';
import { pdfHeaderOffset } from '../sniff.js';
import { messageOf, Unreadable } from '../unreadable.js';
import { type Layer, type PackedFile, wrapperOf } from '../wrappers/layer.js';
import { chooseAttachments, NO_INVOICE_ATTACHED, type PdfObjects } from './attachments.js';
import { StreamBudget } from './stream-budget.js';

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

  const chosen = chooseAttachments(objectsOf(pdf));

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

  return wrapperOf(files, NO_INVOICE_ATTACHED);
}

function objectsOf(pdf: PDF): PdfObjects<PdfStream> {
  const resolve = (reference: PdfRef): PdfObject | null => pdf.getObject(reference);

  return {
    catalog: pdf.getCatalog(),
    get: (holder, key) => (holder instanceof PdfDict ? holder.get(key, resolve) : undefined),
    itemsOf: (value) =>
      value instanceof PdfArray ? [...value].map((item) => (item.type === 'ref' ? resolve(item) : item)) : [value],
    textOf: (value) => (value instanceof PdfString ? value.asString() : undefined),
    isStream: (value) => value instanceof PdfStream,
  };
}

function needsPassword(): Unreadable {
  return new Unreadable('encrypted', 'The PDF needs a password.');
}
