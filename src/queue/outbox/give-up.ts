import type { AuditRecord } from '../../accounts/audit-record.js';
import { found, Problem } from '../../base/problem.js';
import type { QueueContext } from '../context.js';
import { documentById, getDocument, type Document } from '../documents/documents.js';
import { restartLane } from '../lanes/peer-lanes.js';
import { unanswered } from './fail.js';
import { outboxRow, withdraw } from './withdraw.js';

/**
 * Fails a queued document now, so that its lane moves on. Unlike cancelling it promises nothing: if the document may
 * have been sent, its outcome is unknown, and a proof that comes later still delivers it.
 */
export async function giveUpDocument(
  queue: QueueContext,
  tenantId: string,
  id: string,
  audit: AuditRecord,
): Promise<Document> {
  const { sql } = queue.store;

  const [row] = await sql<{ peerId: string; lanePosition: string | null; mayBeOnItsWay: boolean }[]>`
    select peer_id, lane_position, lane_position <= (select sent_through from lanes where id = peer_id) as may_be_on_its_way
    from ${documentById(sql, id)} where tenant_id = ${tenantId}`;
  const { peerId, lanePosition, mayBeOnItsWay } = found(row, 'document');

  const ended = await withdraw(queue, {
    tenantId,
    laneId: peerId,
    rows: outboxRow(peerId, lanePosition ?? '0'),
    decide: (waiting) => unanswered({ ...waiting, laneError: null }, 'given_up', 'A user gave it up'),
    audit,
  });
  if (ended > 0 && mayBeOnItsWay) await restartLane(queue, peerId);

  const document = await getDocument(queue.store, tenantId, id);
  if (ended > 0 || document.status === 'failed') return document;

  throw new Problem('not_queued', `This document has been ${document.status}. Only a queued one can be given up.`);
}
