import { Problem } from '../../base/problem.js';
import type { Route } from '../../peers/routing.js';
import { Batcher } from '../../store/batcher.js';
import { lock } from '../../store/locks.js';
import { records } from '../../store/records.js';
import type { Store } from '../../store/store.js';
import { BATCH_LIMITS, type QueueContext } from '../context.js';
import { discardUpload, PackedBodies, type Body } from '../documents/bodies.js';
import { getDocument, showDocument, type Document } from '../documents/documents.js';
import { storedReason, storeInvoices, type Findings } from '../documents/invoice-rows.js';
import { INVOICE_BYTES } from '../documents/invoices.js';
import { searchTermsOf, storeSearchTerms } from '../documents/search-rows.js';
import { recordStatusChanges, type StatusChange } from '../documents/status-changes.js';
import { tally } from '../documents/tallies.js';
import { waitingReason, laneStateColumns, type DeliveryError, type LaneState } from '../lanes/lanes.js';
import { claimAtOnce } from './claim-at-once.js';

export interface Submission {
  id: string;
  route: Route;
  /** The request named no recipient, so a repeat is the same request whichever peer has the buyer's tax id now. */
  toBuyer?: boolean;
  contentType: string;
  filename: string | null;
  ttlSeconds: number;
  idempotencyKey: string | undefined;
  replyTo: string | null;
  body: Body;
  findings: Findings;
  /** What it tells the peer, if it is a status document. That is recorded here in the same commit. */
  statusChange?: StatusChange;
}

interface Lane extends LaneState {
  lastError: DeliveryError | null;
  peerName: string | null;
}

export type Accept = (submission: Submission) => Promise<Document>;

/** Returns the function that puts a document into the outbox. It resolves after the commit. */
export function documentAcceptor(queue: QueueContext): Accept {
  const bytesOf = ({ body, findings }: Submission): number =>
    (body.chunk?.bytes.length ?? 0) + findings.invoices.length * INVOICE_BYTES;
  const limits = { ...BATCH_LIMITS, bytesOf };
  const batcher = new Batcher(limits, (submissions: Submission[]) => commit(queue, submissions));

  return async (submission) => {
    let accepted: Document | undefined;

    try {
      accepted = await batcher.submit(submission);

      return accepted ?? (await earlierDocument(queue.store, submission));
    } finally {
      if (!accepted && !submission.body.chunk) discardUpload(queue.store, submission.id);
    }
  };
}

