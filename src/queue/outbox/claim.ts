import { groupBy } from '../../base/group-by.js';
import { Batcher } from '../../store/batcher.js';
import { sendingIsPaused } from '../../store/deployment.js';
import { lockLanes } from '../../store/locks.js';
import { records } from '../../store/records.js';
import type { Store } from '../../store/store.js';
import { GATHER_MS } from '../batching.js';
import { CHUNK_BYTES, type Chunk } from '../documents/bodies.js';
import { documentById } from '../documents/documents.js';
import type { Lease } from '../lanes/lanes.js';
import { hasExpired } from './time-to-live.js';

const WINDOW = { documents: 256, bytes: 2 * 1024 * 1024 };
const LANES_PER_STATEMENT = 64;

export interface ClaimRequest {
  lease: Lease;
  /** The last position that this run of the lane has claimed, or '0' at its start. */
  after: string;
}

/** What a channel is told of a document that it is to send. */
export interface OutboundFacts {
  /** The same at every try, so that the peer can recognise a repeat. */
  id: string;
  /** The id that the peer knows it by, if that is another. */
  firstId: string | null;
  contentType: string;
  filename: string | null;
  size: number;
  sha256: string;
  /** The id that the answered document's own sender gave it, which is the id that both sides know. */
  replyTo: string | null;
  acceptedAt: Date;
  idempotencyKey: string | null;
  /** It may have been sent before, in whole or in part. */
  isRepeat: boolean;
  /** Of a resend: the receipt for its first delivery. */
  receipt: { storedAt: Date; signature: Buffer } | null;
}

export interface ClaimedDocument extends OutboundFacts {
  position: string;
  /** Absent for a large body, which is read in chunks. */
  chunk: Chunk | undefined;
}

export interface Window {
  documents: ClaimedDocument[];
  /** The window is full, so more documents may be waiting. */
  more: boolean;
}

interface Row extends Omit<ClaimedDocument, 'chunk' | 'id' | 'receipt'> {
  receiptStoredAt: Date | null;
  receiptSignature: Buffer | null;
  rank: number;
  id: string | null;
  candidates: number;
  compressed: boolean;
  bytes: Buffer | null;
}

/**
 * Returns the function that gives a lane's owner its next window, or undefined if the lease is lost. The same commit
 * raises `sent_through`, so "may have been sent" is durable before the channel sends a byte.
 */
export function windowClaimer(store: Store): (request: ClaimRequest) => Promise<Window | undefined> {
  const batcher = new Batcher<ClaimRequest, Window | undefined>(
    {
      maxItems: LANES_PER_STATEMENT,
      gatherMs: GATHER_MS,
      ownerOf: ({ lease }) => lease.tenantId,
      rowsOf: (window) => (window?.more ? Infinity : (window?.documents.length ?? 0)),
    },
    (requests) => claim(store, requests),
  );

  return (request) => batcher.submit(request);
}

async function claim({ sql }: Store, requests: ClaimRequest[]): Promise<(Window | undefined)[]> {
  const input = requests.map(({ lease, after }, rank) => ({ rank, lane_id: lease.laneId, epoch: lease.epoch, after }));
  const laneIds = requests.map(({ lease }) => lease.laneId);

  const [, rows] = await sql.batch([
    lockLanes(sql, laneIds),
    sql<Row[]>`
      with claimed as (
        select input.rank, input.lane_id, lane.sent_through, next.*
        from ${records(sql, input)} as input (rank int, lane_id text, epoch int, after bigint)
        cross join lateral (select sent_through from lanes where id = input.lane_id and epoch = input.epoch limit 1) lane
        left join lateral (
          select position, document_id, candidates from (
            select position, document_id, count(*) over ()::int as candidates,
              sum(size) over (order by position) - size as bytes_before
            from (
              select position, document_id, size from outbox
              where lane_id = input.lane_id and position > input.after and not ${hasExpired(sql)}
                and proof_due_at is null and not ${sendingIsPaused(sql)}
              order by position limit ${WINDOW.documents}
            ) as first_rows
          ) as counted
          where bytes_before < ${WINDOW.bytes}
        ) as next on true
      ),
      marked as (
        update lanes set sent_through = newest.position
        from (
          select lane_id, max(position) as position from claimed where position > sent_through group by lane_id
        ) as newest
        where lanes.id = newest.lane_id and lanes.id = any(${laneIds})
      )
      select claimed.rank, claimed.position, claimed.candidates, documents.id, documents.content_type,
        documents.filename, documents.size, documents.sha256, body.compressed, body.bytes, documents.first_id,
        documents.created_at as accepted_at, documents.idempotency_key, documents.receipt_stored_at,
        documents.receipt_signature, claimed.position <= sent_through or may_have_arrived as is_repeat,
        case when documents.reply_to is not null then (
          select coalesce(sender_document_id, first_id, id) from documents as answered where answered.id = documents.reply_to
        ) end as reply_to
      from claimed
      left join lateral ${documentById(sql, sql`claimed.document_id`)} on true
      left join lateral (
        select compressed, bytes from body_chunks
        where document_id = claimed.document_id and index = 0 and documents.size <= ${CHUNK_BYTES} limit 1
      ) as body on true
      order by claimed.rank, claimed.position`,
  ]);

  const byRank = groupBy(rows, (row) => row.rank);

  return requests.map((_, rank) => {
    const laneRows = byRank.get(rank);
    if (!laneRows) return undefined;

    const documents = laneRows.flatMap(claimedDocument);
    const candidates = laneRows[0]?.candidates ?? 0;

    return { documents, more: candidates === WINDOW.documents || documents.length < candidates };
  });
}

function claimedDocument(row: Row): ClaimedDocument[] {
  const { id, position, contentType, filename, size, sha256, replyTo, compressed } = row;
  const { firstId, acceptedAt, idempotencyKey, isRepeat, receiptStoredAt, receiptSignature } = row;
  if (id === null) return [];

  const chunk = row.bytes ? { compressed, bytes: row.bytes } : undefined;
  const receipt = receiptStoredAt && receiptSignature && { storedAt: receiptStoredAt, signature: receiptSignature };

  return [
    {
      id,
      firstId,
      position,
      contentType,
      filename,
      size,
      sha256,
      replyTo,
      acceptedAt,
      idempotencyKey,
      isRepeat,
      receipt,
      chunk,
    },
  ];
}
