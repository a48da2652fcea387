import { PEER_ADDRESS } from '../../peers/recorded-peer.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import { isoTime } from '../../store/records.js';
import { inOneCommit, onlyRow } from '../../store/statements.js';
import type { QueueContext } from '../context.js';
import { raiseFrom } from '../events/raise.js';

const UNREACHABLE_AFTER_MS = 60 * 60 * 1000;
const LANES_PER_ROUND = 100;

/** Raises `peer.unreachable`, once for each outage, when documents have waited an hour for their peer. */
export async function raiseUnreachablePeers({ store, signals }: QueueContext): Promise<void> {
  const { sql } = store;
  const isOverdue = sql`
    waiting_since < ${new Date(store.now().getTime() - UNREACHABLE_AFTER_MS)} and not unreachable_raised
    and exists (select from outbox where lane_id = lanes.id)`;

  // An outage is over when nothing waits any more, also if that is because all was cancelled or has expired.
  await store.reportSql`
    update lanes set waiting_since = null, unreachable_raised = false where id in (
      select id from lanes where (waiting_since is not null or unreachable_raised)
        and (waiting_since is null or (select position from outbox where lane_id = lanes.id order by position limit 1) is null)
      for no key update skip locked
    )`;

  const overdue = await store.reportSql<{ id: string; tenantId: string }[]>`
    select id, tenant_id from lanes where ${isOverdue} limit ${LANES_PER_ROUND}`;

  for (const { id, tenantId } of overdue) {
    const flagged = sql`
      update lanes set unreachable_raised = true from peers where lanes.id = ${id} and peers.id = ${id} and ${isOverdue}
      returning peers.tenant_id, company_id, jsonb_build_object(
        'id', peers.id, 'companyId', company_id, 'deviceId', coalesce(device_id, ''), 'name', name, 'lastError', last_error,
        'channel', channel, 'address', ${sql.unsafe(PEER_ADDRESS)}, 'waitingSince', ${isoTime(sql, sql`waiting_since`)},
        'queuedDocuments', (select count(*) from outbox where lane_id = ${id})
      )`;

    const { raised } = await whenUnlocked(store, tenantId, () =>
      inOneCommit(sql, {
        locks: lock(sql, 'events', [tenantId]),
        raised: raiseFrom(sql, 'peer.unreachable', flagged),
      }),
    );
    signals.wake(onlyRow(raised).calledLanes);
  }
}
