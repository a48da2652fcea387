import { documentById, getDocument, type Document } from '../queue/documents/documents.js';
import { tally } from '../queue/documents/tallies.js';
import { lock } from '../store/locks.js';
import { statement } from '../store/statements.js';
import type { Sql, Store } from '../store/store.js';

const BATCH = { documents: 500, bytes: 200_000_000 };

export async function setLegalHold(store: Store, tenantId: string, id: string, held: boolean): Promise<Document> {
  const { sql } = store;

  await sql.batch([
    lock(sql, 'events', [tenantId]),
    sql`
      update documents set legal_hold = ${held}
      where id = (select id from ${documentById(sql, id)} where tenant_id = ${tenantId})`,
  ]);

  return getDocument(store, tenantId, id);
}

/**
 * Erases the bodies of documents that were delivered or received longer ago than their tenant keeps them. It spares
 * those under legal hold, and those that a webhook has still to be told about.
 */
export async function eraseExpiredBodies({ prisma, reportSql, log }: Store, signal: AbortSignal): Promise<void> {
  const tenants = await prisma.tenant.findMany({ where: { retentionDays: { not: null }, deletedAt: null } });

  for (const { id: tenantId } of tenants) {
    await eraseForTenant(reportSql, tenantId, signal).catch((error: unknown) => {
      log.warn({ err: error, tenantId }, "A tenant's retention failed and will be tried again");
    });
  }
}

async function eraseForTenant(sql: Sql, tenantId: string, signal: AbortSignal): Promise<void> {
  const cutoff = sql`(select now() - make_interval(days => retention_days) from tenants where id = ${tenantId})`;
  const isErasable = sql`
    tenant_id = ${tenantId} and body_erased_at is null and not legal_hold
    and (status = 'delivered' or status = 'received')
    and created_at < ${cutoff} and coalesce(delivered_at, created_at) < ${cutoff}`;

  const awaited = sql`
    select document_id from inbox where tenant_id = ${tenantId}
    union all
    select events.document_id from webhook_calls join events on events.id = event_id
    where webhook_calls.tenant_id = ${tenantId} and events.type = 'document.received'`;

  while (!signal.aborted) {
    // Chosen before the lock is taken, so that the tenant's deliveries do not wait for the search. `not exists`,
    // because `not in` turns quadratic once the `awaited` rows outgrow `work_mem`.
    const chosen = await sql<{ id: string }[]>`
      select id from (
        select id, sum(size) over (order by created_at, id) - size as bytes_before from (
          select id, size, created_at from documents
          where ${isErasable} and not exists (select from (${awaited}) as awaited where document_id = documents.id)
          order by created_at limit ${BATCH.documents}
        ) as oldest
      ) as counted
      where bytes_before < ${BATCH.bytes}`;
    if (chosen.length === 0) break;

    const erase = {
      steps: {
        erased: sql`
          update documents set body_erased_at = now()
          where id = any(${chosen.map(({ id }) => id)}) and ${isErasable} returning id, tenant_id, company_id, size`,
        deleted: 'delete from body_chunks where document_id = any(array(select id from erased))',
      },
    };

    await sql.batch([
      lock(sql, 'events', [tenantId]),
      statement(sql, [], [erase, tally('erased', { bytes: '-size' })]),
    ]);
  }
}
