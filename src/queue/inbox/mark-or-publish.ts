import { holdsEventLock } from '../../store/locks.js';
import type { Part } from '../../store/statements.js';
import type { Queryable } from '../../store/store.js';
import { documentEvents, raiseEvents, type Raised } from '../events/raise.js';
import { isWorthReading, type RoutedArrival } from './arrivals.js';

export interface Marked extends Partial<Raised> {
  /** The peer of each document that got a mark. */
  markedPeerIds: string[];
}

/** False for a batch of invoices, whose commit then needs neither the event locks nor the steps that raise events. */
export function mayPublishAtOnce(batch: RoutedArrival[]): boolean {
  return !batch.every(isWorthReading);
}

/**
 * The parts of the receiving statement that give a document a mark, which `publish.ts` later turns into its event. As a
 * short cut the event is raised here instead, if the document needs no reading, no mark of its peer is ahead, and the
 * tenant's event lock was free. That lock is only tried, so that the sender never waits for it.
 */
export function markOrPublish(sql: Queryable, batch: RoutedArrival[]): Part<RoutedArrival>[] {
  if (!mayPublishAtOnce(batch)) return [mark('fresh')];

  const peerIds = [...new Set(batch.map(({ route }) => route.peerId))];
  const peersWithReading = new Set<string>();

  const waitsForReading = batch.map((arrival) => {
    if (isWorthReading(arrival)) peersWithReading.add(arrival.route.peerId);

    return peersWithReading.has(arrival.route.peerId);
  });

  const sort: Part<RoutedArrival> = {
    inputs: {
      waits_for_reading: { type: 'boolean', of: (_, rank) => waitsForReading[rank] },
    },
    steps: {
      sorted: sql`
        select rank, id, tenant_id, company_id, peer_id, position, worth_reading,
          waits_for_reading or not ${holdsEventLock(sql, sql`tenant_id`)}
            or peer_id = any(array(
              select id from unnest(${peerIds}::text[]) as peer (id)
              where (select position from inbox where peer_id = peer.id order by position desc limit 1) is not null
            )) as is_unread
        from fresh`,
    },
  };

  const contentType = sql`(select content_type from fresh where id = raised.document_id limit 1)`;

  const published = documentEvents('document.received', 'sorted where not is_unread');

  return [sort, mark('sorted where is_unread'), raiseEvents(sql, published, contentType)];
}

function mark(source: string): Part<RoutedArrival> {
  return {
    inputs: { worth_reading: { type: 'boolean', of: isWorthReading } },
    steps: {
      marked: `
        insert into inbox (peer_id, position, tenant_id, company_id, document_id, stored_at, worth_reading)
        select peer_id, position, tenant_id, company_id, id, statement_timestamp(), worth_reading from ${source}
        returning peer_id`,
    },
    outputs: { marked_peer_ids: 'array(select peer_id from marked)' },
  };
}
