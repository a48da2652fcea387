import { Problem } from '../../base/problem.js';
import { isSamePartner, PEER_AS_RECORD } from '../../peers/recorded-peer.js';
import { Batcher } from '../../store/batcher.js';
import { companiesOf, lock, tenantsOf } from '../../store/locks.js';
import { inOneCommit, onlyRow } from '../../store/statements.js';
import type { Fragment, Sql, Store } from '../../store/store.js';
import { BATCH_LIMITS } from '../batching.js';
import type { QueueContext } from '../context.js';
import { discardUpload } from '../documents/bodies.js';
import { getDocument, showDocument, type Document } from '../documents/documents.js';
import { readInvoicesOf, sentWarnings } from '../documents/invoice-rows.js';
import { INVOICE_BYTES, newInvoiceRow } from '../documents/invoices.js';
import { recordStatusChanges } from '../documents/status-changes.js';
import { laneStateColumns, waitingReason, type DeliveryError, type LaneState } from '../lanes/lanes.js';
import { acceptStatement, type Submission } from './accept-statement.js';
import { claimAtOnce } from './claim-at-once.js';
import type { DocumentChannel } from '../../base/channels.js';

interface Lane extends LaneState {
  lastError: DeliveryError | null;
  peerDeviceId: string | null;
  channel: DocumentChannel | null;
  peerAddress: string | null;
  test: boolean | null;
  peerName: string | null;
  peerTaxId: string | null;
  isPeerTaxIdClaimed: boolean | null;
}

/** A remembered key's document was not stored, so nothing has confirmed that key. Look it up, and submit again. */
export class KeyUnconfirmed extends Error {}

export type Accept = (submission: Submission) => Promise<Document>;

/** Returns the function that puts a document into the outbox. It resolves after the commit. */
export function documentAcceptor(queue: QueueContext): Accept {
  const bytesOf = ({ body, findings }: Submission): number =>
    (body.chunk?.bytes.length ?? 0) + findings.invoices.length * INVOICE_BYTES;
  const limits = { ...BATCH_LIMITS, bytesOf, ownerOf: ({ route }: Submission) => route.tenantId };
  const batcher = new Batcher(limits, (submissions: Submission[]) => commit(queue, submissions));

  return async (submission) => {
    let accepted: Document | undefined;

    try {
      accepted = await batcher.submit(submission);

      if (!accepted && submission.isKeyRemembered) throw new KeyUnconfirmed();

      return accepted ?? (await earlierDocument(queue.store, submission));
    } finally {
      if (!accepted && !submission.body.chunk) discardUpload(queue.store, submission.id);
    }
  };
}

async function commit(queue: QueueContext, batch: Submission[]): Promise<(Document | undefined)[]> {
  const { sql } = queue.store;
  const routes = batch.map(({ route }) => route);
  const changes = batch.flatMap(({ statusChange }) => statusChange ?? []);
  const claim = claimAtOnce(queue, batch);

  const { accepted, lanes, claimed, changed } = await inOneCommit(sql, {
    outboxLocks: lock(sql, 'outbox', companiesOf(routes)),
    accepted: acceptStatement(sql, batch),
    lanes: sql<Lane[]>`
      select ${laneStateColumns(sql)}, ${waitingReason(sql)} as last_error, peer.*
      from lanes left join lateral (
        select ${sql.unsafe(PEER_AS_RECORD)}, name as peer_name, tax_id as peer_tax_id,
          tax_id_claimed as is_peer_tax_id_claimed
        from peers where id = lanes.id limit 1
      ) as peer on true
      where id = any(${[...new Set(routes.map(({ peerId }) => peerId))]})`,
    claimed: claim?.statement,
    eventLocks: changes.length > 0 ? lock(sql, 'events', tenantsOf(changes)) : undefined,
    changed: recordStatusChanges(sql, changes),
    ...auditStatements(sql, batch),
  });

  const { storedIds, at } = onlyRow(accepted);

  if (!claim?.handOver(claimed, at))
    queue.signals.wake([...lanes, ...changed.flatMap(({ calledLanes }) => calledLanes)]);

  const stored = new Set(storedIds);
  const lanesById = new Map(lanes.map((lane) => [lane.laneId, lane]));

  return batch.map((submission) =>
    stored.has(submission.id) ? queuedDocument(submission, at, lanesById.get(submission.route.peerId)) : undefined,
  );
}

