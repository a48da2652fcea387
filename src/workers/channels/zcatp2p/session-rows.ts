import { DIRECT_RANK, rankOf, RIVALRY_MS } from '../../../p2p/session/rivalry.js';
import type { Session } from '../../../p2p/session/session.js';
import type { Link } from '../../../p2p/session/types.js';
import { formatHostPort } from '../../../p2p/transport/address.js';
import type { QueueContext } from '../../../queue/context.js';
import type { Lease } from '../../../queue/lanes/lanes.js';
import { takeOverLane } from '../../../queue/lanes/leases.js';
import { sessionIsOpen } from '../../../reports/peer-status.js';
import { isRecent } from '../../../store/clock.js';
import type { Peer } from '../../../store/generated/client.js';
import { lockLanes, whenUnlocked } from '../../../store/locks.js';
import { records } from '../../../store/records.js';
import type { Store } from '../../../store/store.js';

/** The bytes that a peer's sessions have carried. */
export interface Traffic {
  laneId: string;
  sent: number;
  received: number;
}

/** When a new session gives way to one that is open already. */
interface Standing {
  /** The open session stays if its rank is higher than this. */
  yieldsAbove: number;
  /** If false, the higher rank counts only while the open session is young, since an older session may be half open. */
  atAnyAge: boolean;
}

/**
 * Takes the peer's lane for a new session, and records the session. Undefined if another session keeps the lane, or if
 * the peer's settings have changed.
 */
export async function takeLaneForSession(
  queue: QueueContext,
  workerId: string,
  session: Session,
  { id: laneId, revision }: Peer,
): Promise<Lease | undefined> {
  const { sql } = queue.store;
  const { yieldsAbove, atAnyAge } = standingOf(session);

  const unless = sql`exists (
    select from sessions
    where sessions.lane_id = ${laneId} and ${sessionIsOpen(sql)} and rank > ${yieldsAbove}
      and (${atAnyAge} or ${isRecent(sql, sql`started_at`, RIVALRY_MS)})
  )`;
  const alongside = sql`
    insert into sessions (lane_id, tenant_id, epoch, started_at, last_seen_at, rank, transport, remote_address, can_compare)
    select lane_id, tenant_id, epoch, now(), now(), ${rankOf(session)}, ${session.link.transport},
      ${remoteAddressOf(session.link)}, ${session.features.has('ledger')}
    from taken
    on conflict (lane_id) do update
    set epoch = excluded.epoch, started_at = now(), last_seen_at = now(), rank = excluded.rank,
      transport = excluded.transport, remote_address = excluded.remote_address, can_compare = excluded.can_compare`;

  return takeOverLane(queue, { laneId, workerId, revision, unless, alongside });
}

export async function recordTraffic(store: Store, traffic: Traffic[]): Promise<void> {
  const { sql } = store;
  const laneIds = traffic.map(({ laneId }) => laneId);

  await whenUnlocked(store, 'traffic', () =>
    sql.batch([
      // A session's row changes only under the lock of its lane.
      lockLanes(sql, laneIds),
      sql`
      update sessions
      set bytes_sent = bytes_sent + counted.sent, bytes_received = bytes_received + counted.received,
        last_seen_at = case when counted.received > 0 then now() else last_seen_at end
      from (
        select (select ctid from sessions where lane_id = input."laneId") as address, sum(sent) as sent,
          sum(received) as received
        from ${records(sql, traffic)} as input ("laneId" text, sent bigint, received bigint) group by "laneId"
      ) as counted
      where sessions.ctid = counted.address`,
    ]),
  );
}

/**
 * Two Valija gateways rank their sessions alike, and both keep the higher. A plain peer knows no such rule, so a
 * session that it dialled is never refused. A session that we dialled to a plain peer gives way to any open session,
 * unless ours is direct and the open session is relayed.
 */
function standingOf(session: Session): Standing {
  const rank = rankOf(session);

  if (session.extended) return { yieldsAbove: rank, atAnyAge: false };
  if (session.link.direction === 'inbound') return { yieldsAbove: DIRECT_RANK + 1, atAnyAge: false };

  return { yieldsAbove: rank >= DIRECT_RANK ? DIRECT_RANK - 1 : -1, atAnyAge: true };
}

function remoteAddressOf({ remoteIp, remotePort }: Link): string | null {
  return remoteIp === undefined ? null : formatHostPort(remoteIp, remotePort ?? 0);
}
