import { withinAccess, type AccessScope } from '../accounts/access-scope.js';
import { LIMITS } from '../base/limits.js';
import { found, notFound } from '../base/problem.js';
import { readDeviceId } from '../peers/peers.js';
import { currentPeer, isOfPeer } from '../peers/recorded-peer.js';
import type { Chosen } from '../queue/outbox/requeue.js';
import type { Store } from '../store/store.js';

export interface RetrySelection {
  /** Without it, every failed document that the caller may see, that is not dismissed, and whose peer still exists. */
  documentIds?: string[];
  peerDeviceId?: string;
  peerId?: string;
}

/** The documents for a bulk retry, oldest first. It returns one more than the limit, to show that more remain. */
export async function findRetryable(
  { reportSql: sql, prisma }: Store,
  { tenantId, companyIds }: AccessScope,
  { documentIds, peerDeviceId, peerId }: RetrySelection,
): Promise<Chosen[]> {
  if (peerId !== undefined) {
    found(await prisma.peer.findFirst({ where: { id: peerId, ...withinAccess({ tenantId, companyIds }) } }), 'peer');
  }

  const isRetryable = sql`status = 'failed' and dismissed_at is null and ${currentPeer(sql, 'documents', 'id')} is not null`;

  const chosen = await sql<Chosen[]>`
    select id, company_id from documents
    where tenant_id = ${tenantId} and ${documentIds ? sql`id = any(${documentIds})` : isRetryable}
      ${companyIds ? sql`and company_id = any(${companyIds})` : sql``}
      ${peerDeviceId === undefined ? sql`` : sql`and peer_device_id = ${readDeviceId(peerDeviceId)}`}
      ${peerId === undefined ? sql`` : sql`and ${isOfPeer(sql, peerId)}`}
    order by position limit ${LIMITS.retriedDocuments + 1}`;

  if (chosen.length < new Set(documentIds).size) throw notFound('document');

  return chosen;
}
