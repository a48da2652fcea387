// The four things that a guest can do with a link that works.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { AuditRecord, type AuditFacts } from '../../../accounts/audit-record.js';
import { findSubject } from '../../../accounts/audit-subjects.js';
import { LIMITS } from '../../../base/limits.js';
import { printable } from '../../../base/text.js';
import { GuestUploads } from '../../../lifecycle/uploads/guest-uploads.js';
import type { OpenLink } from '../../../peers/guests/open-link.js';
import { getDocument } from '../../../queue/documents/documents.js';
import { answerAsGuest } from '../../../queue/guests/answers.js';
import { MAX_IP_LENGTH } from '../../audit.js';
import type { GatewayContext } from '../../context.js';
import { prepareRefusal } from '../../problems.js';
import type { GuestAdmission } from './admission.js';
import { faultOfForm, readAnswerForm } from './answer-form.js';
import { documentPage, invoicePage } from './document-pages.js';
import { PRIVATE_HEADERS, sendPage } from './frame.js';
import { findDownload, invoiceOf, sendDownload, type Shared } from './shared-document.js';
import { filesOfForm, openForm } from './upload-form.js';
import { uploadPage } from './upload-page.js';
import type { Visit } from './visit.js';

export interface Call {
  context: GatewayContext;
  admission: GuestAdmission;
  request: FastifyRequest;
  reply: FastifyReply;
  visit: Visit;
  link: OpenLink;
  findLink: () => Promise<OpenLink | undefined>;
}

export async function showDocument(call: Call, documentId: string): Promise<FastifyReply> {
  const { reply, visit } = call;

  if (visit.download !== undefined) return sendDownload(reply, await withDocument(call, documentId, findDownload));

  return sendPage(reply, visit, await withDocument(call, documentId, documentPage));
}

/** A recorded answer leads back to the page by a redirect, so that a reload sends nothing. */
export async function takeAnswer(call: Call, documentId: string): Promise<FastifyReply> {
  const { context, request, reply, visit, link } = call;
  const { queue } = context;
  const form = readAnswerForm(request.body);
  const fault = faultOfForm(form, queue.store.now());

  const refusal = await withDocument(call, documentId, async (shared) => {
    const { index } = invoiceOf(shared);
    if (fault) return invoicePage(shared, { ...form, fault });

    const subject = (await findSubject(queue.store, documentId, index))?.subject;
    const changes = { status: form.status, index, ...(form.paidOn !== null && { paidOn: form.paidOn }) };
    const audit = auditOf(call, { action: 'answerAsGuest', subject, changes });
    const isRecorded = await answerAsGuest(queue, link, shared.document, { ...form, index }, audit);

    return isRecorded ? undefined : invoicePage(shared, { ...form, fault: 'stale' });
  });

  if (refusal) return sendPage(reply.code(fault ? 422 : 409), visit, refusal);

  const address = visit.addressOf({ invoice: visit.number('invoice') });

  return reply.headers(PRIVATE_HEADERS).redirect(`${address}#answer`, 303);
}

export function showUploadForm({ context, reply, visit, link }: Call): FastifyReply {
  return sendPage(reply, visit, uploadPage(visit, link, maxFileBytesOf(context)));
}

export async function takeFiles(call: Call): Promise<FastifyReply> {
  const { context, request, reply, visit, link, findLink: findLinkAgain } = call;
  const maxFileBytes = maxFileBytesOf(context);
  const form = openForm(request.raw, maxFileBytes);

  const subject = { type: 'company', id: link.companyId, name: link.companyName } as const;
  const audit = auditOf(call, { action: 'uploadAsGuest', subject, changes: undefined });
  const { signal } = request.open;
  const uploads = new GuestUploads(context.queue, { link, findLinkAgain, maxFileBytes, audit, signal });
  const { results } = uploads;
  let wasInterrupted = false;

  try {
    for await (const file of filesOfForm(request.raw, form)) await uploads.take(file);

    if (results.length === 0 || results.some(({ refusal }) => refusal !== null)) void reply.code(422);
  } catch (error) {
    // The guest must still learn which files have arrived.
    prepareRefusal(error, request, reply);
    wasInterrupted = true;
  }

  return sendPage(reply, visit, uploadPage(visit, link, maxFileBytes, { results, wasInterrupted }));
}

function withDocument<Result>(
  { context: { queue }, admission, request, visit, link }: Call,
  documentId: string,
  task: (shared: Shared) => Promise<Result>,
): Promise<Result> {
  return admission.inTurn(request, link, async () =>
    task({ queue, visit, link, document: await getDocument(queue.store, link.tenantId, documentId) }),
  );
}

function auditOf(
  { context, request, link }: Call,
  facts: Pick<AuditFacts, 'action' | 'subject' | 'changes'>,
): AuditRecord {
  return new AuditRecord(context.queue.store, {
    ...facts,
    tenantId: link.tenantId,
    tenantName: null,
    actor: { type: 'guest_link', id: link.id, name: link.name },
    // The rest of the path is the token.
    path: '/guest',
    createsOne: false,
    ip: printable(request.ip, MAX_IP_LENGTH),
  });
}

function maxFileBytesOf({ settings }: GatewayContext): number {
  return Math.min(LIMITS.guestUploads.fileBytes, settings.maxDocumentBytes);
}
