import { Batcher } from '../store/batcher.js';
import type { Store } from '../store/store.js';
import type { LaneState } from './lanes.js';
import { lock } from './locks.js';
import type { Queue } from './queue.js';
import { calledLanes, raiseEvents } from './raise.js';
import { groupBy, records } from './records.js';

const PEERS_PER_STATEMENT = 128;
const DOCUMENTS_PER_PEER = 512;
const OVERDUE_AFTER = '2 seconds';

export interface Unread {
  tenantId: string;
  peerId: string;
  /** Everything up to this position is known to be announced. It spares reading past the inbox's dead rows. */
  after: string;
}

export interface Announced {
  through: string;
  more: boolean;
}

/**
 * Returns the function that turns a peer's oldest unread marks into `document.received` events. It needs no lease:
 * under the tenant's event lock, whoever comes first takes them, in order.
 */
export function inboxAnnouncer(queue: Queue): (unread: Unread) => Promise<Announced> {
  const batcher = new Batcher({ maxItems: PEERS_PER_STATEMENT }, (batch: Unread[]) => announce(queue, batch));

  return (unread) => batcher.submit(unread);
}

/** Peers with marks that the process which stored them has left behind. */
export async function findOverdueUnread({ sql }: Store): Promise<Unread[]> {
  return sql<Unread[]>`
    with recursive oldest as (
      (select peer_id, tenant_id, stored_at from inbox order by peer_id, position limit 1)
      union all
      select next.* from oldest cross join lateral (
        select peer_id, tenant_id, stored_at from inbox where peer_id > oldest.peer_id order by peer_id, position limit 1
      ) as next
    )
    select tenant_id, peer_id, '0' as after from oldest where stored_at < now() - ${OVERDUE_AFTER}::interval`;
}

async function announce({ store: { sql }, signals }: Queue, batch: Unread[]): Promise<Announced[]> {
  const input = [...groupBy(batch, ({ peerId }) => peerId)].map(([peerId, [first]]) => ({
    peer_id: peerId,
    after: first?.after,
  }));

  const [, [{ peers, lanes }]] = await sql.batch([
    lock(
      sql,
      'events',
      batch.map(({ tenantId }) => tenantId),
    ),
    sql<[{ peers: Record<string, Announced | undefined> | null; lanes: LaneState[] | null }]>`
      with taken as (
        delete from inbox where ctid = any(array(
          select unread.ctid from ${records(sql, input)} as input (peer_id text, after bigint)
          cross join lateral (
            select ctid from inbox where peer_id = input.peer_id and position > input.after
            order by position limit ${DOCUMENTS_PER_PEER}
          ) as unread
        ))
        returning peer_id, position, tenant_id, company_id, document_id
      ),
      happened as (
        select position as rank, tenant_id, company_id, 'document.received' as type, document_id, null::jsonb as details
        from taken
      ),
      ${raiseEvents(sql)}
      select
        (
          select json_object_agg(peer_id, json_build_object('through', through, 'more', more)) from (
            select peer_id, max(position)::text as through, count(*) = ${DOCUMENTS_PER_PEER} as more
            from taken group by peer_id
          ) as progress
        ) as peers,
        (
          select json_agg(json_build_object('laneId', lane_id, 'owner', owner, 'due', due))
          from (${calledLanes(sql)}) as woken
        ) as lanes`,
  ]);

  signals.wake(lanes ?? []);

  return batch.map(({ peerId, after }) => peers?.[peerId] ?? { through: after, more: false });
}
