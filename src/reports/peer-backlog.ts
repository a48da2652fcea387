import { LIMITS } from '../base/limits.js';
import { isoTime } from '../store/records.js';
import type { Fragment, Sql, Store } from '../store/store.js';

export interface PeerBacklog {
  queuedDocuments: number;
  /** When the first time to live ends. No pause stops it from running. */
  firstExpiresAt: string | null;
}

interface BacklogWithTransfer extends PeerBacklog {
  /** The queued document that has a `progress`. */
  transferDocumentId: string | null;
}

export async function getPeerBacklog({ reportSql: sql }: Store, peerId: string): Promise<BacklogWithTransfer> {
  const [backlog] = await sql<[BacklogWithTransfer]>`
    select backlog.*, (
      select document_id from outbox
      where lane_id = ${peerId} and position = (select transfer_position from lanes where id = ${peerId})
    ) as transfer_document_id
    from (${backlogOf(sql, sql`${peerId}`)}) as backlog`;

  return backlog;
}

/** The query that gives a lane's `PeerBacklog`. */
export function backlogOf(sql: Sql, laneId: Fragment): Fragment {
  return sql`
    select count(*)::int as queued_documents, ${isoTime(sql, sql`min(expires_at)`)} as first_expires_at
    from ${firstQueued(sql, laneId, LIMITS.countedInLane)}`;
}

export function firstQueued(sql: Sql, laneId: Fragment, limit: number): Fragment {
  // The `order by` makes Postgres use the outbox's index. For an empty lane, it could otherwise scan the whole table.
  return sql`(select expires_at from outbox where lane_id = ${laneId} order by lane_id, position limit ${limit}) as queued`;
}
