import { printable } from '../base/text.js';
import type { FoundInvoice } from './contents.js';
import type { AttachedFile, WholeInvoice } from './invoice.js';
import { DOCUMENT_LIMITS } from './limits.js';
import type { Attachment } from './model/parts.js';
import { negateLine } from './model/signs.js';
import type { EmbeddedFile } from './model/stated.js';
import { summarise } from './summary.js';
import { Unreadable } from './unreadable.js';

const FILENAME_CHARACTERS = 200;
const MEDIA_TYPE = /^[a-z\d][\w.+-]{0,126}\/[a-z\d][\w.+-]{0,126}$/;

/** Facturae and FatturaPA give an attachment's extension and no type. UBL and CII may give a type and no name. */
const MEDIA_TYPES = new Map([
  ['pdf', 'application/pdf'],
  ['xml', 'application/xml'],
  ['zip', 'application/zip'],
  ['gz', 'application/gzip'],
  ['png', 'image/png'],
  ['jpg', 'image/jpeg'],
  ['csv', 'text/csv'],
  ['txt', 'text/plain'],
]);

export function wholeInvoiceOf(found: FoundInvoice): WholeInvoice {
  const { invoice, facts, head } = summarise(found);
  const { lines, files, ...rest } = found.body();

  if (lines.length > DOCUMENT_LIMITS.lines) {
    throw new Unreadable('too_large', `The invoice has more than ${DOCUMENT_LIMITS.lines} lines.`);
  }

  return {
    ...invoice,
    ...facts,
    ...rest,
    seller: head.seller,
    buyer: head.buyer,
    lines: head.isInverted ? lines.map(negateLine) : lines,
    adjustments: head.adjustments,
    totals: head.totals,
    attachments: files.map((file, index) => describe(file, index, file.content())),
  };
}

export function attachedFileOf(found: FoundInvoice, index: number): AttachedFile | null {
  const file = found.body().files[index];
  if (file === undefined) return null;

  const bytes = file.content();

  return { ...describe(file, index, bytes), bytes };
}

function describe(file: EmbeddedFile, index: number, bytes: Buffer): Attachment {
  const claimedType = file.mediaType?.split(';', 1).join('').trim().toLowerCase() ?? '';
  const [usualExtension = 'bin'] = [...MEDIA_TYPES].find(([, type]) => type === claimedType) ?? [];

  // The end of a long name is kept, for its extension. Invisible characters could disguise that extension.
  const lastPart = (file.filename ?? '').slice(-FILENAME_CHARACTERS).replace(/^.*[/\\]|\p{Cf}/gsu, '');
  const filename = /^\.*$/.test(lastPart) ? `attachment-${index + 1}.${usualExtension}` : printable(lastPart);
  const extension = filename.slice(filename.lastIndexOf('.') + 1).toLowerCase();
  const mediaType = MEDIA_TYPE.test(claimedType) ? claimedType : MEDIA_TYPES.get(extension);

  return {
    filename,
    mediaType: mediaType ?? 'application/octet-stream',
    description: file.description,
    size: bytes.length,
  };
}
