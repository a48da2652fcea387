import { isEdifact } from './edifact/start.js';
import { DOCUMENT_LIMITS, SNIFFED_BYTES } from './limits.js';
import { layoutOf } from './layout.js';
import { firstEntryName, isCms, isOfficeFile, isWorthOpening, isZip } from './wrappers/start.js';
import { peekProlog } from './xml/prolog.js';
import { isKnownRoot } from './xml/roots.js';

export type Container = 'xml' | 'edifact' | 'pdf' | 'zip' | 'cms';

const PDF_HEADER = Buffer.from('%PDF-');

/**
 * Says cheaply whether a document is worth reading. `head` is all of it, or at least its first 4 KiB.
 * The answer is never false for a document that holds a readable invoice.
 */
export function mayBeInvoice(head: Buffer, size = head.length): boolean {
  // A ZIP that is too large to read, and starts with a photo, is not worth being reported as too large.
  if (size > DOCUMENT_LIMITS.bytes && isZip(head) && !isWorthOpening(firstEntryName(head))) return false;

  return containerOf(head) !== null;
}

export function containerOf(head: Buffer): Container | null {
  if (isZip(head)) return isOfficeFile(head) ? null : 'zip';

  const layout = layoutOf(head);
  const prolog = layout === null ? 'not_xml' : peekProlog(head.subarray(0, SNIFFED_BYTES), layout);

  // The root element may lie beyond the sniffed bytes, or the file may be truncated. Only whitespace is not XML.
  if (prolog === 'unfinished') return head.length >= SNIFFED_BYTES || head.includes('<') ? 'xml' : null;
  if (prolog !== 'not_xml' && isKnownRoot(prolog.rootName)) return 'xml';

  // Any interchange counts, since its invoices may follow other messages.
  if (prolog === 'not_xml' && layout !== null && isEdifact(head, layout)) return 'edifact';

  // Before PDF, because a signed PDF has that header near its start too.
  if (isCms(head)) return 'cms';

  return pdfHeaderOffset(head) === -1 ? null : 'pdf';
}

export function pdfHeaderOffset(head: Buffer): number {
  return head.subarray(0, DOCUMENT_LIMITS.pdfJunkBytes + PDF_HEADER.length).indexOf(PDF_HEADER);
}
