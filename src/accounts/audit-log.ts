import { idCursor, idsAround, pageSize, toPage, type Page, type PageRequest, type Period } from '../base/pages.js';
import { found } from '../base/problem.js';
import type { AuditEntry } from '../store/generated/client.js';
import type { Store } from '../store/store.js';

interface AuditSearch extends PageRequest {
  period: Period;
  /** One or several, with commas between. */
  action?: string;
  actorId?: string;
  subjectId?: string;
  tenantId?: string;
}

/** Newest first. The operator passes no `tenantId`, and gets every tenant's entries. */
export async function listAuditEntries(
  { prisma }: Store,
  tenantId: string | undefined,
  page: AuditSearch,
): Promise<Page<AuditEntry>> {
  const { cursor, period, action, actorId, subjectId } = page;
  const where = {
    AND: [{ tenantId }, { tenantId: page.tenantId }],
    id: { ...idsAround('aud', period), lt: cursor === undefined ? undefined : idCursor(cursor) },
    at: { gte: period.from, lte: period.to },
    action: { in: action?.split(',') },
    actorId,
    subjectId,
  };

  return toPage(await prisma.auditEntry.findMany({ where, orderBy: { id: 'desc' }, take: pageSize(page) + 1 }), page);
}

export async function getAuditEntry({ prisma }: Store, tenantId: string | undefined, id: string): Promise<AuditEntry> {
  return found(await prisma.auditEntry.findFirst({ where: { tenantId, id } }), 'audit entry');
}