async function commit(queue: QueueContext, submissions: Submission[]): Promise<(Document | undefined)[]> {
  const { sql } = queue.store;
  const bodies = new PackedBodies();

  const input = submissions.map((submission, rank) => {
    const { id, route, body, contentType, filename, ttlSeconds, idempotencyKey, replyTo, findings } = submission;
    const [compressed, start, length] = bodies.add(body);
    const terms = searchTermsOf(filename, findings.invoices);

    return {
      rank,
      id,
      tenant_id: route.tenantId,
      company_id: route.companyId,
      peer_id: route.peerId,
      content_type: contentType,
      filename,
      search_text: terms?.text,
      search_parties: terms?.parties,
      reply_to: replyTo,
      no_invoice_reason: storedReason(findings.reason),
      size: body.size,
      sha256: body.sha256,
      ttl_seconds: ttlSeconds,
      idempotency_key: idempotencyKey,
      compressed,
      body_start: start,
      body_length: length,
    };
  });

  const invoices = submissions.map(({ id, findings }) => ({ id, invoices: findings.invoices }));
  const hasParties = input.some((each) => each.search_parties);
  const changes = submissions.flatMap(({ statusChange }) => statusChange ?? []);

  const [only, second] = submissions;
  const claim = only && !second ? claimAtOnce(queue, only) : undefined;

  const [, [{ ranks, at }], lanes, claimed = [], called = []] = await sql.batch([
    lock(
      sql,
      'outbox',
      submissions.map(({ route }) => route.companyId),
    ),
    sql<[{ ranks: number[]; at: Date }]>`
      with routed as (
        select input.*, peer.device_id, date_trunc('milliseconds', statement_timestamp()) as at
        from ${records(sql, input)} as input (
          rank int, id text, tenant_id text, company_id text, peer_id text, content_type text, filename text,
          search_text text, search_parties text[], size int, sha256 text, ttl_seconds int, idempotency_key text,
          reply_to text, no_invoice_reason jsonb, compressed boolean, body_start int, body_length int
        )
        cross join lateral (select device_id from peers where id = input.peer_id limit 1) as peer
        cross join lateral (select from companies where id = input.company_id and retired_at is null limit 1) as active
        order by rank
      ),
      first_uses as (
        insert into idempotency_keys (company_id, key, tenant_id, document_id)
        select company_id, idempotency_key, tenant_id, id from routed where idempotency_key is not null
        on conflict do nothing returning document_id
      ),
      fresh as (
        select *, nextval('positions') as position, at + make_interval(secs => ttl_seconds) as expires_at
        from routed where idempotency_key is null or id collate "C" in (select document_id from first_uses)
      ),
      stored as (
        insert into documents (
          id, tenant_id, company_id, peer_id, peer_device_id, position, lane_position, status, content_type, filename,
          size, sha256, created_at, ttl_seconds, expires_at, reply_to, no_invoice_reason
        )
        select id, tenant_id, company_id, peer_id, device_id, position, position, 'queued', content_type, filename,
          size, sha256, at, ttl_seconds, expires_at, reply_to, no_invoice_reason
        from fresh
      ),
      queued as (
        insert into outbox (lane_id, position, tenant_id, document_id, size, expires_at)
        select peer_id, position, tenant_id, id, size, expires_at from fresh
      ),
      ${tally(sql, 'fresh', { queued: '1', bytes: 'size', sent: '1' })},
      ${storeInvoices(sql, 'fresh', 'outbound', invoices)}
      ${storeSearchTerms(sql, sql`select id, tenant_id, position, search_text, search_parties from fresh`, hasParties)}
      ${bodies.storeFresh(sql)}
      select coalesce(array_agg(rank), '{}') as ranks, min(at) as at from fresh`,
    sql<Lane[]>`
      select ${laneStateColumns(sql)}, ${waitingReason(sql)} as last_error,
        (select name from peers where id = lanes.id) as peer_name from lanes
      where id = any(${[...new Set(submissions.map(({ route }) => route.peerId))]})`,
    ...(claim ? ([claim.statement] as const) : recordStatusChanges(sql, changes)),
  ]);

  if (!claim?.handOver(claimed)) queue.signals.wake([...lanes, ...called]);

  const stored = new Set(ranks);
  const lanesById = new Map(lanes.map((lane) => [lane.laneId, lane]));

  return submissions.map((submission, rank) =>
    stored.has(rank) ? queuedDocument(submission, at, lanesById.get(submission.route.peerId)) : undefined,
  );
}

function queuedDocument(submission: Submission, createdAt: Date, lane: Lane | undefined): Document {
  return showDocument({
    id: submission.id,
    status: 'queued',
    companyId: submission.route.companyId,
    peerId: submission.route.peerId,
    peerDeviceId: submission.route.peerDeviceId,
    peerName: lane?.peerName ?? null,
    contentType: submission.contentType,
    filename: submission.filename,
    size: submission.body.size,
    sha256: submission.body.sha256,
    createdAt,
    deliveredAt: null,
    expiresAt: new Date(createdAt.getTime() + submission.ttlSeconds * 1000),
    lastError: lane?.lastError ?? null,
    senderDocumentId: null,
    duplicateOf: null,
    replyTo: submission.replyTo,
    invoices: submission.findings.invoices.map((facts) => [facts, 'pending', null, null, null, null]),
    noInvoiceReason: submission.findings.reason,
    legalHold: false,
    bodyErasedAt: null,
  });
}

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
async function earlierDocument(store: Store, { route, body, idempotencyKey, toBuyer }: Submission): Promise<Document> {
  const earlier = await documentWithKey(store, route.companyId, idempotencyKey);
  if (!earlier) throw new Problem('unknown_recipient', 'The peer or its company has just been deleted.');
  if (earlier.sha256 === body.sha256 && (toBuyer || earlier.peerDeviceId === route.peerDeviceId)) return earlier;

  const difference = earlier.sha256 === body.sha256 ? 'another recipient' : 'other bytes';

  throw new Problem(
    'idempotency_conflict',
    `This Idempotency-Key was used for ${earlier.id}, with ${difference}. Use a new key for a new document.`,
  );
}
