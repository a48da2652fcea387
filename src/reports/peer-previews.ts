import { IS_STATUS_MESSAGE } from '../queue/documents/invoice-rows.js';
import { isUnmovable } from '../queue/outbox/fail.js';
import type { Store } from '../store/store.js';
import type { Peer } from '../store/generated/client.js';

/** What is queued for a peer. Each document is in one of the counts. */
export interface RemovalPreview {
  documents: number;
  statusMessages: number;
  resends: number;
  /** The peers that would go with it, since no other introducer vouches for them. */
  introducedPeers: number;
}

/** Whether an introducer would add the peer again if it were only deleted. */
export async function isVouchedFor({ prisma }: Store, { companyId, deviceId, introducedBy }: Peer): Promise<boolean> {
  const where = { deviceId: deviceId ?? '', introducer: { companyId, introducer: true } };

  return introducedBy !== null || (await prisma.introduction.findFirst({ where })) !== null;
}

export async function previewPeerRemoval({ reportSql: sql }: Store, peerId: string): Promise<RemovalPreview> {
  const [preview] = await sql<[RemovalPreview]>`
    select count(*) filter (where not is_resend and not is_status)::float8 as documents,
      count(*) filter (where not is_resend and is_status)::float8 as status_messages,
      count(*) filter (where is_resend)::float8 as resends, (
        select count(*)::float8 from peers as introducer join peers as peer on peer.company_id = introducer.company_id
        where introducer.id = ${peerId} and not introducer.skip_introduction_removals and peer.introduced_by = introducer.device_id
          and not exists (
            select from peers as other join introductions on introducer_id = other.id
            where other.company_id = peer.company_id and other.introducer and other.id <> ${peerId}
              and introductions.device_id = peer.device_id
          )
      ) as introduced_peers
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
