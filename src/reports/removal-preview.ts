import { IS_STATUS_MESSAGE } from '../queue/documents/invoice-rows.js';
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
