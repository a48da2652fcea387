import { LIMITS } from '../../base/limits.js';
import { PEER_AS_RECORD } from '../../peers/recorded-peer.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import { inOneCommit, onlyRow, statement, type Part } from '../../store/statements.js';
import type { Queryable } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { discardUpload, storeBodies, wholeBody, type Body } from '../documents/bodies.js';
import { FILE_FACTS, insertDocuments, type DocumentPart } from '../documents/document-parts.js';
import { documentById, ownIdOf } from '../documents/documents.js';
import { storeInvoices, type Findings } from '../documents/invoice-rows.js';
import { readStaged } from '../documents/read-staged.js';
import { searchTermsOf, storeSearchTerms } from '../documents/search-rows.js';
import { carriesStatus } from '../documents/status-changes.js';
import { mayBeStatusDocument, readStatusDocument, type StatusDocument } from '../documents/status-document.js';
import { deliveryCounts, tallyNew } from '../documents/tallies.js';
import { documentEvents, raiseEvents, type Raised } from '../events/raise.js';
import { keepUnmatched, lookForStatusesOf } from '../invoices/unmatched-statuses.js';
import { WHY_NO_INVOICE } from '../outbox/accept-statement.js';
import { addToLedger, type LedgerRef } from './sums.js';

/** A sent document that this gateway has lost. The channel has verified our signature, the receipt and the body. */
export interface LostDocument {
  id: string;
  contentType: string;
  filename: string | null;
  /** The id that the answered document's own sender gave it. */
  replyTo: string | null;
  sentAt: Date;
  idempotencyKey: string | undefined;
  /** A document that was posted under that key after the restore, and that the peer will not take. It loses the key. */
  keyHolder: string | undefined;
  receipt: { storedAt: Date; signature: Buffer };
  body: Body;
}

interface Read extends LostDocument {
  findings: Findings;
  status: StatusDocument | undefined;
}

/**
 * Stores documents as sent and delivered, under their first ids and times, and returns the ids of those that it stored.
 * One is left out if its id or its idempotency key is in use, as when its POST has just been repeated.
 */
export async function takeBack(queue: QueueContext, ref: LedgerRef, documents: LostDocument[]): Promise<string[]> {
  const { store, signals } = queue;
  const { sql } = store;
  if (documents.length === 0) return [];

  try {
    const batch = await Promise.all(documents.map((document) => read(queue, ref, document)));

    const features: DocumentPart<Read>[] = [
      FILE_FACTS,
      AS_DELIVERED,
      WHY_NO_INVOICE,
      linkReplies(sql),
      storeBodies(
        sql,
        batch.map(({ body }) => body),
      ),
      storeInvoices('fresh', batch),
      storeSearchTerms(
        'fresh',
        batch.map((document) => searchTermsOf(document, document.findings.invoices)),
      ),
      tallyNew({ bytes: 'size', sent: '1', ...deliveryCounts(`${DELIVERED_AT} - at`) }),
      addToLedger('outbound', 'select tenant_id, company_id, peer_device_id, id, sha256 from fresh'),
      keepUnmatched(
        'fresh',
        'outbound',
        batch.map(({ status }) => status),
      ),
      { steps: { awaited: lookForStatusesOf('select id from fresh') } },
      raiseEvents(
        sql,
        documentEvents('document.delivered', 'fresh'),
        sql`(select content_type from fresh where id = raised.document_id limit 1)`,
      ),
    ];

    const { stored } = await whenUnlocked(store, ref.tenantId, () =>
      inOneCommit(sql, {
        outboxLock: lock(sql, 'outbox', [ref.companyId]),
        eventLock: lock(sql, 'events', [ref.tenantId]),
        stored: statement<Read, Raised & { storedIds: string[] }>(sql, batch, [
          admission(sql, ref),
          insertDocuments(sql, features),
          ...features,
        ]),
      }),
    );

    signals.wake(onlyRow(stored).calledLanes);

    return onlyRow(stored).storedIds;
  } finally {
    for (const { body } of documents) if (body.uploadId !== undefined) discardUpload(store, body.uploadId);
  }
}

