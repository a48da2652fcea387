import { trustedNow } from '../../store/clock.js';
import type { Fragment, Queryable } from '../../store/store.js';

/** In SQL: the time before which a tenant keeps no content. Null if it keeps everything. */
export function cutoffOf(sql: Queryable, tenantId: string): Fragment {
  return sql`(select ${trustedNow(sql)} - make_interval(days => retention_days) from tenants where id = ${tenantId})`;
}

/** In a statement about `documents`: retention applies to its content, which is still there. */
const IS_ERASABLE =
  "body_erased_at is null and not legal_hold and (status = 'delivered' or status = 'received' or status = 'filed')";

/** In a statement about `documents`: the tenant's retention has run out for its content. */
export function isPastRetention(sql: Queryable, tenantId: string, cutoff = cutoffOf(sql, tenantId)): Fragment {
  return sql`
    tenant_id = ${tenantId} and ${sql.unsafe(IS_ERASABLE)}
    and created_at < ${cutoff} and coalesce(delivered_at, created_at) < ${cutoff}`;
}

/** When retention will erase a document's content, as things stand. Null if it will not. */
export async function erasureTimeOf(sql: Queryable, id: string): Promise<Date | null> {
  const [row] = await sql<{ at: Date }[]>`
    select greatest(
      coalesce(delivered_at, created_at) + make_interval(days => days),
      case when exists (select from missed_calls where document_id = documents.id) then erasure_delayed_until end
    ) as at
    from documents cross join lateral (select retention_days from tenants where id = tenant_id) as tenant (days)
    where id = ${id} and days is not null and ${sql.unsafe(IS_ERASABLE)}`;

  return row?.at ?? null;
}

/** In a statement about `documents`: its content is kept only because a webhook has missed it. */
export function isErasureDelayed(sql: Queryable, tenantId: string): Fragment {
  return sql`erasure_delayed_until is not null and ${isPastRetention(sql, tenantId)}`;
}
