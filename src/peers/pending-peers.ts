import { withinAccess, type AccessScope } from '../accounts/access-scope.js';
import type { AuditRecord } from '../accounts/audit-record.js';
import { LIMITS } from '../base/limits.js';
import { pageArguments, toPage, type Page, type PageRequest } from '../base/pages.js';
import { found, requireRoom } from '../base/problem.js';
import type { PendingPeer } from '../store/generated/client.js';
import type { Store } from '../store/store.js';

export async function listPendingPeers(
  { prisma }: Store,
  access: AccessScope,
  ignored: boolean,
  page: PageRequest,
): Promise<Page<PendingPeer>> {
  return toPage(await prisma.pendingPeer.findMany(pageArguments({ ...withinAccess(access), ignored }, page)), page);
}

export async function getPendingPeer({ prisma }: Store, tenantId: string, id: string): Promise<PendingPeer> {
  return found(await prisma.pendingPeer.findFirst({ where: { tenantId, id } }), 'pending peer');
}

/** An ignored peer stays out of the pending list even if it connects again. */
export async function ignorePendingPeer(
  store: Store,
  tenantId: string,
  id: string,
  audit: AuditRecord,
): Promise<PendingPeer> {
  const { companyId } = await getPendingPeer(store, tenantId, id);
  const others = await store.prisma.pendingPeer.count({ where: { companyId, ignored: true, id: { not: id } } });
  requireRoom(others, LIMITS.ignoredPeersPerCompany, 'ignored peers for one company');

  await audit.commit((transaction) =>
    transaction.pendingPeer.updateMany({ where: { tenantId, id }, data: { ignored: true } }),
  );

  return getPendingPeer(store, tenantId, id);
}

export async function forgetPendingPeer(store: Store, tenantId: string, id: string, audit: AuditRecord): Promise<void> {
  await getPendingPeer(store, tenantId, id);
  await audit.commit((transaction) => transaction.pendingPeer.deleteMany({ where: { tenantId, id } }));
}
