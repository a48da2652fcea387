import { getCompany } from '../store/companies.js';
import type { Store } from '../store/store.js';
import { getTenant } from '../store/tenants.js';
import { removePeer } from './peer-lanes.js';
import type { Queue } from './queue.js';
import { removeWebhook } from './webhook-lanes.js';

const ROWS_PER_DELETE = 2000;

/** The tables of a tenant that no foreign key empties. */
const UNLINKED_TABLES = [
  'audit_entries',
  'tally_changes',
  'tallies',
  'connection_tests',
  'outbox',
  'inbox',
  'webhook_calls',
  'webhook_attempts',
  'events',
  'attempts',
  'idempotency_keys',
  'duplicate_keys',
  'document_search',
  'parties',
  'invoice_status_changes',
  'invoices',
  'uploads',
  'body_chunks',
  'documents',
];

/** The company stops sending and receiving. Its documents, receipts and events stay. */
export async function retireCompany(queue: Queue, tenantId: string, companyId: string): Promise<void> {
  const { prisma } = queue.store;
  const where = { tenantId, companyId };

  await getCompany(queue.store, tenantId, companyId);

  for (const { id } of await prisma.peer.findMany({ where })) await removePeer(queue, { ...where, id });
  for (const { id } of await prisma.webhook.findMany({ where })) await removeWebhook(queue, tenantId, id);

  await prisma.$transaction([
    prisma.company.update({ where: { id: companyId }, data: { retiredAt: new Date(), port: null } }),
    prisma.presence.deleteMany({ where }),
    prisma.pendingPeer.deleteMany({ where }),
  ]);
}

/** The tenant is gone at once for its users and its peers. `purgeDeletedTenants` then erases its rows. */
export async function deleteTenant({ store, signals }: Queue, tenantId: string): Promise<void> {
  const { prisma } = store;
  const where = { tenantId };

  await getTenant(store, tenantId);
  const running = await prisma.lane.findMany({ where: { tenantId, owner: { not: null } } });

  await prisma.$transaction([
    prisma.tenant.update({ where: { id: tenantId }, data: { deletedAt: new Date() } }),
    prisma.apiKey.deleteMany({ where }),
    prisma.user.deleteMany({ where }),
    prisma.userLink.deleteMany({ where }),
    prisma.company.updateMany({ where: { tenantId, retiredAt: null }, data: { retiredAt: new Date(), port: null } }),
    prisma.presence.deleteMany({ where }),
    prisma.peer.deleteMany({ where }),
    prisma.webhook.deleteMany({ where }),
    prisma.lane.deleteMany({ where }),
  ]);

  for (const { id, epoch } of running) signals.revoke(id, epoch + 1);
}

export async function purgeDeletedTenants({ prisma, slowSql: sql }: Store, signal: AbortSignal): Promise<void> {
  for (const { id } of await prisma.tenant.findMany({ where: { deletedAt: { not: null } } })) {
    for (const table of UNLINKED_TABLES) {
      let deleted: number;

      do {
        if (signal.aborted) return;

        ({ count: deleted } = await sql`
          delete from ${sql(table)}
          where ctid = any(array(select ctid from ${sql(table)} where tenant_id = ${id} limit ${ROWS_PER_DELETE}))`);
      } while (deleted > 0);
    }

    await prisma.tenant.deleteMany({ where: { id } });
  }
}
