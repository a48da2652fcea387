// Reading on the calling thread, for the documents whose cost is known to be small.
import type { Contents } from './contents.js';
import { openEdifact } from './edifact/open-edifact.js';
import type { ReaderLimits } from './limits.js';
import { NO_INVOICE_ATTACHED } from './pdf/attachments.js';
import { plainAttachments } from './pdf/plain/open-plain.js';
import { type Container, containerOf } from './sniff.js';
import { Unreadable } from './unreadable.js';
import { hasMoreNodes } from './xml/count-nodes.js';
import { openBareXml } from './xml/open-xml.js';

const SIGNATURE_MARK = Buffer.from('SignatureValue>');

type SmallLimits = Pick<ReaderLimits, 'smallBytes' | 'smallNodes'>;

/** Null if the document is work for a process. Throws `Unreadable`. */
export function openSmall(container: Container, bytes: Buffer, limits: SmallLimits): Contents | null {
  if (container === 'pdf') return openPlainPdf(bytes, limits);
  if (container !== 'xml' && container !== 'edifact') return null;
  if (bytes.length > limits.smallBytes || hasMoreNodes(bytes, limits.smallNodes)) return null;

  if (container === 'edifact') return openEdifact(bytes);

  // Checking a signature can take seconds even in a small file. Seeing one early saves parsing the file twice.
  return bytes.includes(SIGNATURE_MARK) ? null : openBareXml(bytes);
}

/** Knows a PDF with nothing attached, and one with a single small invoice. */
function openPlainPdf(bytes: Buffer, limits: SmallLimits): Contents | null {
  const attachments = plainAttachments(bytes);
  if (attachments === null || attachments.length > 1) return null;

  const [attachment] = attachments;
  if (attachment === undefined) throw new Unreadable('not_an_invoice', NO_INVOICE_ATTACHED);

  try {
    return containerOf(attachment) === 'xml' ? openSmall('xml', attachment, limits) : null;
  } catch (error) {
    // What a faulty attachment means for the document is decided in one place, `unwrap`.
    if (error instanceof Unreadable) return null;
    throw error;
  }
}
