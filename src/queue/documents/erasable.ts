import { trustedNow } from '../../store/clock.js';
import type { Fragment, Queryable } from '../../store/store.js';

/** In SQL: the time before which a tenant keeps no content. Null if it keeps everything. */
export function cutoffOf(sql: Queryable, tenantId: string): Fragment {
  return sql`(select ${trustedNow(sql)} - make_interval(days => retention_days) from tenants where id = ${tenantId})`;
}

/** In a statement about `documents`: the tenant's retention has run out for its content, which is still there. */
export function isPastRetention(sql: Queryable, tenantId: string): Fragment {
  return sql`
    tenant_id = ${tenantId} and body_erased_at is null and not legal_hold
    and (status = 'delivered' or status = 'received')
    and created_at < ${cutoffOf(sql, tenantId)} and coalesce(delivered_at, created_at) < ${cutoffOf(sql, tenantId)}`;
}

/** In a statement about `documents`: its content is kept only because a webhook has missed it. */
export function isErasureDelayed(sql: Queryable, tenantId: string): Fragment {
  return sql`erasure_delayed_until is not null and ${isPastRetention(sql, tenantId)}`;
}
