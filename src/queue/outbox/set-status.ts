import type { AuditRecord } from '../../accounts/audit-record.js';
import type { Actor } from '../../accounts/callers.js';
import { newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import { invalidField, Problem } from '../../base/problem.js';
import { CONTENT_TYPES } from '../../p2p/content-types.js';
import { currentPeer, partnerName, recordIn } from '../../peers/recorded-peer.js';
import type { Store } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { smallBody } from '../documents/bodies.js';
import { getDocument, type Document } from '../documents/documents.js';
import { carriesStatus } from '../documents/status-changes.js';
import { writeStatusDocument, type Particulars, type Verdict } from '../documents/status-document.js';
import { invoiceAt, planChange, recordStatus, type PlannedChange } from '../invoices/record-status.js';
import type { Submission } from './accept-statement.js';
import type { Accept } from './accept.js';
import { getTenant, todayOf } from '../../accounts/tenants.js';
import type { ShownInvoice } from '../documents/invoices.js';

export interface InvoiceRequest {
  tenantId: string;
  sentBy: Actor;
  documentId: string;
  /** Needed when the document has several invoices. */
  index: number | undefined;
  /** Undefined for a test partner, which acts by itself. */
  audit: AuditRecord | undefined;
}

/** Gives the invoice's next status, or undefined to leave it. It is asked again if another change came first. */
export type Decide = (invoice: ShownInvoice, today: string) => Promise<Decision> | Decision;

type Decision = (Verdict & Required<Particulars>) | undefined;

export function requireNotAfter(today: string, field: string, day: string): void {
  if (day > today) throw invalidField({ field, rule: 'future' }, `"${field}" must not be after today, ${today}.`);
}

/**
 * Records what a user says of an invoice. Over zcatp2p only its recipient may, and the same commit queues the document
 * that tells its sender. No other channel carries a status, so there either side records it for itself.
 */
export async function setInvoiceStatus(
  queue: QueueContext,
  accept: Accept,
  request: InvoiceRequest,
  decide: Decide,
): Promise<Document> {
  const { store } = queue;
  const { tenantId, documentId, index = 0 } = request;

  // Every further round needs another change of the invoice, and those are limited.
  await store.lockTurns.run(`${documentId} ${index}`, async () => {
    while (!(await tryToChange(queue, accept, request, decide)));
  });

  return getDocument(store, tenantId, documentId);
}

/** Resolves to false if another change came between the reading and the commit. */
async function tryToChange(
  queue: QueueContext,
  accept: Accept,
  request: InvoiceRequest,
  decide: Decide,
): Promise<boolean> {
  const { store } = queue;
  const { tenantId, sentBy, documentId, index, audit } = request;
  const { count: afterChanges, hasList } = await changesOf(store, request);
  const document = await getDocument(store, tenantId, documentId);

  if (document.direction === 'outbound' && document.channel === 'zcatp2p') {
    throw new Problem(
      'not_a_received_invoice',
      "This document was sent from here. Only its recipient sets an invoice's status.",
    );
  }

  const decision = await decide(invoiceAt(document, index), todayOf(store, await getTenant(store, tenantId)));
  if (!decision) return true;

  // After a restore, the seller may know of payments that have not come back yet. An empty list would undo them.
  const payments = hasList || decision.payments.length > 0 ? decision.payments : undefined;
  const change = await planChange(store, tenantId, document, index, { ...decision, payments });
  const peerId = await peerToTell(store, document);
  audit?.notes({ previousStatus: change.invoice.status });

  if (peerId === undefined) return recordStatus(queue, { ...change, afterChanges }, 'not_reported', { audit });

  try {
    await accept({ ...statusMessage(document, peerId, change), afterChanges, sentBy, audit });

    return true;
  } catch (error) {
    // A submission that was not stored looks like one that has lost its peer.
    const wasLeftOut = error instanceof Problem && error.code === 'unknown_recipient';
    if (wasLeftOut && (await changesOf(store, request)).count !== afterChanges) return false;

    throw error;
  }
}

async function changesOf(
  { sql }: Store,
  { documentId, index = 0 }: InvoiceRequest,
): Promise<{ count: number; hasList: boolean }> {
  const [changes] = await sql<[{ count: number; hasList: boolean }]>`
    select count(*)::int, count(payments) > 0 as has_list from invoice_status_changes
    where document_id = ${documentId} and index = ${index}::numeric`;

  return changes;
}

/** Undefined if the document came over another channel than zcatp2p, or its peer has moved to one. */
async function peerToTell({ sql }: Store, document: Document): Promise<string | undefined> {
  if (document.channel !== 'zcatp2p') return undefined;

  const [peer] = await sql<{ id: string; channel: string }[]>`
    select id, channel from peers
    where id = (select ${currentPeer(sql, 'documents', 'id')} from documents where id = ${document.id})`;
  if (peer) return peer.channel === 'zcatp2p' ? peer.id : undefined;

  throw new Problem(
    'unknown_recipient',
    `${partnerName(document)} is no longer a peer, so it cannot be told. Add it again.`,
  );
}

function statusMessage(document: Document, peerId: string, change: PlannedChange): Omit<Submission, 'sentBy'> {
  const { companyId, senderDocumentId, sha256 } = document;
  const { tenantId, index, status, reason, paidOn, effectiveOn, payments, at, invoice } = change;
  const id = newId('doc');
  const statusChange = { ...change, statusDocumentId: id };
  const said = {
    documentId: senderDocumentId,
    sha256,
    index,
    status,
    reason,
    paidOn,
    effectiveOn,
    payments,
    at,
    invoice,
  };

  return {
    id,
    route: { tenantId, companyId, ...recordIn(document), peerId },
    contentType: CONTENT_TYPES.invoiceAck,
    filename: `${(invoice.number ?? 'invoice').replace(/[^\w.-]+/g, '_').slice(0, 100)}.${status}.json`,
    ttlSeconds: LIMITS.defaultTtlSeconds,
    idempotencyKey: undefined,
    replyTo: document.id,
    body: smallBody(writeStatusDocument(said)),
    findings: { invoices: [], reason: carriesStatus(statusChange) },
    statusChange,
  };
}