/** By submission: the statement that writes its audit entry, if it has one and was stored. */
function auditStatements(sql: Sql, batch: Submission[]): Record<string, Fragment> {
  const statements: Record<string, Fragment> = {};

  for (const { id, audit } of batch) {
    if (audit) statements[id] = audit.statement(sql, sql`exists (select from documents where id = ${id})`);
  }

  return statements;
}

function queuedDocument(submission: Submission, createdAt: Date, lane: Lane | undefined): Document {
  return showDocument({
    id: submission.id,
    status: 'queued',
    companyId: submission.route.companyId,
    peerId: submission.route.peerId,
    peerDeviceId: lane?.peerDeviceId ?? '',
    channel: lane?.channel ?? 'zcatp2p',
    peerAddress: lane?.peerAddress ?? null,
    proof: null,
    mailId: null,
    peerName: lane?.peerName ?? null,
    contentType: submission.contentType,
    filename: submission.filename,
    size: submission.body.size,
    sha256: submission.body.sha256,
    createdAt,
    deliveredAt: null,
    expiresAt: new Date(createdAt.getTime() + submission.ttlSeconds * 1000),
    lastError: lane?.lastError ?? null,
    progress: null,
    firstId: null,
    recovered: false,
    reviewedAt: null,
    dismissedAt: null,
    sentBy: submission.sentBy.id,
    sentByName: submission.sentBy.name,
    resentAt: null,
    resendError: null,
    senderDocumentId: null,
    duplicateOf: null,
    replyTo: submission.replyTo,
    reference: submission.reference ?? null,
    bookedAt: null,
    test: lane?.test ?? false,
    invoices: readInvoicesOf(submission.findings).map((read) =>
      newInvoiceRow(read.invoice, sentWarnings(read, lane ?? { peerTaxId: null })),
    ),
    noInvoiceReason: submission.findings.reason,
    legalHold: false,
    bodyErasedAt: null,
  });
}

/** The document that a company has sent under an idempotency key, if any. */
export async function documentWithKey(
  store: Store,
  companyId: string,
  key: string | undefined,
): Promise<Document | undefined> {
  const [use] = await store.sql<{ tenantId: string; documentId: string; isHere: boolean }[]>`
    select tenant_id, document_id, coalesce(company_id = (select company_id from documents where id = document_id), false) as is_here
    from idempotency_keys where company_id = ${companyId} and key = ${key ?? null}`;

  if (!use) return undefined;
  if (use.isHere) return getDocument(store, use.tenantId, use.documentId);

  throw new Problem(
    'idempotency_conflict',
    `This Idempotency-Key was used for ${use.documentId}, before the company moved here. Ask its former firm what became of that document.`,
  );
}

/** A submission that was not stored either repeats an idempotency key or has just lost its peer. */
async function earlierDocument(store: Store, submission: Submission): Promise<Document> {
  const earlier = await repeatedDocument(store, submission);
  if (earlier) return earlier;

  throw new Problem('unknown_recipient', 'The peer or its company has just been deleted.');
}

/** The document that a submission repeats, if its key has been used. Throws if that was for another document. */
export async function repeatedDocument(
  store: Store,
  { route, body, idempotencyKey, toBuyer }: Pick<Submission, 'route' | 'body' | 'idempotencyKey' | 'toBuyer'>,
): Promise<Document | undefined> {
  const earlier = await documentWithKey(store, route.companyId, idempotencyKey);
  if (!earlier) return undefined;

  // The buyer may have become another peer since. But a test must never be taken for the real sending.
  if (earlier.sha256 === body.sha256 && ((toBuyer && !earlier.test) || isSamePartner(earlier, route))) return earlier;

  const difference = earlier.sha256 === body.sha256 ? 'another recipient' : 'other bytes';

  // After a restore, these bytes may be an invoice that the peer has, made anew by the business system.
  const advice =
    earlier.recovered || earlier.lastError?.code === 'idempotency_conflict'
      ? 'Its peer already got a document under this key before a restore, perhaps this one. Look at what it has before you use a new key.'
      : 'Use a new key for a new document.';

  throw new Problem(
    'idempotency_conflict',
    `This Idempotency-Key was used for ${earlier.id}, with ${difference}. ${advice}`,
  );
}
