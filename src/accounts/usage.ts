import { found, Problem } from '../base/problem.js';
import { Batcher } from '../store/batcher.js';
import { isRecent } from '../store/clock.js';
import type { Store } from '../store/store.js';

const REFUSAL = { precisionMs: 60_000, shownMs: 86_400_000 };

export interface Usage {
  queuedDocuments: number;
  /** The sizes of the documents whose content is kept, before compression, and what has come of partial bodies. */
  storageBytes: number;
}

/** A tenant's usage is its all-time tally plus the changes not yet merged into it. Concurrent lookups share a query. */
export function usageLookup({ sql }: Store): (tenantId: string) => Promise<Usage> {
  const batcher = new Batcher({ maxItems: 512 }, async (tenantIds: string[]) => {
    const rows = await sql<(Usage & { tenantId: string })[]>`
      select tenant_id, sum(queued)::float8 as queued_documents, sum(bytes)::float8 as storage_bytes
      from unnest(${[...new Set(tenantIds)]}::text[]) as wanted (id) cross join lateral (
        select tenant_id, queued, bytes from tallies where tenant_id = wanted.id and company_id = '' and hour = 'epoch'
        union all
        select tenant_id, queued, bytes from tally_changes where tenant_id = wanted.id
        union all
        select tenant_id, 0, stored_bytes from uploads where tenant_id = wanted.id and resume_key is not null
      ) as counts
      group by tenant_id`;

    return tenantIds.map(
      (id) => rows.find(({ tenantId }) => tenantId === id) ?? { queuedDocuments: 0, storageBytes: 0 },
    );
  });

  return (tenantId) => batcher.submit(tenantId);
}

export function storageQuotaReached(maxStorageBytes: number): Problem {
  const quota = `${maxStorageBytes} bytes (maxStorageBytes)`;

  return new Problem('storage_quota', `This tenant may store ${quota}. Shorten its retention, or ask the operator.`);
}

/** Records that the storage quota has refused a document. A tenant that is just under its quota could not tell otherwise. */
export async function noteRefusal({ sql }: Store, tenantId: string, size: number): Promise<void> {
  await sql`
    update tenants set refused_bytes = ${size}, refused_at = now()
    where id = ${tenantId} and not coalesce(${isRecent(sql, sql`refused_at`, REFUSAL.precisionMs)} and refused_bytes >= ${size}, false)`;
}

export interface QuotasReached {
  /** There is no room at all, or none for a document that was refused in the last day. */
  storage: boolean;
  backlog: boolean;
}

export async function quotasReached(store: Store, tenantId: string): Promise<QuotasReached> {
  const { reportSql: sql } = store;
  const { storageBytes, queuedDocuments } = await usageLookup(store)(tenantId);
  const neededBytes = sql`case when ${isRecent(sql, sql`refused_at`, REFUSAL.shownMs)} then refused_bytes else 1 end`;

  const [reached] = await sql<QuotasReached[]>`
    select coalesce(${storageBytes}::bigint + ${neededBytes} > max_storage_bytes, false) as storage,
      coalesce(${queuedDocuments}::bigint >= max_backlog, false) as backlog
    from tenants where id = ${tenantId}`;

  return found(reached, 'tenant');
}
