import type { AuditRecord } from '../../accounts/audit-record.js';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import { partnerName } from '../../peers/recorded-peer.js';
import type { QueueContext } from '../context.js';
import { getDocument, type Document } from '../documents/documents.js';
import { hurryLane } from '../lanes/peer-lanes.js';
import { requeue, requeueAll, type Chosen } from './requeue.js';

/**
 * Puts a failed document, or one whose resend has failed, at the back of its lane, under the same id and with a new
 * time to live. For a queued document, it only cuts the lane's backoff short.
 */
export async function retryDocument(
  queue: QueueContext,
  tenantId: string,
  id: string,
  audit: AuditRecord,
): Promise<Document> {
  const before = await getDocument(queue.store, tenantId, id);

  if (before.status !== 'failed' && before.status !== 'queued' && before.resend?.status !== 'failed') {
    const detail = `This document has been ${before.status}. Only a failed or queued one can be retried.`;

    throw new Problem('not_retryable', detail);
  }

  const [lane] = await requeue(queue, tenantId, 'failed', [before], audit);
  if (!lane) throw whyNotRequeued(before);

  const document = await getDocument(queue.store, tenantId, id);
  await hurryLane(queue, lane.laneId);

  return document;
}

function whyNotRequeued(document: Document): Problem {
  if (document.contentErasedAt !== null) {
    return new Problem('content_erased', "The tenant's retention has erased its content. Send the file anew.");
  }

  const partner = document.peerAddress ?? partnerName(document);

  return new Problem('unknown_recipient', `${partner} is no longer a peer. Add it again, then retry.`);
}

/** Retries documents in the order given, up to a limit. Those that cannot be retried are skipped. */
export async function retryDocuments(
  queue: QueueContext,
  tenantId: string,
  candidates: Chosen[],
  audit: AuditRecord,
): Promise<{ retried: number; more: boolean }> {
  const chosen = candidates.slice(0, LIMITS.retriedDocuments);

  return {
    retried: await requeueAll(queue, tenantId, 'failed', chosen, audit),
    more: candidates.length > chosen.length,
  };
}
