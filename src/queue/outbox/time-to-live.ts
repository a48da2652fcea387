import { trustedNow } from '../../store/clock.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';

/** In a statement about `outbox`: whether the row's time to live is over. No index serves it. */
export function hasExpired(sql: Queryable): Fragment {
  return sql`(expires_at - now() <= interval '0' and expires_at - ${trustedNow(sql, sql`outbox.position`)} <= interval '0')`;
}

/** After the clock was set back: no document waits longer than its whole time to live from now, and no proof is awaited. */
export async function shortenTimesToLive(store: Store): Promise<void> {
  const { reportSql: sql } = store;
  const latest = sql`now() + make_interval(secs => ttl_seconds)`;

  for (const { tenantId } of await sql<{ tenantId: string }[]>`select distinct tenant_id from outbox`) {
    await whenUnlocked(store, tenantId, () =>
      sql.batch([
        lock(sql, 'events', [tenantId]),
        sql`
          with shortened as (
            update documents set expires_at = ${latest}
            where tenant_id = ${tenantId} and status = 'queued' and expires_at > ${latest}
            returning peer_id, lane_position, expires_at
          )
          update outbox set expires_at = shortened.expires_at
          from shortened where lane_id = peer_id and position = lane_position`,
        sql`update outbox set proof_due_at = now() where tenant_id = ${tenantId} and proof_due_at > now()`,
      ]),
    );
  }
}
