import { haveSamePartner, PEER_AS_RECORD } from '../../peers/recorded-peer.js';
import { statement, type Part } from '../../store/statements.js';
import type { Fragment, Queryable } from '../../store/store.js';
import { storeBodies } from '../documents/bodies.js';
import { FILE_FACTS, insertDocuments, type DocumentPart } from '../documents/document-parts.js';
import { documentById, ownIdOf } from '../documents/documents.js';
import { NOT_AN_INVOICE, storedReason } from '../documents/invoice-rows.js';
import { searchTermsOf, storeSearchTerms } from '../documents/search-rows.js';
import { tallyNew } from '../documents/tallies.js';
import { addToLedger } from '../ledger/sums.js';
import { isWorthReading, type RoutedArrival } from './arrivals.js';
import { markOrPublish, type Marked } from './mark-or-publish.js';
import { storeEnvelopes } from '../documents/envelopes.js';

export interface Received extends Marked {
  /** The arrivals that were stored. The others repeat a duplicate key, or their peer has been deleted or changed. */
  storedIds: string[];
  /** The time of those that have no receipt. */
  at: Date;
}

/** Stores a batch of arrivals. Their companies' inbox locks must be held, and if `mayPublishAtOnce`, the event locks tried. */
export function receiveStatement(sql: Queryable, batch: RoutedArrival[]): Fragment<Received> {
  const features: DocumentPart<RoutedArrival>[] = [
    FILE_FACTS,
    FROM_SENDER,
    ENTER_IN_LEDGER,
    linkReplies(sql),
    markRepeatedBytes(sql, batch),
    storeBodies(
      sql,
      batch.map(({ body }) => body),
    ),
    storeEnvelopes(batch.map(({ envelope }) => envelope)),
    KNOWN_TO_BE_NO_INVOICE,
    storeSearchTerms(
      'fresh',
      batch.map((each) => (isWorthReading(each) ? undefined : searchTermsOf(each, []))),
    ),
    tallyNew({ bytes: 'size', received: '1' }),
    ...markOrPublish(sql, batch),
  ];

  return statement(sql, batch, [ADMISSION, insertDocuments(sql, features), ...features]);
}

/** Decides which arrivals are stored. Its step `fresh` has those, and every feature reads it. */
const ADMISSION: Part<RoutedArrival> = {
  inputs: {
    id: { type: 'text', of: ({ id }) => id },
    from_peer: { type: 'text', of: ({ route }) => route.peerId },
    revision: { type: 'int', of: ({ revision }) => revision },
    key_namespace: { type: 'text', of: ({ duplicateKey }) => duplicateKey?.namespace },
    duplicate_key: { type: 'text', of: ({ duplicateKey }) => duplicateKey?.key },
    receipt_at: { type: 'timestamptz', of: ({ receipt }) => receipt?.storedAt },
    receipt: { type: 'text', of: ({ receipt }) => receipt?.signature.toString('base64') },
    origin: { type: 'text', of: ({ origin }) => origin?.record.toString('base64') },
    key_tag: { type: 'text', of: ({ origin }) => origin?.keyTag?.toString('base64') },
  },
  steps: {
    trusted: `
        select input.*, peer.*, coalesce(receipt_at, date_trunc('milliseconds', statement_timestamp())) as at from input
        cross join lateral (
          select tenant_id, ${PEER_AS_RECORD} from peers where id = input.from_peer and revision = input.revision limit 1
        ) as peer
        order by rank`,
    first_arrivals: `
        insert into duplicate_keys (
          key, company_id, namespace, tenant_id, document_id, sha256, size, stored_at, receipt, origin, key_tag
        )
        select duplicate_key, company_id, key_namespace, tenant_id, id, sha256, size, at, decode(receipt, 'base64'),
          decode(origin, 'base64'), decode(key_tag, 'base64')
        from trusted where duplicate_key is not null
        on conflict do nothing returning document_id`,
    fresh: `
        select *, nextval('positions') as position from trusted
        where duplicate_key is null or id collate "C" in (select document_id from first_arrivals)`,
  },
  outputs: { stored_ids: 'array(select id from fresh)', at: "date_trunc('milliseconds', statement_timestamp())" },
};

