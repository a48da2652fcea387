import { Batcher } from '../../store/batcher.js';
import { companiesOf, lock, tenantsOf, tryEventLocks } from '../../store/locks.js';
import { inOneCommit, onlyRow } from '../../store/statements.js';
import type { Store } from '../../store/store.js';
import { BATCH_LIMITS } from '../batching.js';
import type { QueueContext } from '../context.js';
import { discardUpload, type Body } from '../documents/bodies.js';
import { noteShortCut } from '../short-cuts.js';
import type { Arrivals, DuplicateKey, Stored } from './arrivals.js';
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

    const withEarlier = arrivals.documents.map(async ({ id, duplicateKey, body, envelope }, index) => {
      if (stored[index]) return stored[index];
      if (!body.chunk) discardUpload(store, id);
      discardWrapping(store, envelope?.wrapping);

      return duplicateKey ? findStored(store, arrivals.route.companyId, duplicateKey, body) : undefined;
    });

    return { stored: await Promise.all(withEarlier), isMarked };
  };
}

/** What a company has stored earlier under a duplicate key, if anything. */
export async function findStored(
  { sql }: Store,
  companyId: string,
  { namespace, key }: DuplicateKey,
  body: Pick<Body, 'sha256' | 'size'>,
): Promise<(Stored & { documentId: string }) | undefined> {
  const [earlier] = await sql<{ documentId: string; sha256: string; size: number; storedAt: Date }[]>`
    select document_id, sha256, size, stored_at from duplicate_keys
    where key = ${key} and company_id = ${companyId} and namespace = ${namespace}`;
  if (!earlier) return undefined;

  const isSame = earlier.sha256 === body.sha256 && earlier.size === body.size;

  return { outcome: isSame ? 'resent' : 'conflict', storedAt: earlier.storedAt, documentId: earlier.documentId };
}

async function commit(queue: QueueContext, batch: Arrivals[]): Promise<Outcome[]> {
  const { sql } = queue.store;
  const routes = batch.map(({ route }) => route);
  const arrivals = batch.flatMap(({ route, revision, documents }) =>
    documents.map((each) => ({ ...each, route, revision })),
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
  const justStored: Stored = { outcome: 'stored', storedAt: at };

  return batch.map(({ route, documents }) => ({
    stored: documents.map(({ id }) => (stored.has(id) ? justStored : undefined)),
    isMarked: markedPeerIds.includes(route.peerId),
  }));
}
