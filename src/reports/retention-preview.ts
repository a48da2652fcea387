import { isPastRetention } from '../queue/documents/erasable.js';
import { IS_STATUS_MESSAGE } from '../queue/documents/invoice-rows.js';
import type { Store } from '../store/store.js';

export interface RetentionPreview {
  /** What was delivered or received before this time is erased. */
  cutoff: string;
  documents: number;
  /** How many of those documents only carry an invoice's status. */
  statusMessages: number;
  bytes: number;
  /** Older than the cut-off too, but under legal hold. */
  held: number;
}

/** What a retention of so many days would erase now. It counts documents that a webhook has missed, which go later. */
export async function previewRetention(store: Store, tenantId: string, days: number): Promise<RetentionPreview> {
  const { reportSql: sql } = store;
  const cutoff = new Date(store.now().getTime() - days * 86_400_000);

  const [counts] = await sql<[Omit<RetentionPreview, 'cutoff'>]>`
    select count(*)::int as documents, count(*) filter (where ${sql.unsafe(IS_STATUS_MESSAGE)})::int as status_messages,
      coalesce(sum(size), 0)::float8 as bytes, (
      select count(*)::int from documents
      where tenant_id = ${tenantId} and legal_hold and status in ('delivered', 'received', 'filed') and body_erased_at is null
        and coalesce(delivered_at, created_at) < ${cutoff}
    ) as held
    from documents where ${isPastRetention(sql, tenantId, sql`${cutoff}`)}`;

  return { cutoff: cutoff.toISOString(), ...counts };
}