const FROM_SENDER: DocumentPart<RoutedArrival> = {
  inputs: {
    sender_document_id: { type: 'text', of: ({ senderDocumentId }) => senderDocumentId },
    proof: { type: 'text', of: ({ proof }) => proof },
  },
  columns: { status: "'received'", sender_document_id: 'sender_document_id', proof: 'proof' },
};

const ENTER_IN_LEDGER: DocumentPart<RoutedArrival> = {
  inputs: { recovered: { type: 'boolean', of: ({ receipt }) => receipt?.isRecovered || null } },
  columns: { recovered_at: 'case when recovered then statement_timestamp() end' },
  ...addToLedger(
    'inbound',
    'select tenant_id, company_id, key_namespace, duplicate_key, sha256 from fresh where receipt is not null',
  ),
};

/** A document that is not worth reading gets its `no_invoice_reason` now. The others are read, and get theirs later. */
const KNOWN_TO_BE_NO_INVOICE: DocumentPart<RoutedArrival> = {
  inputs: {
    no_invoice_reason: { type: 'jsonb', of: (each) => (isWorthReading(each) ? null : storedReason(NOT_AN_INVOICE)) },
  },
  columns: { no_invoice_reason: 'no_invoice_reason' },
};

/**
 * Sets `reply_to` to our id of the answered document, which was sent to this partner or received from it, in an earlier
 * commit or in this one. Any other id is dropped, so that a peer cannot reply to a stranger's document.
 */
function linkReplies(sql: Queryable): DocumentPart<RoutedArrival> {
  const answered = sql`
    case when fresh.reply_to is not null then coalesce(
      (
        select id from ${documentById(sql, ownIdOf(sql, sql`fresh.reply_to`))}
        where ${haveSamePartner(sql, 'documents', 'fresh')} and status <> 'received'
      ),
      (
        select (select id from ${documentById(sql, sql`document_id`)} where ${haveSamePartner(sql, 'documents', 'fresh')})
        from duplicate_keys
        where key = fresh.reply_to and company_id = fresh.company_id and namespace = fresh.key_namespace
      ),
      (
        select id from fresh as earlier
        where duplicate_key = fresh.reply_to and peer_id = fresh.peer_id and rank < fresh.rank limit 1
      )
    ) end`;

  return { inputs: { reply_to: { type: 'text', of: ({ replyTo }) => replyTo } }, columns: { reply_to: answered } };
}

/**
 * Without a duplicate key a resend cannot be told from a new document, so both are stored. `duplicate_of` then names
 * the first document with the same bytes from the same partner.
 */
function markRepeatedBytes(sql: Queryable, batch: RoutedArrival[]): DocumentPart<RoutedArrival> {
  const firstWithBytes = new Map<string, string>();

  // The rows of one statement cannot see each other in the table.
  const firstInBatch = batch.map(({ id, route, duplicateKey, body }) => {
    if (duplicateKey) return undefined;

    const first = firstWithBytes.get(route.peerId + body.sha256);
    firstWithBytes.set(route.peerId + body.sha256, first ?? id);

    return first;
  });

  const firstCopy = sql`
    case when duplicate_key is null then coalesce((
      select id from (
        select * from documents as earlier
        where earlier.company_id = fresh.company_id and earlier.sha256 = fresh.sha256
          and earlier.status = 'received' and earlier.sender_document_id is null
        order by earlier.sha256, earlier.position offset 0
      ) as same_bytes
      where ${haveSamePartner(sql, 'same_bytes', 'fresh')} limit 1
    ), first_in_batch) end`;

  return {
    inputs: { first_in_batch: { type: 'text', of: (_, rank) => firstInBatch[rank] } },
    columns: { duplicate_of: firstCopy },
  };
}
