import { newId } from '../../../base/ids.js';
import { LIMITS } from '../../../base/limits.js';
import type { QueueContext } from '../../../queue/context.js';
import { raiseFrom } from '../../../queue/events/raise.js';
import type { PendingPeer } from '../../../store/generated/client.js';
import { lock, whenUnlocked } from '../../../store/locks.js';
import { inOneCommit, onlyRow } from '../../../store/statements.js';

export type PendingCall = Pick<
  PendingPeer,
  'tenantId' | 'companyId' | 'deviceId' | 'declaredName' | 'declaredTaxId' | 'remoteAddress'
>;

/**
 * Lists a caller that the company does not trust yet, and raises `peer.pending` the first time. A test partner that has
 * just been removed is not listed.
 * When a company's list is full, the Device ID that has not called for longest makes room, and no event is raised:
 * Device IDs cost nothing to make, and events are kept for good.
 */
export async function notePendingPeer({ store, signals }: QueueContext, call: PendingCall): Promise<void> {
  const { sql } = store;
  const { tenantId, companyId, deviceId, declaredName, declaredTaxId, remoteAddress } = call;
  const id = newId('pend');
  const data = { id, companyId, deviceId, declaredName, declaredTaxId, remoteAddress };

  const { raised } = await whenUnlocked(store, tenantId, () =>
    inOneCommit(sql, {
      locks: lock(sql, 'events', [tenantId]),
      noted: sql`
      insert into pending_peers (id, tenant_id, company_id, device_id, declared_name, declared_tax_id, remote_address)
      select ${id}, ${tenantId}, ${companyId}, ${deviceId}, ${declaredName}, ${declaredTaxId}, ${remoteAddress}
      where not exists (select from peers where company_id = ${companyId} and device_id = ${deviceId})
        and not exists (
          select from companies cross join lateral (select from tenants where id = tenant_id and is_test_partner offset 0) as partner
          where device_id = ${deviceId} and retired_at is null
        )
      on conflict (company_id, device_id) do update
      set declared_name = excluded.declared_name, declared_tax_id = excluded.declared_tax_id,
        remote_address = excluded.remote_address, last_seen_at = now()`,
      raised: raiseFrom(
        sql,
        'peer.pending',
        sql`
        select tenant_id, company_id, ${sql.json(data)}::jsonb from pending_peers where id = ${id} and (
          select count(*) from pending_peers where company_id = ${companyId} and not ignored
        ) <= ${LIMITS.pendingPeersPerCompany}`,
      ),
      trimmed: sql`
      delete from pending_peers where id = any(array(
        select id from pending_peers where company_id = ${companyId} and not ignored
        order by last_seen_at desc offset ${LIMITS.pendingPeersPerCompany}))`,
    }),
  );

  signals.wake(onlyRow(raised).calledLanes);
}
