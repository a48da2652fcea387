import type { AuditRecord } from '../../accounts/audit-record.js';
import type { Actor } from '../../accounts/callers.js';
import { newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import type { Invoice } from '../../invoice/invoice.js';
import { CONTENT_TYPES } from '../../p2p/content-types.js';
import { currentPeer, partnerName, recordIn } from '../../peers/recorded-peer.js';
import type { Store } from '../../store/store.js';
import { smallBody } from '../documents/bodies.js';
import { getDocument, type Document } from '../documents/documents.js';
import type { ShownInvoice } from '../documents/invoices.js';
import { carriesStatus, changesSoFar, TOO_MANY_CHANGES } from '../documents/status-changes.js';
import { faultOf, writeStatusDocument, type Verdict } from '../documents/status-document.js';
import type { Accept } from './accept.js';

export interface StatusRequest extends Verdict {
  tenantId: string;
  sentBy: Actor;
  documentId: string;
  /** Needed when the document has several invoices. */
  index: number | undefined;
}

/** Records what the recipient says of an invoice, and queues the document that tells its sender, in one commit. */
export async function setInvoiceStatus(
  store: Store,
  accept: Accept,
  request: StatusRequest,
  audit: AuditRecord,
): Promise<Document> {
  const { tenantId, sentBy, documentId, index = 0, ...verdict } = request;
  const document = await getDocument(store, tenantId, documentId);

  const fault = faultOf(verdict);
  if (fault !== undefined) throw new Problem('invalid_request', fault);

  const invoice = receivedInvoice(document, request.index);
  const isRepeat =
    invoice.status === verdict.status && invoice.statusReason === verdict.reason && invoice.paidOn === verdict.paidOn;
  if (isRepeat) return document;

  const { companyId, senderDocumentId, sha256 } = document;
  const { peerId, at } = await prepare(store, document, index);
  const id = newId('doc');
  const statusChange = { ...verdict, tenantId, statusDocumentId: id, documentId, index, at };

  audit.notes({ previousStatus: invoice.status });

  await accept({
    id,
    route: { tenantId, companyId, ...recordIn(document), peerId },
    sentBy,
    contentType: CONTENT_TYPES.invoiceAck,
    filename: filenameOf(invoice, verdict),
    ttlSeconds: LIMITS.defaultTtlSeconds,
    idempotencyKey: undefined,
    replyTo: documentId,
    body: smallBody(writeStatusDocument({ documentId: senderDocumentId, sha256, index, ...verdict, at, invoice })),
    findings: { invoices: [], reason: carriesStatus(statusChange) },
    statusChange,
    audit,
  });

  return getDocument(store, tenantId, documentId);
}

function receivedInvoice({ direction, invoices, noInvoiceReason }: Document, index: number | undefined): ShownInvoice {
  if (direction === 'outbound') {
    throw new Problem(
      'not_a_received_invoice',
      "This document was sent from here. Only its recipient sets an invoice's status.",
    );
  }

  if (invoices === null) {
    throw new Problem('not_a_received_invoice', 'This document has not been read yet. Wait for its document.received.');
  }

  if (noInvoiceReason) {
    throw new Problem('not_a_received_invoice', `No invoice was read from this document. ${noInvoiceReason.message}`);
  }

  const invoice = index === undefined && invoices.length > 1 ? undefined : invoices[index ?? 0];
  if (invoice) return invoice;

  throw new Problem(
    'invalid_request',
    `Set "index" to the invoice's place in this document, from 0 to ${invoices.length - 1}.`,
  );
}

/** Finds the peer to tell, and a time that is after the previous change's even if the clock went back. */
async function prepare({ sql }: Store, document: Document, index: number): Promise<{ peerId: string; at: string }> {
  const [{ peerId, at, changes }] = await sql<[{ peerId: string | null; at: Date; changes: number }]>`
    select (select ${currentPeer(sql, 'documents', 'id')} from documents where id = ${document.id}) as peer_id,
      greatest(now(), status_at + interval '1 millisecond') as at, ${changesSoFar(sql)} as changes
    from invoices as invoice where document_id = ${document.id} and index = ${index}`;

  if (peerId === null) {
    throw new Problem(
      'unknown_recipient',
      `${partnerName(document)} is no longer a peer, so it cannot be told. Add it again.`,
    );
  }

  if (changes >= LIMITS.statusChangesPerInvoice) throw new Problem('limit_reached', TOO_MANY_CHANGES);

  return { peerId, at: at.toISOString() };
}

function filenameOf({ number }: Invoice, { status }: Verdict): string {
  return `${(number ?? 'invoice').replace(/[^\w.-]+/g, '_').slice(0, 100)}.${status}.json`;
}
