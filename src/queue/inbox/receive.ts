import type { Route } from '../../peers/routing.js';
import { Batcher } from '../../store/batcher.js';
import { holdsEventLock, lock, tryEventLocks } from '../../store/locks.js';
import { records } from '../../store/records.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import { BATCH_LIMITS, type QueueContext } from '../context.js';
import { discardUpload, PackedBodies, type Body } from '../documents/bodies.js';
import { documentById } from '../documents/documents.js';
import { NOT_AN_INVOICE, storedReason } from '../documents/invoice-rows.js';
import { searchTermsOf, storeSearchTerms } from '../documents/search-rows.js';
import { tally } from '../documents/tallies.js';
import { calledLanesAsJson, raiseEvents } from '../events/raise.js';
import type { LaneState } from '../lanes/lanes.js';
import { isWorthReading, outcomesOf, type Arrivals, type Committed, type Outcome, type Stored } from './arrivals.js';
import { callAtOnce } from './call-at-once.js';

const SESSIONS_PER_STATEMENT = 128;

/** Returns the function that stores inbound documents. It resolves after the commit. */
export function arrivalStorer(queue: QueueContext): (arrivals: Arrivals) => Promise<Outcome> {
  const { store } = queue;
  const limits = {
    maxItems: SESSIONS_PER_STATEMENT,
    maxBytes: BATCH_LIMITS.maxBytes,
    bytesOf: ({ documents }: Arrivals) => documents.reduce((sum, { body }) => sum + (body.chunk?.bytes.length ?? 0), 0),
  };
  const batcher = new Batcher(limits, (batch) => commit(queue, batch));

  return async (arrivals) => {
    const { stored, marks } = await batcher.submit(arrivals);
    if (stored.every(Boolean)) return { stored, marks };

    const withEarlier = arrivals.documents.map(async ({ id, senderDocumentId, body }, index) => {
      if (stored[index]) return stored[index];
      if (!body.chunk) discardUpload(store, id);

      return senderDocumentId === null ? undefined : findStored(store, arrivals.route, senderDocumentId, body);
    });

    return { stored: await Promise.all(withEarlier), marks };
  };
}

/** What was stored earlier under a sender's id, if anything. */
export async function findStored(
  { sql }: Store,
  route: Route,
  id: string,
  body: Pick<Body, 'sha256' | 'size'>,
): Promise<Stored | undefined> {
  const [key] = await sql<{ sha256: string; size: number; storedAt: Date }[]>`
    select sha256, size, stored_at from duplicate_keys
    where sender_document_id = ${id} and company_id = ${route.companyId} and sender_device_id = ${route.peerDeviceId}`;
  if (!key) return undefined;

  const isSame = key.sha256 === body.sha256 && key.size === body.size;

  return { outcome: isSame ? 'resent' : 'conflict', storedAt: key.storedAt };
}

/**
 * A document with nothing to read, and nothing unread before it, gets its event in this same commit. That is only a
 * short cut: if the tenant's event lock is taken, it gets a mark like any other, so no ack waits for that lock.
 */
