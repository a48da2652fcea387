import { usageLookup } from '../../accounts/usage.js';
import { deferred, type Deferred } from '../../base/deferred.js';
import { asError } from '../../base/errors.js';
import { newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import { printable } from '../../base/text.js';
import { RefusalError } from '../../p2p/errors.js';
import type { IncomingMessage } from '../../p2p/session/types.js';
import type { QueueContext } from '../../queue/context.js';
import { CHUNK_BYTES, discardUpload, smallBody, stageBody } from '../../queue/documents/bodies.js';
import { isWorthReading, type Arrival, type Stored } from '../../queue/inbox/arrivals.js';
import { arrivalStorer, findStored } from '../../queue/inbox/receive.js';
import type { Store } from '../../store/store.js';
import type { InboxReader, InboxCursor } from '../inbox-reader.js';
import type { WorkerMetrics } from '../metrics.js';
import type { SessionSetup } from './zcatp2p/session-setup.js';

const DOCUMENTS_PER_COMMIT = 256;

/** The steps of receiving, shared by all of a worker's sessions so that they share commits. */
export interface Inbox {
  store: Store;
  maxDocumentBytes: number;
  metrics: WorkerMetrics;
  storeArrivals: ReturnType<typeof arrivalStorer>;
  inboxReader: InboxReader;
  usageOf: ReturnType<typeof usageLookup>;
}

export function openInbox(
  queue: QueueContext,
  inboxReader: InboxReader,
  maxDocumentBytes: number,
  metrics: WorkerMetrics,
): Inbox {
  const { store } = queue;

  return {
    store,
    maxDocumentBytes,
    metrics,
    storeArrivals: arrivalStorer(queue),
    inboxReader,
    usageOf: usageLookup(store),
  };
}

interface Entry {
  /** A promise while a large body is arriving; it gives `Stored` when there is nothing to store. */
  content: Arrival | Promise<Arrival | Stored>;
  answer: Deferred<Stored>;
}

/** Stores one session's documents in the order they came, one commit at a time, and none after one that failed. */
export class Reception {
  readonly #inbox: Inbox;
  readonly #setup: SessionSetup;
  readonly #waiting: Entry[] = [];
  readonly #cursor: InboxCursor;
  #failure: Error | undefined;
  #storing = false;

  constructor(inbox: Inbox, setup: SessionSetup) {
    this.#inbox = inbox;
    this.#setup = setup;
    this.#cursor = { ...setup.route, after: '0', expectsReading: false };
  }

  /** Resolves, and so acknowledges, only after the commit. */
  async receive(message: IncomingMessage): Promise<Stored> {
    if (this.#failure) throw this.#failure;

    const answer = deferred<Stored>();
    this.#waiting.push({ content: this.#contentOf(message), answer });
    if (!this.#storing) void this.#storeWaiting();

    const stored = await answer.promise;
    if (stored.outcome !== 'conflict') return stored;

    throw new RefusalError('id_conflict', 'Other bytes were received under this document id.');
  }

  #contentOf(message: IncomingMessage): Entry['content'] {
    const { body, document, size } = message;
    const facts = {
      id: newId('doc'),
      senderDocumentId: document?.id ?? null,
      contentType: printable(message.contentType) || 'application/octet-stream',
      filename: printable(document?.filename ?? '', LIMITS.filenameLength) || null,
      replyTo: document?.replyTo ?? null,
    };

    if (Buffer.isBuffer(body) && size <= Math.min(CHUNK_BYTES, this.#inbox.maxDocumentBytes)) {
      return { ...facts, body: smallBody(body, document?.sha256) };
    }

    const staged = this.#stage(message, facts);

    // It is awaited when its turn comes, which may be after it has failed.
    staged.catch(() => undefined);

    return staged;
  }

  async #stage({ body, document, size }: IncomingMessage, facts: Omit<Arrival, 'body'>): Promise<Arrival | Stored> {
    const { store, maxDocumentBytes } = this.#inbox;
    const { route } = this.#setup;

    // Before the limit: what is stored already keeps its receipt, even if the limit has been lowered since.
    const known = document && (await findStored(store, route, document.id, { size, sha256: document.sha256 }));
    if (known) return known;

    if (size > maxDocumentBytes) {
      throw new RefusalError('too_large', `The document has ${size} bytes; the receiver takes ${maxDocumentBytes}.`);
    }

    if ((await this.#countFitting([size])) === 0) throw overQuota();

    const ref = { tenantId: route.tenantId, documentId: facts.id };

    return { ...facts, body: await stageBody(store, ref, Buffer.isBuffer(body) ? [body] : body) };
  }

  /** How many of these, from the first on, the tenant's quota has room for. */
  async #countFitting(sizes: number[]): Promise<number> {
    const { tenant, route } = this.#setup;
    if (tenant.maxStorageBytes === null) return sizes.length;

    let room = tenant.maxStorageBytes - (await this.#inbox.usageOf(route.tenantId)).storageBytes;

    return sizes.filter((size) => (room -= size) >= 0).length;
  }

  async #storeWaiting(): Promise<void> {
    this.#storing = true;

    // The session hands over all that one read brought before this goes on.
    await new Promise((resolve) => process.nextTick(resolve));

    while (this.#waiting.length > 0) {
      const firstLarge = this.#waiting.findIndex(({ content }) => content instanceof Promise);
      const count = firstLarge === -1 ? DOCUMENTS_PER_COMMIT : Math.min(firstLarge || 1, DOCUMENTS_PER_COMMIT);
      const entries = this.#waiting.splice(0, count);

      try {
        await this.#store(entries);
      } catch (error) {
        for (const { answer } of entries) answer.reject(error);

        if (!(error instanceof RefusalError && error.permanent && !error.fromPeer)) this.#failure ??= asError(error);
      }
    }

    this.#storing = false;
  }

  async #store(entries: Entry[]): Promise<void> {
    const { peer, route } = this.#setup;
    const documents: Arrival[] = [];

    for (const { content, answer } of entries) {
      const ready = content instanceof Promise ? await content : content;

      // Only a large entry can be known already, and it is alone.
      if ('outcome' in ready) {
        answer.resolve(ready);
        return;
      }

      documents.push(ready);
    }

    try {
      if (this.#failure) throw this.#failure;

      const fitting = documents.slice(0, await this.#countFitting(documents.map(({ body }) => body.size)));
      const arrivals = { route, revision: peer.revision, documents: fitting };
      const { stored: outcomes, marks } = await this.#inbox.storeArrivals(arrivals);
      this.#inbox.metrics.received.inc(outcomes.filter((stored) => stored?.outcome === 'stored').length);
      this.#cursor.expectsReading ||= fitting.some(isWorthReading);
      if (marks) this.#inbox.inboxReader.wake(this.#cursor, marks);

      for (const [index, stored] of outcomes.entries()) {
        if (!stored) throw new RefusalError('unavailable', "The receiver's settings for this peer have changed.");

        entries[index]?.answer.resolve(stored);
      }

      if (fitting.length < documents.length) throw overQuota();
    } catch (error) {
      for (const { id, body } of documents) if (!body.chunk) discardUpload(this.#inbox.store, id);
      throw error;
    }
  }
}

/** Temporary, so the documents stay queued at the sender. */
function overQuota(): RefusalError {
  return new RefusalError('unavailable', 'The receiver has reached its storage quota.');
}
