import { LIMITS } from '../../base/limits.js';
import { partnerName } from '../../peers/recorded-peer.js';
import type { Store } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { wholeBody } from '../documents/bodies.js';
import type { Findings } from '../documents/invoice-rows.js';
import { carriesStatus, findSentInvoice, TOO_MANY_CHANGES, type StatusChange } from '../documents/status-changes.js';
import { mayBeStatusDocument, readStatusDocument, type StatusDocument } from '../documents/status-document.js';
import type { UnreadDocument } from './unread.js';

export interface ReadDocument {
  tenantId: string;
  document: UnreadDocument;
  findings: Findings;
  /** For a status document that applies to an invoice here. */
  statusChange?: StatusChange;
}

/** Reads a document that has been stored and acknowledged. */
export async function readInbound(
  { store, reader }: QueueContext,
  tenantId: string,
  document: UnreadDocument,
): Promise<ReadDocument> {
  const { id, contentType, size, chunk } = document;
  const load = (): Promise<Buffer> => wholeBody(store, { tenantId, documentId: id }, size, chunk);
  const said = mayBeStatusDocument(contentType, size) ? readStatusDocument(await load()) : undefined;

  if (said) return judgeStatus(store, tenantId, document, said);

  const owner = { tenantId, partner: partnerName(document) };

  return { tenantId, document, findings: await reader.read({ owner, size, load }) };
}

async function judgeStatus(
  store: Store,
  tenantId: string,
  document: UnreadDocument,
  said: StatusDocument,
): Promise<ReadDocument> {
  const refused = (why: string): ReadDocument => ({
    tenantId,
    document,
    findings: {
      invoices: [],
      reason: { code: 'status_refused', message: `It is a status that was not applied. ${why}` },
    },
  });

  const invoice = await findSentInvoice(store, document, said);

  if (!invoice) return refused('It names no invoice that this company sent to this peer.');
  if (document.isRepeat) return refused('The peer has sent the same one before.');
  if (invoice.changes >= LIMITS.statusChangesPerInvoice) return refused(TOO_MANY_CHANGES);

  const statusChange = { ...said, tenantId, statusDocumentId: document.id, documentId: invoice.documentId };

  return { tenantId, document, statusChange, findings: { invoices: [], reason: carriesStatus(statusChange) } };
}
