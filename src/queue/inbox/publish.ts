import { Batcher } from '../../store/batcher.js';
import { lock } from '../../store/locks.js';
import { records } from '../../store/records.js';
import type { Fragment, Queryable } from '../../store/store.js';
import { BATCH_LIMITS, GATHER_MS, type QueueContext } from '../context.js';
import { storedReason, storeInvoices, type Findings } from '../documents/invoice-rows.js';
import { INVOICE_BYTES } from '../documents/invoices.js';
import { searchTermsOf, storeSearchTerms } from '../documents/search-rows.js';
import { recordStatusChanges, type StatusChange } from '../documents/status-changes.js';
import { calledLanesAsJson, raiseEvents } from '../events/raise.js';
import type { LaneState } from '../lanes/lanes.js';
import { UNREAD_PAGE, type Unread, type UnreadDocument } from './unread.js';

const PEERS_PER_STATEMENT = 128;
const DOCUMENTS_PER_PEER = 512;

export interface ReadDocument {
  document: UnreadDocument;
  findings: Findings;
  statusChange?: StatusChange;
}

export interface Publication extends Unread {
  /** The peer's oldest documents that are worth reading, with none left out. */
  read: ReadDocument[];
}

export interface Published {
  through: string;
  count: number;
  /** What comes after: nothing, marks that may need no reading, or one that does. */
  next: 'nothing' | 'more' | 'reading';
}

/**
 * Returns the function that turns a peer's oldest unread marks into `document.received` events, and stores what was
 * read. It stops before a document that has still to be read. It needs no lease: under the tenant's event lock,
 * whoever comes first takes them, in order. A process makes one call at a time for a peer.
 */
export function inboxPublisher(queue: QueueContext): (publication: Publication) => Promise<Published> {
  const limits = {
    maxItems: PEERS_PER_STATEMENT,
    maxBytes: BATCH_LIMITS.maxBytes,
    bytesOf: ({ read }: Publication) =>
      read.reduce((sum, { findings }) => sum + findings.invoices.length * INVOICE_BYTES, 0),
    gatherMs: GATHER_MS,
    rowsOf: ({ count }: Published) => (count >= UNREAD_PAGE.documents / 2 ? Infinity : count),
  };
  const batcher = new Batcher(limits, (batch: Publication[]) => publish(queue, batch));

  return (publication) => batcher.submit(publication);
}

async function publish({ store: { sql }, signals }: QueueContext, batch: Publication[]): Promise<Published[]> {
  const read = batch.flatMap((publication) => publication.read);
  const changes = read.flatMap(({ statusChange }) => statusChange ?? []);
  const input = batch.map((each) => ({
    peer_id: each.peerId,
    after: each.after,
    read_through: each.read.at(-1)?.document.position ?? 0,
  }));

  const [, [{ peers, lanes }], , called = []] = await sql.batch([
    lock(
      sql,
      'events',
      batch.map(({ tenantId }) => tenantId),
    ),
    sql<[{ peers: Record<string, Published | undefined> | null; lanes: LaneState[] | null }]>`
      with oldest as (
        select input.*, mark.* from ${records(sql, input)} as input (peer_id text, after bigint, read_through bigint)
        cross join lateral (
          select address, position, bool_or(worth_reading and position > read_through) over (order by position) as waits
          from (
            select ctid as address, position, worth_reading from inbox
            where peer_id = input.peer_id and position > input.after order by position limit ${DOCUMENTS_PER_PEER}
          ) as first_rows
        ) as mark
      ),
      taken as (
        delete from inbox where ctid = any(array(select address from oldest where not waits))
        returning position, tenant_id, company_id, document_id as id
      ),
      ${storeFindings(sql, read)}
      happened as (
        select position as rank, tenant_id, company_id, 'document.received' as type, id as document_id,
          null::jsonb as details
        from taken
      ),
      ${raiseEvents(sql)}
      select
        (
          select json_object_agg(peer_id, json_build_object('through', through, 'count', count, 'next', next)) from (
            select peer_id, max(case when waits then after else position end)::text as through,
              count(*) filter (where not waits) as count,
              case when bool_or(waits) then 'reading' when count(*) = ${DOCUMENTS_PER_PEER} then 'more' else 'nothing' end
                as next
            from oldest group by peer_id
          ) as progress
        ) as peers,
        ${calledLanesAsJson(sql)} as lanes`,
    ...recordStatusChanges(sql, changes),
  ]);

  signals.wake([...(lanes ?? []), ...called]);

  return batch.map(({ peerId, after }) => peers?.[peerId] ?? { through: after, count: 0, next: 'nothing' });
}

/** Steps of a `with`, each with its comma, that store what was read of the documents in its step `taken`. */
function storeFindings(sql: Queryable, read: ReadDocument[]): Fragment {
  if (read.length === 0) return sql``;

  const invoices = read
    .toSorted((first, second) => Number(first.document.position) - Number(second.document.position))
    .map(({ document, findings }) => ({ id: document.id, invoices: findings.invoices, received: document }));

  const byId = read.map(({ document, findings, statusChange }) => [
    document.id,
    {
      ...searchTermsOf(document.filename, findings.invoices),
      reason: storedReason(findings.reason) ?? undefined,
      replyTo: statusChange?.documentId,
    },
  ]);

  const terms = sql`
    select id, tenant_id, position, terms.* from findings, jsonb_to_record(found) as terms (text text, parties text[])`;

  return sql`
    findings as (
      select *, (select ${JSON.stringify(Object.fromEntries(byId))}::text::jsonb) -> id as found from taken
    ),
    ${storeSearchTerms(sql, terms, true)}
    explained as (
      update documents set no_invoice_reason = found -> 'reason', reply_to = coalesce(found ->> 'replyTo', reply_to)
      from (
        select found, (select ctid from documents where id = findings.id) as address
        from findings where found ? 'reason' offset 0
      ) as unreadable
      where documents.ctid = unreadable.address
    ),
    ${storeInvoices(sql, 'taken', 'inbound', invoices)}`;
}
