import { groupBy } from '../../base/group-by.js';
import { recordColumnsOf, type RecordedPeer } from '../../peers/recorded-peer.js';
import { Batcher } from '../../store/batcher.js';
import { isRecent } from '../../store/clock.js';
import { records } from '../../store/records.js';
import type { Store } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { CHUNK_BYTES, type Chunk } from '../documents/bodies.js';
import { documentById } from '../documents/documents.js';
import { provenanceColumns, type Provenance } from '../documents/provenance.js';
import { liveOwner } from '../lanes/lanes.js';

export const UNREAD_PAGE = { documents: 256, bytes: 2 * 1024 * 1024 };
const PEERS_PER_STATEMENT = 32;

/** A place in one peer's inbox. */
export interface Unread {
  tenantId: string;
  peerId: string;
  /** Every mark up to this position is known to be published. Starting after it skips the inbox's deleted rows. */
  after: string;
}

export interface UnreadDocument extends RecordedPeer, Provenance {
  id: string;
  position: string;
  companyId: string;
  contentType: string;
  filename: string | null;
  size: number;
  /** The document has no duplicate key, and its peer has sent the same bytes before. */
  isRepeat: boolean;
  /** If it is recovered: the id that its sender gave it. */
  recoveredKey: string | null;
  /** Absent for a large body. */
  chunk: Chunk | undefined;
}

interface Row extends Omit<UnreadDocument, 'chunk'> {
  rank: number;
  compressed: boolean;
  bytes: Buffer | null;
}

/** Returns the function that loads the documents worth reading among a peer's oldest marks. */
export function unreadLookup(store: Store): (unread: Unread) => Promise<UnreadDocument[]> {
  const batcher = new Batcher({ maxItems: PEERS_PER_STATEMENT }, (batch: Unread[]) => find(store, batch));

  return (unread) => batcher.submit(unread);
}

/** Peers whose marks have waited for a whole sweep, unless another live worker has their lane and will read them. */
export async function findOverdueUnread(
  { store: { sql }, timings }: QueueContext,
  workerId: string,
): Promise<Omit<Unread, 'after'>[]> {
  return sql<Unread[]>`
    with recursive oldest as (
      (select peer_id, tenant_id, stored_at from inbox order by peer_id, position limit 1)
      union all
      select next.* from oldest cross join lateral (
        select peer_id, tenant_id, stored_at from inbox where peer_id > oldest.peer_id order by peer_id, position limit 1
      ) as next
    )
    select tenant_id, peer_id from oldest
    where not ${isRecent(sql, sql`stored_at`, timings.sweepMs)}
      and coalesce((select ${liveOwner(sql)} from lanes where id = peer_id) = ${workerId}, true)`;
}

async function find({ sql }: Store, batch: Unread[]): Promise<UnreadDocument[][]> {
  const input = batch.map(({ peerId, after }, rank) => ({ rank, peer_id: peerId, after }));

  const rows = await sql<Row[]>`
    select input.rank, page.*, body.compressed, body.bytes
    from ${records(sql, input)} as input (rank int, peer_id text, after bigint)
    cross join lateral (
      select documents.id, mark.position, company_id, ${recordColumnsOf(sql, 'documents')}, content_type, filename, size,
        duplicate_of is not null as is_repeat, ${provenanceColumns(sql)},
        case when recovered_at is not null then sender_document_id end as recovered_key,
        sum(size) over (order by mark.position) - size as bytes_before
      from (
        select position, document_id, worth_reading from inbox where peer_id = input.peer_id and position > input.after
        order by position limit ${UNREAD_PAGE.documents}
      ) as mark
      cross join lateral ${documentById(sql, sql`mark.document_id`)}
      where worth_reading
    ) as page
    left join lateral (
      select compressed, bytes from body_chunks
      where document_id = page.id and index = 0 and page.size <= ${CHUNK_BYTES} limit 1
    ) as body on true
    where bytes_before < ${UNREAD_PAGE.bytes}
    order by input.rank, page.position`;

  const byRank = groupBy(rows, (row) => row.rank);

  return batch.map((_, rank) =>
    (byRank.get(rank) ?? []).map(({ compressed, bytes, ...document }) => ({
      chunk: bytes ? { compressed, bytes } : undefined,
      ...document,
    })),
  );
}