async function commit(queue: QueueContext, batch: Arrivals[]): Promise<Outcome[]> {
  const { sql } = queue.store;
  const call = callAtOnce(queue, batch);
  const bodies = new PackedBodies();
  const input = inputRecords(batch, bodies);

  const [, , [committed], calls = []] = await sql.batch([
    lock(
      sql,
      'inbox',
      batch.map(({ route }) => route.companyId),
    ),
    tryEventLocks(
      sql,
      batch.map(({ route }) => route.tenantId),
    ),
    sql<[Committed & { lanes: LaneState[] | null }]>`
      with trusted as (
        select input.*, peer.*, date_trunc('milliseconds', statement_timestamp()) as at
        from ${records(sql, input)} as input (
          rank int, id text, peer_id text, revision int, sender_document_id text, content_type text, filename text,
          search_text text, size int, sha256 text, twin_in_batch text, reply_to text, no_invoice_reason jsonb,
          follows_reading boolean, compressed boolean, body_start int, body_length int
        )
        cross join lateral (
          select tenant_id, company_id, device_id from peers
          where id = input.peer_id and revision = input.revision limit 1
        ) as peer
        order by rank
      ),
      first_arrivals as (
        insert into duplicate_keys (
          sender_document_id, company_id, sender_device_id, tenant_id, document_id, sha256, size, stored_at
        )
        select sender_document_id, company_id, device_id, tenant_id, id, sha256, size, at
        from trusted where sender_document_id is not null
        on conflict do nothing returning document_id
      ),
      inboxes as (
        select id, (select position from inbox where peer_id = peer.id order by position desc limit 1) as last_mark
        from unnest(${batch.map(({ route }) => route.peerId)}::text[]) as peer (id)
      ),
      fresh as (
        select *, nextval('positions') as position,
          follows_reading or not ${holdsEventLock(sql, sql`tenant_id`)}
            or peer_id = any(array(select id from inboxes where last_mark is not null)) as is_unread
        from trusted
        where sender_document_id is null or id collate "C" in (select document_id from first_arrivals)
      ),
      stored as (
        insert into documents (
          id, tenant_id, company_id, peer_id, peer_device_id, position, status, content_type, filename, size, sha256,
          created_at, sender_document_id, no_invoice_reason, reply_to, duplicate_of
        )
        select id, tenant_id, company_id, peer_id, device_id, position, 'received', content_type, filename, size,
          sha256, at, sender_document_id, no_invoice_reason, ${answeredDocument(sql)},
          case when sender_document_id is null then coalesce((
            select id from (
              select id, position, peer_device_id from documents as earlier
              where earlier.company_id = fresh.company_id and earlier.sha256 = fresh.sha256
                and earlier.status = 'received' and earlier.sender_document_id is null
              order by earlier.sha256, earlier.position offset 0
            ) as twins
            where peer_device_id = fresh.device_id limit 1
          ), twin_in_batch) end
        from fresh
        returning id, duplicate_of
      ),
      unread as (
        insert into inbox (peer_id, position, tenant_id, company_id, document_id, stored_at, worth_reading)
        select peer_id, position, tenant_id, company_id, id, at, no_invoice_reason is null from fresh where is_unread
      ),
      happened as (
        select rank, tenant_id, company_id, 'document.received' as type, id as document_id, null::jsonb as details
        from fresh where not is_unread
      ),
      ${raiseEvents(sql, sql`(select content_type from fresh where id = raised.document_id limit 1)`)},
      ${tally(sql, 'fresh', { bytes: 'size', received: '1' })},
      ${storeSearchTerms(sql, sql`select id, tenant_id, position, search_text, null::text[] from fresh`, false)}
      ${bodies.storeFresh(sql)}
      select coalesce(array_agg(rank), '{}') as ranks, min(at) as at, ${calledLanesAsJson(sql)} as lanes,
        json_agg(json_build_array(rank, position::text)) filter (where is_unread) as marked,
        array(select id from stored where duplicate_of is not null) as repeats,
        (
          select json_object_agg(id, json_build_object(
            'lastMark', last_mark::text, 'taxId', (select tax_id from peers where id = inboxes.id)
          )) from inboxes
        ) as inboxes
      from fresh`,
    ...(call ? [call.statement] : []),
  ]);

  const served = call?.handOver(calls) ?? [];
  queue.signals.wake((committed.lanes ?? []).filter(({ laneId }) => !served.includes(laneId)));

  return outcomesOf(batch, committed);
}

/**
 * In a statement about `fresh`: our id of the document that it answers. That is one sent to this peer, or received from
 * it in an earlier commit or in this one. Any other id is dropped, so a peer cannot attach to what is not its own.
 */
function answeredDocument(sql: Queryable): Fragment {
  return sql`
    case when fresh.reply_to is not null then coalesce(
      (
        select id from ${documentById(sql, sql`fresh.reply_to`)}
        where company_id = fresh.company_id and peer_device_id = fresh.device_id and status <> 'received'
      ),
      (
        select (select id from documents where id = document_id) from duplicate_keys
        where sender_document_id = fresh.reply_to and company_id = fresh.company_id and sender_device_id = fresh.device_id
      ),
      (
        select id from fresh as earlier
        where sender_document_id = fresh.reply_to and peer_id = fresh.peer_id and rank < fresh.rank limit 1
      )
    ) end`;
}

function inputRecords(batch: Arrivals[], bodies: PackedBodies): object[] {
  const peersWithReading = new Set<string>();
  const firstWithBytes = new Map<string, string>();
  let rank = 0;

  return batch.flatMap(({ route, revision, documents }) =>
    documents.map((arrival) => {
      const { id, senderDocumentId, contentType, filename, replyTo, body } = arrival;
      const willBeRead = isWorthReading(arrival);
      const [compressed, start, length] = bodies.add(body);
      if (willBeRead) peersWithReading.add(route.peerId);

      let twin: string | undefined;

      if (senderDocumentId === null) {
        twin = firstWithBytes.get(route.peerId + body.sha256);
        firstWithBytes.set(route.peerId + body.sha256, twin ?? id);
      }

      return {
        rank: rank++,
        id,
        peer_id: route.peerId,
        revision,
        sender_document_id: senderDocumentId,
        content_type: contentType,
        filename,
        search_text: willBeRead ? null : searchTermsOf(filename, [])?.text,
        no_invoice_reason: willBeRead ? null : storedReason(NOT_AN_INVOICE),
        reply_to: replyTo,
        follows_reading: peersWithReading.has(route.peerId),
        size: body.size,
        sha256: body.sha256,
        twin_in_batch: twin,
        compressed,
        body_start: start,
        body_length: length,
      };
    }),
  );
}
