import type { Fragment, Queryable } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import type { DeliveryError, Lease } from '../lanes/lanes.js';
import { outboxRow, withdraw, WITHDRAWALS_PER_COMMIT, type Ending, type Waiting } from './withdraw.js';
import { IS_STATUS_MESSAGE } from '../documents/invoice-rows.js';

/** Fails a document that the peer has refused for good. It does so only while the lease holds. */
export async function failRefused(
  queue: QueueContext,
  lease: Lease,
  position: string,
  error: DeliveryError,
): Promise<void> {
  await withdraw(queue, {
    tenantId: lease.tenantId,
    laneId: lease.laneId,
    rows: outboxRow(lease.laneId, position),
    decide: ({ epoch }) => (epoch === lease.epoch ? { status: 'failed', error } : undefined),
  });
}

/** For a refusal that comes apart from the sending. It needs no lease, and finds the document wherever in its lane it is. */
export async function failRefusedLate(
  queue: QueueContext,
  { tenantId, laneId }: Pick<Lease, 'tenantId' | 'laneId'>,
  documentId: string,
  error: DeliveryError,
): Promise<void> {
  await withdraw(queue, {
    tenantId,
    laneId,
    rows: (sql) => sql`
      select position, document_id from outbox
      where lane_id = ${laneId} and position = (select lane_position from documents where id = ${documentId})`,
    decide: () => ({ status: 'failed', error }),
  });
}

/** Fails every queued document of a peer that is being deleted. */
export async function failBacklog(queue: QueueContext, tenantId: string, laneId: string): Promise<void> {
  let failed: number;

  do {
    failed = await withdraw(queue, {
      tenantId,
      laneId,
      rows: (sql) => sql`
        select position, document_id from outbox where lane_id = ${laneId}
        order by position limit ${WITHDRAWALS_PER_COMMIT}`,
      decide: (waiting) => unanswered({ ...waiting, laneError: null }, 'peer_removed', 'Its peer was deleted'),
    });
  } while (failed > 0);
}

/**
 * In a statement about a lane's `outbox` rows: the document cannot move to another channel. Either it may have been sent
 * over the old one, and the partner could not recognise it on the new one, or only zcatp2p carries it.
 */
export function isUnmovable(sql: Queryable, laneId: string): Fragment {
  return sql`(
    outbox.position <= (select sent_through from lanes where id = ${laneId}) or (
      select may_have_arrived or ${sql.unsafe(IS_STATUS_MESSAGE)}
      from documents where id = outbox.document_id
    )
  ) is true`;
}

/** Before a peer changes its channel: fails the documents that cannot move to the new one. The lane must be paused. */
export async function failUnmovable(queue: QueueContext, tenantId: string, laneId: string): Promise<void> {
  const cause = "Its peer's channel was changed";
  let failed: number;

  do {
    failed = await withdraw(queue, {
      tenantId,
      laneId,
      rows: (sql) => sql`
        select position, document_id from outbox where lane_id = ${laneId} and ${isUnmovable(sql, laneId)}
        order by position limit ${WITHDRAWALS_PER_COMMIT}`,
      decide: (waiting) => unanswered({ ...waiting, laneError: null }, 'channel_changed', cause),
    });
  } while (failed > 0);
}

/** The ending of a document that the peer never answered. */
export function unanswered({ mayHaveArrived, laneError }: Waiting, code: string, cause: string): Ending {
  const waitingFor = laneError ? ` It was waiting because of this: ${laneError.message}` : '';

  const error = mayHaveArrived
    ? {
        code: 'outcome_unknown',
        message: `${cause} after it may have been sent, so the peer may have it.${waitingFor}`,
      }
    : { code, message: `${cause} before it could be sent.${waitingFor}` };

  return { status: 'failed', error };
}
