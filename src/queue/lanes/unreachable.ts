import { newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import type { PendingPeer } from '../../store/generated/client.js';
import { lock } from '../../store/locks.js';
import type { Queue } from '../context.js';
import { isoTime, raiseFrom } from '../events/raise.js';

const UNREACHABLE_AFTER_MS = 60 * 60 * 1000;
const LANES_PER_ROUND = 100;

export type Knock = Pick<PendingPeer, 'tenantId' | 'companyId' | 'deviceId' | 'declaredName' | 'remoteAddress'>;

/**
 * When a company's list is full, the Device ID that has not called for longest makes room, and no event is raised:
 * Device IDs cost nothing to make, and events are kept for good.
 */
export async function notePendingPeer({ store: { sql }, signals }: Queue, knock: Knock): Promise<void> {
  const { tenantId, companyId, deviceId, declaredName, remoteAddress } = knock;
  const id = newId('pend');
  const data = { id, companyId, deviceId, declaredName, remoteAddress };

  const [, , lanes] = await sql.batch([
    lock(sql, 'events', [tenantId]),
    sql`
      insert into pending_peers (id, tenant_id, company_id, device_id, declared_name, remote_address)
      select ${id}, ${tenantId}, ${companyId}, ${deviceId}, ${declaredName}, ${remoteAddress}
      where not exists (select from peers where company_id = ${companyId} and device_id = ${deviceId})
      on conflict (company_id, device_id) do update
      set declared_name = excluded.declared_name, remote_address = excluded.remote_address, last_seen_at = now()`,
    raiseFrom(
      sql,
      'peer.pending',
      sql`
        select tenant_id, company_id, ${sql.json(data)}::jsonb from pending_peers where id = ${id} and (
          select count(*) from pending_peers where company_id = ${companyId} and not ignored
        ) <= ${LIMITS.pendingPeersPerCompany}`,
    ),
    sql`
      delete from pending_peers where id = any(array(
        select id from pending_peers where company_id = ${companyId} and not ignored
        order by last_seen_at desc offset ${LIMITS.pendingPeersPerCompany}))`,
  ]);

  signals.wake(lanes);
}

/** Once for each time that documents have waited an hour with no session. */
export async function raiseUnreachablePeers({ store, signals }: Queue): Promise<void> {
  const { sql } = store;
  const isOverdue = sql`
    waiting_since < ${new Date(store.now().getTime() - UNREACHABLE_AFTER_MS)} and not unreachable_raised
    and exists (select from outbox where lane_id = lanes.id)`;

  const overdue = await store.slowSql<{ id: string; tenantId: string }[]>`
    select id, tenant_id from lanes where ${isOverdue} limit ${LANES_PER_ROUND}`;

  for (const { id, tenantId } of overdue) {
    const raised = sql`
      update lanes set unreachable_raised = true from peers where lanes.id = ${id} and peers.id = ${id} and ${isOverdue}
      returning peers.tenant_id, company_id, jsonb_build_object(
        'id', peers.id, 'companyId', company_id, 'deviceId', device_id, 'name', name, 'lastError', last_error,
        'waitingSince', ${isoTime(sql, sql`waiting_since`)},
        'queuedDocuments', (select count(*) from outbox where lane_id = ${id})
      )`;

    const [, lanes] = await sql.batch([lock(sql, 'events', [tenantId]), raiseFrom(sql, 'peer.unreachable', raised)]);
    signals.wake(lanes);
  }
}
