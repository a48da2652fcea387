// The documents behind a ledger's entries, by the ids that their sender gave them.
import { isRecent } from '../../store/clock.js';
import type { Store } from '../../store/store.js';
import { documentById, type Status } from '../documents/documents.js';
import { DAY_MS } from './allowance.js';
import type { LedgerRef } from './sums.js';

export interface SentEntry {
  key: string;
  id: string;
  companyId: string;
  position: string;
  status: Status;
  size: number;
  sha256: string;
  /** Null unless it has a receipt. */
  deliveredAt: Date | null;
  isErased: boolean;
  /** How often it has been queued again in the last day, and whether the last of those tries failed. */
  resends: number;
  hasFailedAgain: boolean;
}

export interface ReceivedEntry {
  key: string;
  documentId: string;
  size: number;
  sha256: string;
  storedAt: Date;
  receipt: Buffer | null;
  origin: Buffer | null;
  content: 'kept' | 'content_erased' | 'stayed_behind';
}

/** Those of these ids that name a document which was for this partner, whatever became of it. */
export async function findSentEntries(
  { sql }: Store,
  { companyId, deviceId }: LedgerRef,
  keys: string[],
): Promise<Map<string, SentEntry>> {
  const entries = await sql<SentEntry[]>`
    select key, id, company_id, position, status, size, sha256, body_erased_at is not null as is_erased,
      case when receipt_signature is not null then delivered_at end as delivered_at,
      resend_error is not null and ${isRecent(sql, sql`resent_at`, DAY_MS)} as has_failed_again,
      (
        select count(*)::int from attempts
        where document_id = documents.id and outcome = 'requeued' and at > delivered_at and ${isRecent(sql, sql`at`, DAY_MS)}
      ) as resends
    from unnest(${keys}::text[]) as key cross join lateral (
      select * from (
        (select * from documents where first_id = key offset 0) union all (select * from documents where id = key offset 0)
        offset 0
      ) as named
      where company_id = ${companyId} and peer_device_id = ${deviceId} and status <> 'received' limit 1
    ) as documents`;

  return new Map(entries.map((entry) => [entry.key, entry]));
}

/** Those of these ids under which this partner has delivered a document. No other's can be named. */
export async function findReceivedEntries(
  { sql }: Store,
  { companyId, deviceId }: LedgerRef,
  keys: string[],
): Promise<Map<string, ReceivedEntry>> {
  const entries = await sql<ReceivedEntry[]>`
    select kept.*, case
      when documents.id is null then 'stayed_behind' when body_erased_at is null then 'kept' else 'content_erased'
    end as content
    from unnest(${keys}::text[]) as wanted (id) cross join lateral (
      select key, document_id, size, sha256, stored_at, receipt, origin from duplicate_keys
      where key = wanted.id and company_id = ${companyId} and namespace = ${deviceId} limit 1
    ) as kept
    left join lateral ${documentById(sql, sql`kept.document_id`)} on true`;

  return new Map(entries.map((entry) => [entry.key, entry]));
}

/** Of those idempotency keys that the company has used: the ids that they were used for. */
export async function findKeyUses({ sql }: Store, companyId: string, keys: string[]): Promise<Map<string, string>> {
  const uses = await sql<{ key: string; documentId: string }[]>`
    select key, document_id from idempotency_keys where company_id = ${companyId} and key = any(${keys})`;

  return new Map(uses.map(({ key, documentId }) => [key, documentId]));
}
