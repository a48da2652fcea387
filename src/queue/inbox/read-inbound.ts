import { LIMITS } from '../../base/limits.js';
import { partnerName } from '../../peers/recorded-peer.js';
import type { Store } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { wholeBody } from '../documents/bodies.js';
import type { Findings } from '../documents/invoice-rows.js';
import { carriesStatus, findSentInvoice, TOO_MANY_CHANGES, type StatusChange } from '../documents/status-changes.js';
import { mayBeStatusDocument, readStatusDocument, type StatusDocument } from '../documents/status-document.js';
import { changesByResponse } from '../invoices/responses.js';
import { statusesOfRecovered } from '../invoices/unmatched-statuses.js';
import type { UnreadDocument } from './unread.js';

interface Outcome {
  findings: Findings;
  /** For a status document or an Invoice Response: what it changes in invoices here. For a recovered invoice: its statuses. */
  statusChanges: StatusChange[];
  /** For a status document whose invoice is not here. */
  unmatched?: StatusDocument;
}

export interface ReadDocument extends Outcome {
  tenantId: string;
  document: UnreadDocument;
}

const NO_SUCH_INVOICE = 'It names no invoice that this company sent to this peer.';
const NOT_PROVED = 'Nothing proves who sent it.';
const REPEATED = 'The peer has sent the same one before.';

/** Reads a document that has been stored and acknowledged. */
export async function readInbound(
  queue: QueueContext,
  tenantId: string,
  document: UnreadDocument,
): Promise<ReadDocument> {
  return { tenantId, document, ...(await outcomeOf(queue, tenantId, document)) };
}

async function outcomeOf(
  { store, reader }: QueueContext,
  tenantId: string,
  document: UnreadDocument,
): Promise<Outcome> {
  const { id, companyId, contentType, size, chunk } = document;
  const load = (): Promise<Buffer> => wholeBody(store, { tenantId, documentId: id }, size, chunk);
  const said = mayBeStatusDocument(contentType, size) ? readStatusDocument(await load()) : undefined;

  if (said) return judgeStatus(store, tenantId, document, said);

  const reading = await reader.read({ owner: { tenantId, partner: partnerName(document) }, size, load });
  const { response } = reading;

  if (!response?.answers.some(({ status }) => status !== null)) {
    return {
      findings: reading,
      statusChanges: reading.invoices.length > 0 ? await statusesOfRecovered(store, document) : [],
    };
  }

  if (document.proof === 'none') return refused(NOT_PROVED);

  return document.isRepeat
    ? refused(REPEATED)
    : applied(await changesByResponse(store, { tenantId, companyId, id }, response));
}

async function judgeStatus(
  store: Store,
  tenantId: string,
  document: UnreadDocument,
  said: StatusDocument,
): Promise<Outcome> {
  const invoice = await findSentInvoice(store, document, said);

  if (document.proof === 'none') return refused(NOT_PROVED);
  if (!invoice) return { ...refused(NO_SUCH_INVOICE), unmatched: document.isRepeat ? undefined : said };
  if (document.isRepeat) return refused(REPEATED);
  if (invoice.changes >= LIMITS.statusChangesPerInvoice) return refused(TOO_MANY_CHANGES);

  return applied([{ ...said, tenantId, statusDocumentId: document.id, documentId: invoice.documentId }]);
}

function applied(statusChanges: StatusChange[]): Outcome {
  const [first] = statusChanges;

  return first ? { statusChanges, findings: { invoices: [], reason: carriesStatus(first) } } : refused(NO_SUCH_INVOICE);
}

function refused(why: string): Outcome {
  const reason = { code: 'status_refused' as const, message: `It is a status that was not applied. ${why}` };

  return { statusChanges: [], findings: { invoices: [], reason } };
}
