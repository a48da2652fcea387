import { newId } from '../base/ids.js';
import { idCursor, pageSize, toPage, type Page, type PageRequest } from '../base/pages.js';
import { found } from '../base/problem.js';
import type { AuditEntry, Prisma } from '../store/generated/client.js';
import type { Store } from '../store/store.js';
import type { Actor } from './callers.js';

export interface AuditRecord extends Pick<AuditEntry, 'tenantId' | 'action' | 'path' | 'createdId' | 'ip'> {
  actor: Actor;
  changes: Prisma.InputJsonObject | undefined;
}

export async function writeAuditRecord({ prisma }: Store, { actor, ...record }: AuditRecord): Promise<void> {
  const who = { actorType: actor.type, actorId: actor.id, actorName: actor.name };

  await prisma.auditEntry.createMany({ data: { id: newId('aud'), ...record, ...who } });
}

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
