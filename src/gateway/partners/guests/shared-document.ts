// Reads the one document that a link shares, and writes nothing: not even a download is recorded.
import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { extensionOf } from '../../../base/content-types.js';
import { Problem } from '../../../base/problem.js';
import type { WholeInvoice } from '../../../invoice/invoice.js';
import { readingCopyName } from '../../../invoice/paper/sheet.js';
import type { ReadRequest } from '../../../invoice/read-request.js';
import { typedInvoice } from '../../../invoice/typed.js';
import type { Reason } from '../../../invoice/unreadable.js';
import { wholeInvoiceOf } from '../../../invoice/whole.js';
import type { OpenLink } from '../../../peers/guests/open-link.js';
import type { QueueContext } from '../../../queue/context.js';
import { readBody, wholeBody } from '../../../queue/documents/bodies.js';
import type { Document } from '../../../queue/documents/documents.js';
import type { ShownInvoice } from '../../../queue/documents/invoices.js';
import { findTyped } from '../../../queue/filing/amend.js';
import { sendFile, type Download } from '../../download.js';
import { PRIVATE_HEADERS } from './frame.js';
import { notThere, type Visit } from './visit.js';

export interface Shared {
  queue: QueueContext;
  visit: Visit;
  link: OpenLink;
  document: Document;
}

export type SizedDownload = Download & { size: number };

/** The invoice that the address names, or else the first. */
export function invoiceOf({ visit, document }: Shared): { index: number; summary: ShownInvoice } {
  const index = (visit.number('invoice') ?? 1) - 1;
  const summary = document.invoices?.[index];
  if (!summary) throw notThere();

  return { index, summary };
}

/** Undefined if its file is erased or cannot be read. What was typed needs no file. */
export async function readWholeInvoice(shared: Shared, index: number): Promise<WholeInvoice | undefined> {
  const { queue, link, document } = shared;

  const typed = await findTyped(queue.store, link.tenantId, document.id);
  if (typed) return wholeInvoiceOf(typedInvoice(typed.fields, typed.company));
  if (document.contentErasedAt !== null) return undefined;

  return (await queue.reader.readWhole(originalOf(shared), index)).invoice ?? undefined;
}

/** The file that the address asks for. The original is streamed, whatever its size. */
export async function findDownload(shared: Shared): Promise<SizedDownload> {
  const { queue, visit, link, document } = shared;
  const { id: documentId, contentType, filename, size } = document;
  if (document.contentErasedAt !== null) throw notThere();

  if (visit.download === 'original') {
    const chunks = (): AsyncGenerator<Buffer> => readBody(queue.store, { tenantId: link.tenantId, documentId }, size);
    const open = (): Readable => Readable.from(chunks(), { objectMode: false });

    return { contentType, filename: filename ?? fallbackName(shared), size, open };
  }

  const { index, summary } = invoiceOf(shared);
  if (summary.format === 'typed') throw notThere();

  if (visit.download === 'pdf') {
    const { pdf, reason } = await queue.reader.print(originalOf(shared), index, visit.language);
    if (pdf === null) throw problemOf(reason);

    return inMemory(pdf, 'application/pdf', readingCopyName(summary, visit.language));
  }

  const number = visit.number('attachment');
  if (visit.download !== 'attachment' || number === undefined) throw notThere();

  const { attachment, reason } = await queue.reader.readAttachment(originalOf(shared), index, number - 1);
  if (attachment === null) throw problemOf(reason);

  return inMemory(attachment.bytes, attachment.mediaType, attachment.filename);
}

export function sendDownload(reply: FastifyReply, file: SizedDownload): FastifyReply {
  return sendFile(reply.headers({ ...PRIVATE_HEADERS, 'content-length': file.size }), file);
}

/** The API names such a file by its document's id, which a guest is not to see. */
function fallbackName({ visit, document }: Shared): string {
  return visit.texts.document.toLowerCase() + extensionOf(document.contentType);
}

/** All of a tenant's guests take turns as one partner, so they slow neither what it sends nor what its users look at. */
function originalOf({ queue, link: { tenantId }, document: { id, size } }: Shared): ReadRequest {
  return {
    owner: { tenantId, partner: `guests of ${tenantId}` },
    size,
    load: () => wholeBody(queue.store, { tenantId, documentId: id }, size),
  };
}

function inMemory(bytes: Buffer, contentType: string, filename: string): SizedDownload {
  return { contentType, filename, size: bytes.length, open: () => Readable.from(bytes) };
}

function problemOf(reason: Reason | null): Problem {
  return reason?.code === 'reader_failed' ? new Problem('unavailable', reason.message) : notThere();
}
