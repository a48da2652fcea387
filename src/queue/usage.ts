import { Batcher } from '../store/batcher.js';
import type { Fragment, Queryable, Store } from '../store/store.js';

export interface Usage {
  queuedDocuments: number;
  /** The sizes of the documents whose content is kept, before compression. */
  storageBytes: number;
}

/** A step of a `with` that adds the rows of `changes (tenant id, queued documents, bytes)` to their tenants' usage. */
export function countUsage(sql: Queryable, changes: Fragment): Fragment {
  return sql`
    counted as (
      insert into usage_changes (tenant_id, position, queued, bytes)
      select tenant_id, nextval('positions'), sum(queued), sum(bytes)
      from (${changes}) as changes (tenant_id, queued, bytes) group by tenant_id
    )`;
}

/** Requests that arrive together share one query. */
export function usageLookup({ sql }: Store): (tenantId: string) => Promise<Usage> {
  const batcher = new Batcher({ maxItems: 512 }, async (tenantIds: string[]) => {
    const rows = await sql<(Usage & { tenantId: string })[]>`
      select tenant_id, sum(queued)::float8 as queued_documents, sum(bytes)::float8 as storage_bytes
      from usage_changes where tenant_id = any(${[...new Set(tenantIds)]}) group by tenant_id`;

    return tenantIds.map(
      (id) => rows.find(({ tenantId }) => tenantId === id) ?? { queuedDocuments: 0, storageBytes: 0 },
    );
  });

  return (tenantId) => batcher.submit(tenantId);
}

/** Leaves one row for each tenant. */
export async function mergeUsage({ slowSql: sql }: Store): Promise<void> {
  await sql`
    with merged as (
      delete from usage_changes where ctid = any(array(
        select ctid from usage_changes
        where tenant_id in (select tenant_id from usage_changes group by tenant_id having count(*) > 1)
        for update skip locked
      ))
      returning tenant_id, queued, bytes
    ),
    ${countUsage(sql, sql`select * from merged`)}
    select`;
}
