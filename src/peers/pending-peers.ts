import { withinAccess, type AccessScope } from '../accounts/access-scope.js';
import { storedDeviceId } from '../accounts/name-search.js';
import type { AuditRecord } from '../accounts/audit-record.js';
import { newId } from '../base/ids.js';
import { LIMITS } from '../base/limits.js';
import { pageArguments, toPage, type Page, type PageRequest } from '../base/pages.js';
import { found, requireRoom } from '../base/problem.js';
import type { PendingPeer } from '../store/generated/client.js';
import type { Store } from '../store/store.js';

type IgnoredDevice = Pick<PendingPeer, 'tenantId' | 'companyId' | 'deviceId' | 'declaredName' | 'declaredTaxId'>;

export async function listPendingPeers(
  { prisma }: Store,
  access: AccessScope,
  page: PageRequest & { ignored?: boolean; deviceId?: string },
): Promise<Page<PendingPeer>> {
  const { ignored = false } = page;
  const deviceId = page.deviceId && storedDeviceId(page.deviceId);

  return toPage(
    await prisma.pendingPeer.findMany(
      pageArguments({ ...withinAccess(access), ignored, deviceId, company: { retiredAt: null } }, page),
    ),
    page,
  );
}

export async function getPendingPeer({ prisma }: Store, tenantId: string, id: string): Promise<PendingPeer> {
  return found(
    await prisma.pendingPeer.findFirst({ where: { tenantId, id, company: { retiredAt: null } } }),
    'pending peer',
  );
}

export async function ignorePendingPeer(
  store: Store,
  tenantId: string,
  id: string,
  audit: AuditRecord,
): Promise<PendingPeer> {
  return ignoreDevice(store, await getPendingPeer(store, tenantId, id), audit);
}

/** An ignored device stays out of the pending list even if it connects again, and no introducer can add it. */
export async function ignoreDevice(
  { prisma }: Store,
  { tenantId, companyId, deviceId, declaredName, declaredTaxId }: IgnoredDevice,
  audit: AuditRecord,
): Promise<PendingPeer> {
  const others = await prisma.pendingPeer.count({ where: { companyId, ignored: true, deviceId: { not: deviceId } } });
  requireRoom(others, LIMITS.ignoredPeersPerCompany, 'ignored peers for one company');

  return audit.commit((transaction) =>
    transaction.pendingPeer.upsert({
      where: { companyId_deviceId: { companyId, deviceId } },
      create: { id: newId('pend'), tenantId, companyId, deviceId, declaredName, declaredTaxId, ignored: true },
      update: { ignored: true },
    }),
  );
}
