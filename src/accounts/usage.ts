import { Batcher } from '../store/batcher.js';
import type { Store } from '../store/store.js';

export interface Usage {
  queuedDocuments: number;
  /** The sizes of the documents whose content is kept, before compression. */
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
      ) as counts
      group by tenant_id`;

    return tenantIds.map(
      (id) => rows.find(({ tenantId }) => tenantId === id) ?? { queuedDocuments: 0, storageBytes: 0 },
    );
  });

  return (tenantId) => batcher.submit(tenantId);
}
