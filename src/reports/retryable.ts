import type { AccessScope } from '../accounts/access-scope.js';
import { LIMITS } from '../base/limits.js';
import { notFound } from '../base/problem.js';
import { readDeviceId } from '../peers/peers.js';
import { currentPeer } from '../peers/recorded-peer.js';
import type { Chosen } from '../queue/outbox/requeue.js';
import type { Store } from '../store/store.js';

export interface RetrySelection {
  /** Without it, every failed document that the caller may see, that is not dismissed, and whose peer still exists. */
  documentIds?: string[];
  peerDeviceId?: string;
}

/** The documents for a bulk retry, oldest first. It returns one more than the limit, to show that more remain. */
export async function findRetryable(
  { reportSql: sql }: Store,
  { tenantId, companyIds }: AccessScope,
  { documentIds, peerDeviceId }: RetrySelection,
): Promise<Chosen[]> {
  const isRetryable = sql`status = 'failed' and dismissed_at is null and ${currentPeer(sql, 'documents', 'id')} is not null`;

  const chosen = await sql<Chosen[]>`
    select id, company_id from documents
    where tenant_id = ${tenantId} and ${documentIds ? sql`id = any(${documentIds})` : isRetryable}
      ${companyIds ? sql`and company_id = any(${companyIds})` : sql``}
      ${peerDeviceId === undefined ? sql`` : sql`and peer_device_id = ${readDeviceId(peerDeviceId)}`}
    order by position limit ${LIMITS.retriedDocuments + 1}`;

  if (chosen.length < new Set(documentIds).size) throw notFound('document');

  return chosen;
}
