// The quick way to a PDF's attachments, for the sound and unencrypted PDFs that nearly all are. Its work is bounded, so
// it needs no process of its own, as the library does. It never judges a PDF: whatever it does not wholly understand is
// left to the library. A property test holds the two equal.
import { PLAIN_PDF_LIMITS } from '../../limits.js';
import { chooseAttachments } from '../attachments.js';
import { Allowance, NotPlain } from './allowance.js';
import { decode } from './decode.js';
import { PlainObjects } from './objects.js';
import { sourceOf } from './parser.js';

const HEADER = '%PDF-';

/** The content of each attachment that may be an invoice. Null if the PDF is not plain. */
export function plainAttachments(bytes: Buffer): Buffer[] | null {
  if (bytes.length > PLAIN_PDF_LIMITS.bytes || bytes.toString('latin1', 0, HEADER.length) !== HEADER) return null;

  const allowance = new Allowance();

  try {
    const pdf = new PlainObjects(sourceOf(bytes, allowance));

    return chooseAttachments(pdf).map(([stream]) => decode(stream, allowance));
  } catch (error) {
    if (error instanceof NotPlain) return null;
    throw error;
  }
}
