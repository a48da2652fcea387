import { Batcher } from '../../store/batcher.js';
import { lock, tenantsOf } from '../../store/locks.js';
import { records } from '../../store/records.js';
import { inOneCommit, onlyRow, statement, type Part } from '../../store/statements.js';
import type { Queryable } from '../../store/store.js';
import { BATCH_LIMITS, GATHER_MS } from '../batching.js';
import type { QueueContext } from '../context.js';
import { storedReason, storeInvoices } from '../documents/invoice-rows.js';
import { INVOICE_BYTES } from '../documents/invoices.js';
import { searchTermsOf, storeSearchTerms } from '../documents/search-rows.js';
import { recordStatusChanges } from '../documents/status-changes.js';
import { recountStatusMessages } from '../documents/tallies.js';
import { documentEvents, raiseEvents, type Raised } from '../events/raise.js';
import { compareWithHistory } from '../invoices/history-warnings.js';
import { keepUnmatched } from '../invoices/unmatched-statuses.js';
import type { ReadDocument } from './read-inbound.js';
import { UNREAD_PAGE, type Unread } from './unread.js';

const PEERS_PER_STATEMENT = 128;
const MARKS_PER_PEER = 512;

/** A peer's inbox, and what has been read of it. */
export interface Publication extends Unread {
  /** The peer's oldest documents that are worth reading, with none left out. */
  read: ReadDocument[];
}

export interface Published {
  /** Every mark of the peer up to this position has been published. */
  through: string;
  count: number;
  /** What is left in the inbox: nothing, more marks than one commit takes, or a document that must be read first. */
  next: 'nothing' | 'more' | 'reading';
}

/**
 * Returns the function that turns a peer's oldest marks into `document.received` events, and stores what was read from
 * their documents. It stops before a document that has still to be read. It needs no lease: under the tenant's event
 * lock, whichever worker comes first takes the marks, in order. A process makes one call at a time for a peer.
 */
export function inboxPublisher(queue: QueueContext): (publication: Publication) => Promise<Published> {
  const limits = {
    maxItems: PEERS_PER_STATEMENT,
    maxBytes: BATCH_LIMITS.maxBytes,
    bytesOf: ({ read }: Publication) =>
      read.reduce((sum, { findings }) => sum + findings.invoices.length * INVOICE_BYTES, 0),
    gatherMs: GATHER_MS,
    ownerOf: ({ tenantId }: Publication) => tenantId,
    rowsOf: ({ count }: Published) => (count >= UNREAD_PAGE.documents / 2 ? Infinity : count),
  };
  const batcher = new Batcher(limits, (batch: Publication[]) => publish(queue, batch));

  return (publication) => batcher.submit(publication);
}

async function publish({ store: { sql }, signals }: QueueContext, batch: Publication[]): Promise<Published[]> {
  const read = batch
    .flatMap((publication) => publication.read)
    .sort((first, second) => Number(first.document.position) - Number(second.document.position));
  const changes = read.flatMap(({ statusChanges }) => statusChanges);
  const withInvoices = read.filter(({ findings }) => findings.invoices.length > 0).map(({ document }) => document.id);

  const { published, changed } = await inOneCommit(sql, {
    locks: lock(sql, 'events', tenantsOf(batch)),
    published: statement<ReadDocument, Raised & { progress: Partial<Record<string, Published>> | null }>(sql, read, [
      takeMarks(sql, batch),
      ...(read.length > 0 ? findingsOf(read) : []),
      raiseEvents(sql, documentEvents('document.received', 'taken')),
    ]),
    compared: compareWithHistory(sql, withInvoices),
    changed: recordStatusChanges(sql, changes),
  });
  const { progress } = onlyRow(published);

  signals.wake([...published, ...changed].flatMap(({ calledLanes }) => calledLanes));

  return batch.map(({ peerId, after }) => progress?.[peerId] ?? { through: after, count: 0, next: 'nothing' });
}

/** Deletes each peer's oldest marks, up to the first that waits to be read. Its step `taken` has their documents. */
function takeMarks(sql: Queryable, batch: Publication[]): Part<unknown> {
  const inboxes = batch.map(({ peerId, after, read }) => ({
    peer_id: peerId,
    after,
    read_through: read.at(-1)?.document.position ?? 0,
  }));

  return {
    steps: {
      oldest: sql`
        select peer.*, mark.* from ${records(sql, inboxes)} as peer (peer_id text, after bigint, read_through bigint)
        cross join lateral (
          select address, position, bool_or(worth_reading and position > read_through) over (order by position) as waits
          from (
            select ctid as address, position, worth_reading from inbox
            where peer_id = peer.peer_id and position > peer.after order by position limit ${MARKS_PER_PEER}
          ) as first_rows
        ) as mark`,
      taken: `
        delete from inbox where ctid = any(array(select address from oldest where not waits))
        returning position as rank, tenant_id, company_id, document_id as id`,
    },
    outputs: {
      progress: `(
        select json_object_agg(peer_id, json_build_object('through', through, 'count', count, 'next', next)) from (
          select peer_id, max(case when waits then after else position end)::text as through,
            count(*) filter (where not waits) as count,
            case when bool_or(waits) then 'reading' when count(*) = ${MARKS_PER_PEER} then 'more' else 'nothing' end as next
          from oldest group by peer_id
        ) as peers
      )`,
    },
  };
}

/** The features that store what was read. Each reads the step `read`. */
function findingsOf(read: ReadDocument[]): Part<ReadDocument>[] {
  return [
    READ_AND_TAKEN,
    WHY_NO_INVOICE,
    read.some(({ statusChanges }) => statusChanges.length > 0) ? recountStatusMessages('explained') : {},
    keepUnmatched(
      'read',
      'inbound',
      read.map(({ unmatched }) => unmatched),
    ),
    storeSearchTerms(
      'read',
      read.map(({ document, findings }) => searchTermsOf(document, findings.invoices)),
    ),
    storeInvoices(
      'read',
      read.map(({ document, findings }) => ({ findings, received: document })),
    ),
  ];
}

/** The step `read`: the documents whose marks this statement took. Another worker has published any others. */
const READ_AND_TAKEN: Part<ReadDocument> = {
  inputs: {
    id: { type: 'text', of: ({ document }) => document.id },
    tenant_id: { type: 'text', of: ({ tenantId }) => tenantId },
    company_id: { type: 'text', of: ({ document }) => document.companyId },
    peer_device_id: { type: 'text', of: ({ document }) => document.peerDeviceId },
    position: { type: 'bigint', of: ({ document }) => document.position },
  },
  // `is true` has the ids hashed once. A bare `in` would become a join, and under the fixed plans a loop within a loop.
  steps: { read: 'select * from input where (id collate "C" in (select id from taken)) is true' },
};

/** Stores why a document has no invoices. A status document also becomes a reply to the document that it is about. */
const WHY_NO_INVOICE: Part<ReadDocument> = {
  inputs: {
    reason: { type: 'jsonb', of: ({ findings }) => storedReason(findings.reason) },
    answers: { type: 'text', of: ({ statusChanges }) => statusChanges[0]?.documentId },
  },
  steps: {
    explained: `
      update documents set no_invoice_reason = reason, reply_to = coalesce(answers, reply_to)
      from (
        select reason, answers, (select ctid from documents where id = read.id) as address
        from read where reason is not null offset 0
      ) as unreadable
      where documents.ctid = unreadable.address returning documents.*`,
  },
};
