import type { PendingPeer } from './generated/client.js';
import { newId } from './ids.js';
import { LIMITS } from './limits.js';
import { pageArguments, toPage, type Page, type PageRequest } from './pages.js';
import { found, requireRoom } from './problem.js';
import type { Store } from './store.js';

export type Sighting = Pick<PendingPeer, 'tenantId' | 'companyId' | 'deviceId' | 'declaredName' | 'remoteAddress'>;

/** When a company's list is full, the Device ID that has not called for longest makes room. */
export async function notePendingPeer({ sql }: Store, sighting: Sighting): Promise<void> {
  const { tenantId, companyId, deviceId, declaredName, remoteAddress } = sighting;

  await sql.batch([
    sql`select from companies where id = ${companyId} for no key update`,
    sql`
      insert into pending_peers (id, tenant_id, company_id, device_id, declared_name, remote_address)
      select ${newId('pend')}, ${tenantId}, ${companyId}, ${deviceId}, ${declaredName}, ${remoteAddress}
      where not exists (select from peers where company_id = ${companyId} and device_id = ${deviceId})
      on conflict (company_id, device_id) do update
      set declared_name = excluded.declared_name, remote_address = excluded.remote_address, last_seen_at = now()`,
    sql`
      delete from pending_peers where id = any(array(
        select id from pending_peers where company_id = ${companyId} and not ignored
        order by last_seen_at desc offset ${LIMITS.pendingPeersPerCompany}))`,
  ]);
}

export async function listPendingPeers(
  { prisma }: Store,
  filter: { tenantId: string; companyId: string | undefined; ignored: boolean },
  page: PageRequest,
): Promise<Page<PendingPeer>> {
  return toPage(await prisma.pendingPeer.findMany(pageArguments(filter, page)), page);
}

export async function getPendingPeer({ prisma }: Store, tenantId: string, id: string): Promise<PendingPeer> {
  return found(await prisma.pendingPeer.findFirst({ where: { tenantId, id } }), 'pending peer');
}

/** Hides it from the list, however often it calls. */
export async function ignorePendingPeer(store: Store, tenantId: string, id: string): Promise<PendingPeer> {
  const { companyId } = await getPendingPeer(store, tenantId, id);
  const others = await store.prisma.pendingPeer.count({ where: { companyId, ignored: true, id: { not: id } } });
  requireRoom(others, LIMITS.ignoredPeersPerCompany, 'ignored peers for one company');

  await store.prisma.pendingPeer.updateMany({ where: { tenantId, id }, data: { ignored: true } });

  return getPendingPeer(store, tenantId, id);
}

export async function forgetPendingPeer(store: Store, tenantId: string, id: string): Promise<void> {
  await getPendingPeer(store, tenantId, id);
  await store.prisma.pendingPeer.deleteMany({ where: { tenantId, id } });
}
