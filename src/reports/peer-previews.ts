import { IS_STATUS_MESSAGE } from '../queue/documents/invoice-rows.js';
import { isUnmovable } from '../queue/outbox/fail.js';
import type { Store } from '../store/store.js';

/** What is queued for a peer. Each document is in one of the counts. */
export interface RemovalPreview {
  documents: number;
  statusMessages: number;
  resends: number;
}

export async function previewPeerRemoval({ reportSql: sql }: Store, peerId: string): Promise<RemovalPreview> {
  const [preview] = await sql<[RemovalPreview]>`
    select count(*) filter (where not is_resend and not is_status)::float8 as documents,
      count(*) filter (where not is_resend and is_status)::float8 as status_messages,
      count(*) filter (where is_resend)::float8 as resends
    from (
      select delivered_at is not null as is_resend, (${sql.unsafe(IS_STATUS_MESSAGE)}) is true as is_status
      from documents where id in (select document_id from outbox where lane_id = ${peerId})
    ) as queued`;

  return preview;
}

/** What another channel would do to the documents that are queued for a peer. Each is in one of the counts. */
export interface ChannelChangePreview {
  moving: number;
  mayHaveArrived: number;
  statusMessages: number;
}

export async function previewChannelChange({ reportSql: sql }: Store, peerId: string): Promise<ChannelChangePreview> {
  const [preview] = await sql<[ChannelChangePreview]>`
    select count(*) filter (where not fails)::float8 as moving,
      count(*) filter (where fails and not is_status)::float8 as may_have_arrived,
      count(*) filter (where is_status)::float8 as status_messages
    from (
      select ${isUnmovable(sql, peerId)} as fails,
        (select ${sql.unsafe(IS_STATUS_MESSAGE)} from documents where id = outbox.document_id) is true as is_status
      from outbox where lane_id = ${peerId}
    ) as queued`;

  return preview;
}
