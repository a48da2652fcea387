import { idCursor, pageSize, toPage, type Page, type PageRequest } from '../base/pages.js';
import { found } from '../base/problem.js';
import type { AuditEntry } from '../store/generated/client.js';
import type { Store } from '../store/store.js';

/** Newest first. The operator passes no `tenantId`, and gets every tenant's entries. */
export async function listAuditEntries(
  { prisma }: Store,
  tenantId: string | undefined,
  page: PageRequest,
): Promise<Page<AuditEntry>> {
  const id = page.cursor === undefined ? undefined : { lt: idCursor(page.cursor) };

  return toPage(
    await prisma.auditEntry.findMany({ where: { tenantId, id }, orderBy: { id: 'desc' }, take: pageSize(page) + 1 }),
    page,
  );
}

export async function getAuditEntry({ prisma }: Store, tenantId: string | undefined, id: string): Promise<AuditEntry> {
  return found(await prisma.auditEntry.findFirst({ where: { tenantId, id } }), 'audit entry');
}
