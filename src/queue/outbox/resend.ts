import type { AuditRecord } from '../../accounts/audit-record.js';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import type { Peer } from '../../store/generated/client.js';
import type { QueueContext } from '../context.js';
import { requeueAll, type Chosen } from './requeue.js';

export interface Resent {
  resent: number;
  erased: number;
  withoutReceipt: number;
}

/**
 * Sends again what was delivered to a peer in a period, under the same ids, so that the peer stores only what it has
 * lost. A document that has no receipt is left out, because a peer that gives none would store it twice.
 */
export async function resendToPeer(
  queue: QueueContext,
  peer: Peer,
  since: Date,
  until: Date | undefined,
  audit: AuditRecord,
): Promise<Resent> {
  const sql = queue.store.reportSql;

  const delivered = await sql<(Chosen & { isErased: boolean; hasReceipt: boolean })[]>`
    select id, documents.company_id, body_erased_at is not null as is_erased, 
      receipt_signature is not null and ${peer.deviceId !== null} as has_receipt
    from documents
    where company_id = ${peer.companyId} and status = 'delivered'
      and ${peer.deviceId === null ? sql`peer_id = ${peer.id}` : sql`peer_device_id = ${peer.deviceId}`}
      and delivered_at >= ${since} ${until ? sql`and delivered_at <= ${until}` : sql``}
    order by delivered_at, lane_position limit ${LIMITS.resentDocuments + 1}`;

  if (delivered.length > LIMITS.resentDocuments) {
    const detail = `More than ${LIMITS.resentDocuments} documents were delivered since then. Resend them in parts, with "until".`;

    throw new Problem('limit_reached', detail);
  }

  const safe = delivered.filter(({ hasReceipt }) => hasReceipt);
  const kept = safe.filter(({ isErased }) => !isErased);

  return {
    resent: await requeueAll(queue, peer.tenantId, 'delivered', kept, audit),
    erased: safe.length - kept.length,
    withoutReceipt: delivered.length - safe.length,
  };
}