async function read(queue: QueueContext, { tenantId }: LedgerRef, document: LostDocument): Promise<Read> {
  const { id, contentType, body } = document;
  const ref = { tenantId, documentId: body.uploadId ?? id };

  const status = mayBeStatusDocument(contentType, body.size)
    ? readStatusDocument(await wholeBody(queue.store, ref, body.size, body.chunk))
    : undefined;

  if (!status?.documentId) return { ...document, status: undefined, findings: await readStaged(queue, ref, body) };

  const reason = carriesStatus({ status: status.status, documentId: status.documentId });

  return { ...document, status, findings: { invoices: [], reason } };
}

/** Decides which documents are stored. Its step `fresh` has those, and every feature reads it. */
function admission(sql: Queryable, { companyId, deviceId }: LedgerRef): Part<Read> {
  return {
    inputs: {
      id: { type: 'text', of: ({ id }) => id },
      at: { type: 'timestamptz', of: ({ sentAt }) => sentAt },
      idempotency_key: { type: 'text', of: ({ idempotencyKey }) => idempotencyKey },
      key_holder: { type: 'text', of: ({ keyHolder }) => keyHolder },
    },
    steps: {
      routed: sql`
        select input.*, peer.* from input cross join (
          select tenant_id, ${sql.unsafe(PEER_AS_RECORD)} from peers where company_id = ${companyId} and device_id = ${deviceId} limit 1
        ) as peer
        where (select retired_at is null from companies where id = ${companyId}) and ${ownIdOf(sql, sql`input.id`)} is null
        order by rank`,
      first_uses: `
        insert into idempotency_keys (company_id, key, tenant_id, document_id)
        select company_id, idempotency_key, tenant_id, id from routed where idempotency_key is not null
        on conflict (company_id, key) do update set document_id = excluded.document_id
        where idempotency_keys.document_id in (select key_holder from routed) returning document_id`,
      fresh: `
        select *, nextval('positions') as position from routed
        where idempotency_key is null or id collate "C" in (select document_id from first_uses)`,
    },
    outputs: { stored_ids: 'array(select id from fresh)' },
  };
}

/** The receipt's time is by the partner's clock. */
const DELIVERED_AT = 'greatest(at, least(stored_at, statement_timestamp()))';

const AS_DELIVERED: DocumentPart<Read> = {
  inputs: {
    stored_at: { type: 'timestamptz', of: ({ receipt }) => receipt.storedAt },
    signature: { type: 'text', of: ({ receipt }) => receipt.signature.toString('base64') },
  },
  columns: {
    status: "'delivered'",
    idempotency_key: 'idempotency_key',
    ttl_seconds: String(LIMITS.defaultTtlSeconds),
    delivered_at: DELIVERED_AT,
    receipt_stored_at: 'stored_at',
    receipt_signature: "decode(signature, 'base64')",
    recovered_at: 'statement_timestamp()',
  },
};

/** The answered document was received from this partner, or sent to it before or in this batch. */
function linkReplies(sql: Queryable): DocumentPart<Read> {
  const answered = sql`
    case when fresh.reply_to is not null then coalesce(
      (
        select nullif(document_id, '') from duplicate_keys
        where key = fresh.reply_to and company_id = fresh.company_id and namespace = fresh.peer_device_id
      ),
      (select id from ${documentById(sql, ownIdOf(sql, sql`fresh.reply_to`))} where company_id = fresh.company_id),
      (select id from fresh as earlier where id = fresh.reply_to limit 1)
    ) end`;

  return { inputs: { reply_to: { type: 'text', of: ({ replyTo }) => replyTo } }, columns: { reply_to: answered } };
}
