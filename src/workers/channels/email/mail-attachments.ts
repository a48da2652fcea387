import type { Language } from '../../../base/channels.js';
import { untilAborted } from '../../../base/deferred.js';
import type { Invoice } from '../../../invoice/invoice.js';
import { readingCopyName } from '../../../invoice/paper/sheet.js';
import { containerOf, type Container } from '../../../invoice/sniff.js';
import { MAIL_LIMITS, type OutgoingAttachment } from '../../../mail/index.js';
import type { QueueContext } from '../../../queue/context.js';
import { readBody, wholeBody, type BodyRef } from '../../../queue/documents/bodies.js';
import type { OutgoingDocument } from '../carrier.js';

/** Of a larger batch, only the first invoices are printed. The mail's turn at its server waits for them. */
const MOST_READING_COPIES = 10;

const EXTENSIONS: Record<Container, string> = { xml: 'xml', edifact: 'edi', pdf: 'pdf', zip: 'zip', cms: 'p7m' };

/** The original and, unless that is a PDF, a PDF of each of its invoices. */
export async function attachmentsOf(
  queue: QueueContext,
  ref: BodyRef,
  document: OutgoingDocument,
  invoices: Invoice[],
  language: Language,
): Promise<{ original: OutgoingAttachment; copies: OutgoingAttachment[] }> {
  const { id, filename, contentType, size, body } = document;
  const open = (): AsyncGenerator<Buffer> => readBody(queue.store, ref, size);

  const container = containerOf(Buffer.isBuffer(body) ? body : ((await open().next()).value as Buffer));
  const extension = container ? EXTENSIONS[container] : contentType.startsWith('text/') ? 'txt' : 'bin';
  const needsCopies = container !== 'pdf' && size < MAIL_LIMITS.sentBytes;

  return {
    original: {
      filename: filename ?? `${id}.${extension}`,
      contentType,
      content: Buffer.isBuffer(body) ? body : { size, open },
    },
    copies: needsCopies ? await printCopies(queue, ref, document, invoices, language) : [],
  };
}

/** Gives those that it has when one fails or the time is up, since the mail matters more than its copies. */
async function printCopies(
  { store, reader, timings }: QueueContext,
  ref: BodyRef,
  { size, body }: OutgoingDocument,
  invoices: Invoice[],
  language: Language,
): Promise<OutgoingAttachment[]> {
  const deadline = AbortSignal.timeout(timings.readingCopiesMs);
  const copies: OutgoingAttachment[] = [];

  // Mails take turns at the reader as a partner of their own, so that printing never slows the tenant's POSTs.
  const request = {
    owner: { tenantId: ref.tenantId, partner: `mails of ${ref.tenantId}` },
    size,
    load: async () => (Buffer.isBuffer(body) ? body : wholeBody(store, ref, size)),
  };

  try {
    for (const [index, invoice] of invoices.slice(0, MOST_READING_COPIES).entries()) {
      const { pdf, reason } = await untilAborted(reader.print(request, index, language), deadline);
      if (pdf === null) throw new Error(reason?.message ?? `It has no invoice ${index}.`);

      copies.push({ filename: readingCopyName(invoice, language), contentType: 'application/pdf', content: pdf });
    }
  } catch (error) {
    store.log.info({ err: error, ...ref }, 'A mail goes without some of its copies for reading');
  }

  return copies;
}
