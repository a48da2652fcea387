import type { Store } from '../store/store.js';
import { liveOwner, type DeliveryError } from './lanes.js';

export interface PeerStatus {
  connected: boolean;
  lastError: DeliveryError | null;
  nextAttemptAt: Date | null;
}

export async function peerStatuses({ sql }: Store, peerIds: string[]): Promise<Map<string, PeerStatus>> {
  const rows = await sql<(PeerStatus & { id: string })[]>`
    select id, last_error, session_started_at is not null and ${liveOwner(sql)} is not null as connected,
      (select at from coalesce(retry_at, reconnect_at) as at where at between now() and now() + interval '1 day')
        as next_attempt_at
    from lanes where id = any(${peerIds})`;

  return new Map(rows.map(({ id, ...status }) => [id, status]));
}
