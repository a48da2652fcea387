import type { Sql, Store } from '../store/store.js';

const ROWS_PER_DELETE = 2000;

/**
 * Tables are searched by `ctid` range, 16 MiB at a time. Several have no index on the tenant, and scanning a whole
 * table in one statement could time out.
 */
const PAGES_PER_SEARCH = 2048;

/** Tables with no foreign key to the tenant, so deleting the tenant's row does not cascade to them. */
export const UNLINKED_TABLES = [
  'audit_entries',
  'tally_changes',
  'tallies',
  'connection_tests',
  'outbox',
  'inbox',
  'webhook_calls',
  'missed_calls',
  'webhook_attempts',
  'events',
  'attempts',
  'idempotency_keys',
  'duplicate_keys',
  'ledger_sums',
  'unmatched_statuses',
  'document_search',
  'search_changes',
  'parties',
  'invoice_status_changes',
  'invoices',
  'invoice_reviews',
  'sellers',
  'typed_invoices',
  'envelopes',
  'mail_attachments',
  'mails',
  'mail_sellers',
  'uploads',
  'body_chunks',
  'documents',
  'collections',
  'reminders',
  'book_choices',
  'receptions',
  'closed_quarters',
  'closed_invoices',
  'register_stale',
  'register_rows',
  'register_totals',
  'register_states',
];

export async function purgeDeletedTenants({ prisma, reportSql: sql }: Store, signal: AbortSignal): Promise<void> {
  for (const { id } of await prisma.tenant.findMany({ where: { deletedAt: { not: null } } })) {
    for (const table of UNLINKED_TABLES) await purgeTable(sql, table, id, signal);
    if (signal.aborted) return;

    await prisma.tenant.deleteMany({ where: { id } });
  }
}

async function purgeTable(sql: Sql, table: string, tenantId: string, signal: AbortSignal): Promise<void> {
  const [{ pages }] = await sql<[{ pages: number }]>`
    select (pg_relation_size(${table}::text::regclass) / current_setting('block_size')::int)::float8 as pages`;
  // The operator's own trail on a tenant outlasts it.
  const isKept = table === 'audit_entries' ? sql`actor_type = 'operator'` : sql`false`;
  let page = 0;

  while (page < pages && !signal.aborted) {
    const { count } = await sql`
      delete from ${sql(table)} where ctid = any(array(
        select ctid from ${sql(table)}
        where ctid >= ${`(${page},0)`}::tid and ctid < ${`(${page + PAGES_PER_SEARCH},0)`}::tid
          and tenant_id = ${tenantId} and not (${isKept})
        limit ${ROWS_PER_DELETE}
      ))`;

    if (count === 0) page += PAGES_PER_SEARCH;
  }
}
