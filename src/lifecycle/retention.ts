import type { AuditRecord } from '../accounts/audit-record.js';
import { LIMITS } from '../base/limits.js';
import type { QueueContext } from '../queue/context.js';
import { getDocument, type Document } from '../queue/documents/documents.js';
import { cutoffOf, isErasureDelayed, isPastRetention } from '../queue/documents/erasable.js';
import { tally } from '../queue/documents/tallies.js';
import { raiseFrom } from '../queue/events/raise.js';
import { trustedNow } from '../store/clock.js';
import { lock, whenUnlocked } from '../store/locks.js';
import { isoTime } from '../store/records.js';
import { inOneCommit, onlyRow, statement } from '../store/statements.js';
import type { Fragment, Sql, Store } from '../store/store.js';
import { eraseExpiredMail } from './mailboxes/retention.js';

/** Small, because the tenant's deliveries wait while a batch is erased. */
const BATCH = { documents: 500, bytes: 32_000_000 };

export async function setLegalHold(
  store: Store,
  tenantId: string,
  id: string,
  held: boolean,
  audit: AuditRecord,
): Promise<Document> {
  const { sql } = store;
  await getDocument(store, tenantId, id);

  await whenUnlocked(store, tenantId, () =>
    sql.batch([
      lock(sql, 'events', [tenantId]),
      sql`update documents set legal_hold = ${held} where id = ${id}`,
      audit.statement(sql),
    ]),
  );

  return getDocument(store, tenantId, id);
}

/**
 * Erases the bodies of documents that were delivered or received longer ago than their tenant keeps them, and what
 * webhooks answered about them. It spares those under legal hold and those that a webhook call is waiting with. One that
 * a webhook has missed is spared for `LIMITS.erasureDelayDays`.
 */
export async function eraseExpiredBodies(queue: QueueContext, signal: AbortSignal): Promise<void> {
  const { prisma, log } = queue.store;
  const tenants = await prisma.tenant.findMany({ where: { retentionDays: { not: null }, deletedAt: null } });

  for (const { id: tenantId } of tenants) {
    await eraseForTenant(queue, tenantId, signal).catch((error: unknown) => {
      log.warn({ err: error, tenantId }, "A tenant's retention failed and will be tried again");
    });
  }
}

async function eraseForTenant(queue: QueueContext, tenantId: string, signal: AbortSignal): Promise<void> {
  const { reportSql: sql } = queue.store;

  while (!signal.aborted) {
    const due = await findDue(sql, tenantId);
    if (due.length === 0) break;

    const idsOf = (needsDelay: boolean): string[] =>
      due.filter((each) => each.needsDelay === needsDelay).map(({ id }) => id);

    await delayErasure(queue, tenantId, idsOf(true));
    await erase(queue.store, tenantId, idsOf(false));
  }

  await eraseExpiredMail(sql, tenantId, signal);

  // Answers to calls that are about no one document, such as an invoice's change of status.
  await sql`
    update webhook_attempts set response = null
    where tenant_id = ${tenantId} and document_id is null and response is not null and at < ${cutoffOf(sql, tenantId)}`;
}

/** The oldest documents to erase, or to delay. They are chosen without a lock, so that no delivery waits for the search. */
function findDue(sql: Sql, tenantId: string): Promise<{ id: string; needsDelay: boolean }[]> {
  const awaited = sql`
    select document_id from inbox where tenant_id = ${tenantId}
    union all
    select events.document_id from webhook_calls join events on events.id = event_id
    where webhook_calls.tenant_id = ${tenantId} and events.type = 'document.received'`;

  // `not exists`, because `not in` turns quadratic once the `awaited` rows outgrow `work_mem`.
  return sql`
    select id, needs_delay from (
      select id, needs_delay, sum(size) over (order by created_at, id) - size as bytes_before from (
        select id, size, created_at, erasure_delayed_until is null and ${isMissed(sql)} as needs_delay from documents
        where ${isPastRetention(sql, tenantId)}
          and not exists (select from (${awaited}) as awaited where document_id = documents.id)
          and not (coalesce(erasure_delayed_until > ${trustedNow(sql)}, false) and ${isMissed(sql)})
        order by created_at limit ${BATCH.documents}
      ) as oldest
    ) as counted
    where bytes_before < ${BATCH.bytes}`;
}

/** In a statement about `documents`: a webhook wanted it, and has never taken it. */
function isMissed(sql: Sql): Fragment {
  return sql`exists (select from missed_calls where document_id = documents.id)`;
}

/** Warns when the tenant had no delayed document before, so once for each outage of a webhook. */
async function delayErasure({ store, signals }: QueueContext, tenantId: string, ids: string[]): Promise<void> {
  if (ids.length === 0) return;

  const { reportSql: sql, log } = store;
  const until = sql`now() + make_interval(days => ${LIMITS.erasureDelayDays})`;
  const isFirst = sql`not exists (select from documents where ${isErasureDelayed(sql, tenantId)})`;

  const { raised, first } = await whenUnlocked(store, tenantId, () =>
    inOneCommit(sql, {
      lock: lock(sql, 'events', [tenantId]),
      first: sql`select where ${isFirst}`,
      raised: raiseFrom(
        sql,
        'retention.delayed',
        sql`select ${tenantId}::text, null::text, jsonb_build_object('until', ${isoTime(sql, sql`(${until})`)}) where ${isFirst}`,
      ),
      delayed: sql`
        update documents set erasure_delayed_until = ${until} where id = any(${ids}) and erasure_delayed_until is null`,
    }),
  );

  signals.wake(onlyRow(raised).calledLanes);
  if (first.length > 0) log.warn({ tenantId }, 'Retention is waiting for a webhook that has missed documents');
}

async function erase(store: Store, tenantId: string, ids: string[]): Promise<void> {
  if (ids.length === 0) return;

  const { reportSql: sql } = store;
  const erasedIds = 'any(array(select id from erased))';

  const steps = {
    erased: sql`
      update documents set body_erased_at = now(), erasure_delayed_until = null
      where id = any(${ids}) and ${isPastRetention(sql, tenantId)} returning *`,
    deleted: `
      delete from body_chunks where document_id = any(array(
        select id from erased union all select wrapping_id from envelopes where document_id = ${erasedIds}
      ))`,
    unwrapped: `
      update envelopes set wrapping = null, wrapping_id = null, wrapping_size = null where document_id = ${erasedIds}`,
    unquoted: `update webhook_attempts set response = null where document_id = ${erasedIds} and response is not null`,
  };

  await whenUnlocked(store, tenantId, () =>
    sql.batch([lock(sql, 'events', [tenantId]), statement(sql, [], [{ steps }, tally('erased', { bytes: '-size' })])]),
  );
}
