import { holdsEventLock } from '../../store/locks.js';
import type { Part } from '../../store/statements.js';
import type { Queryable } from '../../store/store.js';
import { documentEvents, raiseEvents } from '../events/raise.js';
import { isWorthReading, type RoutedArrival } from './arrivals.js';

/**
 * The parts of the receiving statement that decide when a document gets its `document.received`. Ordinarily it gets an
 * unread mark, and `publish.ts` raises the event later. As a short cut the event is raised here, if the document needs
 * no reading, no mark of its peer is before it, and the tenant's event lock was free: no ack waits for that lock.
 *
 * The step `inboxes` has each peer's `last_mark` from before this commit, and `marked` has the new marks.
 */
export function markOrPublish(sql: Queryable, batch: RoutedArrival[]): Part<RoutedArrival>[] {
  const peersWithReading = new Set<string>();

  const waitsForReading = batch.map((arrival) => {
    if (isWorthReading(arrival)) peersWithReading.add(arrival.route.peerId);

    return peersWithReading.has(arrival.route.peerId);
  });

  const mark: Part<RoutedArrival> = {
    inputs: {
      worth_reading: { type: 'boolean', of: isWorthReading },
      waits_for_reading: { type: 'boolean', of: (_, rank) => waitsForReading[rank] },
    },
    steps: {
      inboxes: sql`
        select id, (select position from inbox where peer_id = peer.id order by position desc limit 1) as last_mark
        from unnest(${[...new Set(batch.map(({ route }) => route.peerId))]}::text[]) as peer (id)`,
      sorted: sql`
        select rank, id, tenant_id, company_id, peer_id, position, at, worth_reading,
          waits_for_reading or not ${holdsEventLock(sql, sql`tenant_id`)}
            or peer_id = any(array(select id from inboxes where last_mark is not null)) as is_unread
        from fresh`,
      marked: `
        insert into inbox (peer_id, position, tenant_id, company_id, document_id, stored_at, worth_reading)
        select peer_id, position, tenant_id, company_id, id, at, worth_reading from sorted where is_unread
        returning document_id, position`,
    },
  };

  const contentType = sql`(select content_type from fresh where id = raised.document_id limit 1)`;

  return [mark, raiseEvents(sql, documentEvents('document.received', 'sorted where not is_unread'), contentType)];
}
