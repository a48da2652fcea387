import type { AuditRecord } from '../../accounts/audit-record.js';
import { found, Problem } from '../../base/problem.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import { statement } from '../../store/statements.js';
import type { QueueContext } from '../context.js';
import { documentById, getDocument, type Document } from '../documents/documents.js';
import { IS_STATUS_MESSAGE } from '../documents/invoice-rows.js';
import { tally } from '../documents/tallies.js';
import { outboxRow, withdraw } from './withdraw.js';

/** Succeeds only if the document cannot have reached the peer, and then it never will. */
export async function cancelDocument(
  queue: QueueContext,
  tenantId: string,
  id: string,
  audit: AuditRecord,
): Promise<Document> {
  const { sql } = queue.store;

  const [row] = await sql<{ peerId: string; lanePosition: string | null; carriesStatus: boolean }[]>`
    select peer_id, lane_position, ${sql.unsafe(IS_STATUS_MESSAGE)} as carries_status
    from ${documentById(sql, id)} where tenant_id = ${tenantId}`;
  const { peerId, lanePosition, carriesStatus } = found(row, 'document');

  if (carriesStatus) {
    throw new Problem(
      'not_cancellable',
      "This document carries an invoice's status, which both sides must know. Set another status instead.",
    );
  }

  if (lanePosition !== null) {
    await withdraw(queue, {
      tenantId,
      laneId: peerId,
      rows: outboxRow(peerId, lanePosition),
      decide: ({ mayHaveArrived, isResend }) => (mayHaveArrived || isResend ? undefined : { status: 'cancelled' }),
      audit,
    });
  }

  // A document that failed without ever being sent has no outbox row, and can be cancelled too.
  const cancelFailed = {
    steps: {
      cancelled: sql`
        update documents set status = 'cancelled', last_error = null, dismissed_at = null
        where id = ${id} and status = 'failed' and not may_have_arrived returning *`,
      noted: `
        insert into attempts (id, tenant_id, lane_id, document_id, outcome, at)
        select new_id('att'), tenant_id, peer_id, id, 'cancelled', statement_timestamp() from cancelled`,
      audited: audit.statement(sql, sql`exists (select from cancelled)`),
    },
  };
  await whenUnlocked(queue.store, tenantId, () =>
    sql.batch([
      lock(sql, 'events', [tenantId]),
      statement(sql, [], [cancelFailed, tally('cancelled', { failed: '-1' })]),
    ]),
  );

  const document = await getDocument(queue.store, tenantId, id);
  if (document.status === 'cancelled') return document;

  const cause = ['queued', 'failed'].includes(document.status)
    ? 'may have reached the peer already'
    : `has been ${document.status}`;

  throw new Problem('not_cancellable', `This document ${cause}. To undo an invoice, send a corrective one.`);
}
