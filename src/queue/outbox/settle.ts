import type { Receipt } from '../../p2p/wire/receipt.js';
import { Batcher } from '../../store/batcher.js';
import { lock } from '../../store/locks.js';
import { records } from '../../store/records.js';
import { BATCH_LIMITS, GATHER_MS, type QueueContext } from '../context.js';
import { tally, type Changes } from '../documents/tallies.js';
import { calledLanes, raiseEvents } from '../events/raise.js';
import type { LaneState } from '../lanes/lanes.js';

const DELIVERED: Changes = {
  queued: "-(was = 'queued')::int",
  failed: "-(was = 'failed')::int",
  delivered: 'is_first::int',
  within_second: "(is_first and took < '1 second')::int",
  within_minute: "(is_first and took < '1 minute')::int",
  within_hour: "(is_first and took < '1 hour')::int",
  within_day: "(is_first and took < '1 day')::int",
  delivery_ms: "is_first::int * date_part('epoch', took) * 1000",
};

export interface Delivery {
  tenantId: string;
  documentId: string;
  /** Verified by the session. A plain peer gives none. */
  receipt: Receipt | undefined;
}

/**
 * Returns the function that records an acknowledgement. It checks no epoch: that the peer has the document is true
 * whoever heard it and however late, so it also turns an expired document into a delivered one. A document that was
 * resent keeps its first receipt, which proves the earlier time.
 */
export function deliverySettler(queue: QueueContext): (delivery: Delivery) => Promise<void> {
  const batcher = new Batcher({ maxItems: BATCH_LIMITS.maxItems, gatherMs: GATHER_MS }, (deliveries: Delivery[]) =>
    settle(queue, deliveries),
  );

  return (delivery) => batcher.submit(delivery);
}

async function settle({ store: { sql }, signals }: QueueContext, deliveries: Delivery[]): Promise<undefined[]> {
  const input = deliveries.map(({ documentId, receipt }, rank) => ({
    rank,
    id: documentId,
    stored_at: receipt?.storedAt,
    signature: receipt?.signature.toString('hex'),
  }));

  // Rows are found by key and then changed by address, which leaves the planner no way to scan the table.
  const [, lanes] = await sql.batch([
    lock(
      sql,
      'events',
      deliveries.map(({ tenantId }) => tenantId),
    ),
    sql<LaneState[]>`
      with delivered as (
        update documents
        set status = 'delivered', last_error = null,
          delivered_at = coalesce(delivered_at, date_trunc('milliseconds', statement_timestamp())),
          receipt_stored_at = coalesce(receipt_stored_at, acked.stored_at),
          receipt_signature = coalesce(receipt_signature, decode(acked.signature, 'hex'))
        from (
          select input.*, document.address, document.status as was, document.delivered_at is null as is_first
          from ${records(sql, input)} as input (rank int, id text, stored_at timestamptz, signature text)
          cross join lateral (
            select ctid as address, status, delivered_at from documents where id = input.id limit 1
          ) as document
          where document.status in ('queued', 'failed') offset 0
        ) as acked
        where documents.ctid = acked.address
        returning acked.rank, documents.id, tenant_id, company_id, peer_id, lane_position, acked.was, acked.is_first,
          delivered_at - created_at as took
      ),
      dequeued as (
        delete from outbox where ctid = any(array(
          select (select ctid from outbox where lane_id = peer_id and position = lane_position) from delivered
        ))
      ),
      noted as (
        insert into attempts (id, tenant_id, lane_id, document_id, outcome, at)
        select new_id('att'), tenant_id, peer_id, id, 'delivered', statement_timestamp() from delivered where not is_first
      ),
      ${tally(sql, 'delivered', DELIVERED)},
      happened as (
        select rank, tenant_id, company_id, 'document.delivered' as type, id as document_id, null::jsonb as details
        from delivered
      ),
      ${raiseEvents(sql)}
      ${calledLanes(sql)}`,
  ]);

  signals.wake(lanes);

  return [];
}
