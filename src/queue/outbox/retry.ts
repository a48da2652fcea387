import type { AccessScope } from '../../accounts/access-scope.js';
import { LIMITS } from '../../base/limits.js';
import { notFound, Problem } from '../../base/problem.js';
import { readDeviceId } from '../../peers/peers.js';
import type { QueueContext } from '../context.js';
import { getDocument, type Document } from '../documents/documents.js';
import { hurryLane } from '../lanes/peer-lanes.js';
import { requeue, requeueAll, type Chosen } from './requeue.js';

export interface RetrySelection {
  /** Without it, every failed document within reach whose peer still exists. */
  documentIds?: string[];
  peerDeviceId?: string;
}

/**
 * Puts a failed document at the back of its lane, under the same id and with its time to live anew. For a queued one,
 * it only cuts the lane's backoff short.
 */
export async function retryDocument(queue: QueueContext, tenantId: string, id: string): Promise<Document> {
  const before = await getDocument(queue.store, tenantId, id);

  if (before.status !== 'failed' && before.status !== 'queued') {
    const detail = `This document has been ${before.status}. Only a failed or queued one can be retried.`;

    throw new Problem('not_retryable', detail);
  }

  const [lane] = await requeue(queue, tenantId, 'failed', [before]);
  if (!lane)
    throw new Problem('unknown_recipient', `${before.peerDeviceId} is no longer a peer. Add it again, then retry.`);

  const document = await getDocument(queue.store, tenantId, id);
  await hurryLane(queue, lane.laneId);

  return document;
}

/** Retries many, in the order that they were accepted. What cannot be retried is left as it is. */
export async function retryDocuments(
  queue: QueueContext,
  access: AccessScope,
  selection: RetrySelection,
): Promise<{ retried: number; more: boolean }> {
  const candidates = await choose(queue, access, selection);
  const chosen = candidates.slice(0, LIMITS.retriedDocuments);

  return {
    retried: await requeueAll(queue, access.tenantId, 'failed', chosen),
    more: candidates.length > chosen.length,
  };
}

async function choose(
  { store: { reportSql: sql } }: QueueContext,
  { tenantId, companyIds }: AccessScope,
  { documentIds, peerDeviceId }: RetrySelection,
): Promise<Chosen[]> {
  const isRetryable = sql`
    status = 'failed' and exists (select from peers where company_id = documents.company_id and device_id = peer_device_id)`;

  const chosen = await sql<Chosen[]>`
    select id, company_id from documents
    where tenant_id = ${tenantId} and ${documentIds ? sql`id = any(${documentIds})` : isRetryable}
      ${companyIds ? sql`and company_id = any(${companyIds})` : sql``}
      ${peerDeviceId === undefined ? sql`` : sql`and peer_device_id = ${readDeviceId(peerDeviceId)}`}
    order by position limit ${LIMITS.retriedDocuments + 1}`;

  if (chosen.length < new Set(documentIds).size) throw notFound('document');

  return chosen;
}
