// The asynchronous MDNs that are still to be posted.
import { sendingIsPaused } from '../../store/deployment.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import type { MdnPosting } from './facts.js';

export interface OwedMdn {
  tenantId: string;
  peerId: string;
  /** The duplicate key of the message that it answers. */
  messageId: string;
  /** Null if the message was refused. */
  documentId: string | null;
  url: string;
  headers: Record<string, string>;
  body: Buffer;
}

export interface DueMdn extends OwedMdn {
  failures: number;
}

/** A repeat makes its MDN due again. A refusal never takes the place of the MDN for a stored document. */
export async function oweMdn({ sql }: Store, mdn: OwedMdn): Promise<void> {
  await sql`
    insert into owed_mdns (peer_id, message_id, tenant_id, document_id, url, headers, body, due_at)
    values (${mdn.peerId}, ${mdn.messageId}, ${mdn.tenantId}, ${mdn.documentId}, ${mdn.url},
      ${JSON.stringify(mdn.headers)}::text::jsonb, ${mdn.body}, now())
    on conflict (peer_id, message_id) do update
    set document_id = excluded.document_id, url = excluded.url, headers = excluded.headers, body = excluded.body,
      failures = 0, due_at = now()
    where excluded.document_id is not null or owed_mdns.document_id is null`;
}

export function findPeersOwedMdns({ reportSql: sql }: Store): Promise<{ id: string; tenantId: string }[]> {
  return sql`
    select id, tenant_id from peers
    where id in (select peer_id from owed_mdns where due_at <= now()) and ${mayBePostedTo(sql)}`;
}

/** Takes a peer's longest due MDN. Unless its posting is recorded in `holdMs`, any worker may take it again. */
export async function takeOwedMdn({ sql }: Store, peerId: string, holdMs: number): Promise<DueMdn | undefined> {
  const [row] = await sql<(Omit<DueMdn, 'headers'> & { headers: string })[]>`
    update owed_mdns set due_at = ${inMs(sql, holdMs)}
    where peer_id = ${peerId} and message_id = (
      select message_id from owed_mdns
      where peer_id = ${peerId} and due_at <= now() and (select ${mayBePostedTo(sql)} from peers where id = ${peerId})
      order by due_at limit 1 for update skip locked
    )
    returning tenant_id, peer_id, message_id, document_id, url, headers::text, body, failures`;

  return row && { ...row, headers: JSON.parse(row.headers) as OwedMdn['headers'] };
}

/** If the host gave no answer at all, this try stands for all the MDNs that are due there. */
export async function deferOwedMdn({ sql }: Store, mdn: DueMdn, delayMs: number, isHostDown: boolean): Promise<void> {
  await sql`
    update owed_mdns set failures = failures + 1, due_at = ${inMs(sql, delayMs)}
    where peer_id = ${mdn.peerId} and (message_id = ${mdn.messageId} or ${isHostDown} and url = ${mdn.url} and due_at <= now())`;
}

/** Forgets the MDN, unless a repeat has put another in its place, and notes its end in its document's envelope. */
export async function endOwedMdn({ sql }: Store, mdn: DueMdn, mdnPosting: MdnPosting): Promise<void> {
  await sql`
    with forgotten as (
      delete from owed_mdns
      where peer_id = ${mdn.peerId} and message_id = ${mdn.messageId} and url = ${mdn.url} and body = ${mdn.body}
    )
    update envelopes set facts = facts || ${JSON.stringify({ mdnPosting })}::text::jsonb where document_id = ${mdn.documentId}`;
}

/** In a statement about `peers`. */
function mayBePostedTo(sql: Queryable): Fragment {
  return sql`not (paused or (select suspended from tenants where id = peers.tenant_id) or ${sendingIsPaused(sql)})`;
}

function inMs(sql: Queryable, milliseconds: number): Fragment {
  return sql`now() + make_interval(secs => ${milliseconds / 1000})`;
}
