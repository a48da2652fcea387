import { Batcher } from '../../store/batcher.js';
import { companiesOf, lock, tenantsOf, tryEventLocks } from '../../store/locks.js';
import { inOneCommit, onlyRow } from '../../store/statements.js';
import type { Store } from '../../store/store.js';
import { BATCH_LIMITS } from '../batching.js';
import type { QueueContext } from '../context.js';
import { discardUpload, type Body } from '../documents/bodies.js';
import { noteShortCut } from '../short-cuts.js';
import { uploadOf, type Arrivals, type DuplicateKey, type Stored } from './arrivals.js';
import { mayPublishAtOnce } from './mark-or-publish.js';
import { receiveStatement } from './receive-statement.js';
import { discardWrapping } from '../documents/envelopes.js';

const SOURCES_PER_STATEMENT = 128;

export interface Outcome {
  /** An entry for each document, which is undefined if the peer has been deleted or changed meanwhile. */
  stored: (Stored | undefined)[];
  /** Some of the peer's documents got a mark, so the inbox reader has work. */
  isMarked: boolean;
}

/** Returns the function that stores inbound documents. It resolves after the commit. */
export function arrivalStorer(queue: QueueContext): (arrivals: Arrivals) => Promise<Outcome> {
  const { store } = queue;
  const limits = {
    maxItems: SOURCES_PER_STATEMENT,
    maxBytes: BATCH_LIMITS.maxBytes,
    bytesOf: ({ documents }: Arrivals) => documents.reduce((sum, { body }) => sum + (body.chunk?.bytes.length ?? 0), 0),
    ownerOf: ({ route }: Arrivals) => route.tenantId,
  };
  const batcher = new Batcher(limits, (batch) => commit(queue, batch));

  return async (arrivals) => {
    const { stored, isMarked } = await batcher.submit(arrivals);
    if (stored.every(Boolean)) return { stored, isMarked };

    const withEarlier = arrivals.documents.map(async (arrival, index) => {
      if (stored[index]) return stored[index];

      const { duplicateKey, body, envelope, origin } = arrival;
      const upload = uploadOf(arrival);
      if (upload !== undefined) discardUpload(store, upload);
      discardWrapping(store, envelope?.wrapping);

      return duplicateKey ? findStored(store, arrivals.route.companyId, duplicateKey, body, origin?.keyTag) : undefined;
    });

    return { stored: await Promise.all(withEarlier), isMarked };
  };
}

interface KeyRow extends Pick<Body, 'sha256' | 'size'> {
  key: string;
  documentId: string;
  storedAt: Date;
  receipt: Buffer | null;
}

/** What a company has stored earlier under a duplicate key or, failing that, under the sender's `keyTag`. */
export async function findStored(
  { sql }: Store,
  companyId: string,
  { namespace, key }: DuplicateKey,
  body: Pick<Body, 'sha256' | 'size'>,
  keyTag?: Buffer,
): Promise<(Stored & { documentId: string }) | undefined> {
  const keys = sql`
    select key, document_id, sha256, size, stored_at, receipt from duplicate_keys
    where company_id = ${companyId} and namespace = ${namespace}`;

  const [earlier] = await sql<
    KeyRow[]
  >`${keys} and key = ${key} union all ${keys} and key_tag = ${keyTag ?? null} limit 1`;
  if (!earlier) return undefined;

  return {
    outcome: earlier.sha256 === body.sha256 && earlier.size === body.size ? 'resent' : 'conflict',
    storedAt: earlier.storedAt,
    documentId: earlier.documentId,
    signature: earlier.receipt ?? undefined,
    firstKey: earlier.key === key ? undefined : earlier.key,
  };
}

/** Keeps a receipt that was signed after its document was stored, unless one is kept already. Returns the one that is. */
export async function keepReceipt(
  { sql }: Store,
  companyId: string,
  { namespace, key }: DuplicateKey,
  signature: Buffer,
): Promise<Buffer> {
  const [kept] = await sql<{ receipt: Buffer }[]>`
    update duplicate_keys set receipt = coalesce(receipt, ${signature})
    where key = ${key} and company_id = ${companyId} and namespace = ${namespace} returning receipt`;

  return kept?.receipt ?? signature;
}

async function commit(queue: QueueContext, batch: Arrivals[]): Promise<Outcome[]> {
  const { sql } = queue.store;
  const routes = batch.map(({ route }) => route);
  const ids = new Set<string>();

  // Two copies of a document may have been given the same id. The second is then answered like any resend.
  const arrivals = batch.flatMap(({ route, revision, documents }) =>
    documents.filter(({ id }) => !ids.has(id) && ids.add(id)).map((each) => ({ route, revision, ...each })),
  );

  const { received } = await inOneCommit(sql, {
    inboxLocks: lock(sql, 'inbox', companiesOf(routes)),
    eventLocks: mayPublishAtOnce(arrivals) ? tryEventLocks(sql, tenantsOf(routes)) : undefined,
    received: receiveStatement(sql, arrivals),
  });
  const { storedIds, at, markedPeerIds, calledLanes = [] } = onlyRow(received);

  queue.signals.wake(calledLanes);
  if (markedPeerIds.length < storedIds.length) noteShortCut('publish at once');

  const stored = new Set(storedIds);

  return batch.map(({ route, documents }) => ({
    stored: documents.map(({ id, receipt }) =>
      stored.delete(id)
        ? { outcome: 'stored', storedAt: receipt?.storedAt ?? at, signature: receipt?.signature }
        : undefined,
    ),
    isMarked: markedPeerIds.includes(route.peerId),
  }));
}
