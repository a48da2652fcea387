import type { AuditRecord } from '../../accounts/audit-record.js';
import type { Actor } from '../../accounts/callers.js';
import { newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import { CONTENT_TYPES } from '../../p2p/content-types.js';
import { currentPeer, partnerName, recordIn } from '../../peers/recorded-peer.js';
import type { Store } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { smallBody } from '../documents/bodies.js';
import { getDocument, type Document } from '../documents/documents.js';
import { carriesStatus } from '../documents/status-changes.js';
import { writeStatusDocument, type Verdict } from '../documents/status-document.js';
import { planChange, recordStatus, type PlannedChange } from '../invoices/record-status.js';
import type { Submission } from './accept-statement.js';
import type { Accept } from './accept.js';

export interface StatusRequest extends Verdict {
  tenantId: string;
  sentBy: Actor;
  documentId: string;
  /** Needed when the document has several invoices. */
  index: number | undefined;
}

/**
 * Records what a user says of an invoice. Over zcatp2p only its recipient may, and the same commit queues the document
 * that tells its sender. No other channel carries a status, so there either side records it for itself.
 */
export async function setInvoiceStatus(
  queue: QueueContext,
  accept: Accept,
  { tenantId, sentBy, documentId, index, ...verdict }: StatusRequest,
  audit: AuditRecord,
): Promise<Document> {
  const { store } = queue;
  const document = await getDocument(store, tenantId, documentId);

  if (document.direction === 'outbound' && document.channel === 'zcatp2p') {
    throw new Problem(
      'not_a_received_invoice',
      "This document was sent from here. Only its recipient sets an invoice's status.",
    );
  }

  const change = await planChange(store, tenantId, document, index, verdict);
  if (!change) return document;

  const peerId = await peerToTell(store, document);
  audit.notes({ previousStatus: change.invoice.status });

  if (peerId === undefined) await recordStatus(queue, change, 'not_reported', { audit });
  else await accept({ ...statusMessage(document, peerId, change), sentBy, audit });

  return getDocument(store, tenantId, documentId);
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
  const { tenantId, index, status, reason, paidOn, at, invoice } = change;
  const id = newId('doc');
  const statusChange = { ...change, statusDocumentId: id };
  const said = { documentId: senderDocumentId, sha256, index, status, reason, paidOn, at, invoice };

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
