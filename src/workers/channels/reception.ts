import { noteRefusal, type usageLookup } from '../../accounts/usage.js';
import { deferred, type Deferred } from '../../base/deferred.js';
import { asError } from '../../base/errors.js';
import { derivedId, newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import { printable } from '../../base/text.js';
import { CHUNK_BYTES, discardUpload, smallBody, stageBody, type Body } from '../../queue/documents/bodies.js';
import { isWorthReading, uploadOf, type Arrival, type Stored } from '../../queue/inbox/arrivals.js';
import { findStored, type arrivalStorer } from '../../queue/inbox/receive.js';
import type { Store } from '../../store/store.js';
import type { InboxCursor, InboxReader } from '../inbox-reader.js';
import type { WorkerMetrics } from '../metrics.js';
import { InboxRefusal, type IncomingDocument, type Source } from './incoming.js';
import { resumeOffsetOf, stageResumable, type Resumable } from './resuming.js';

const DOCUMENTS_PER_COMMIT = 256;

/** The commits of receiving. All of a worker's receptions share these functions, so that their commits are batched. */
export interface ReceptionSteps {
  store: Store;
  maxDocumentBytes: number;
  metrics: WorkerMetrics;
  storeArrivals: ReturnType<typeof arrivalStorer>;
  reader: InboxReader;
  usageOf: ReturnType<typeof usageLookup>;
}

interface Entry {
  /** A promise while a large body is arriving. It gives `Stored` for a resend, which needs no storing. */
  content: Arrival | Promise<Arrival | Stored>;
  answer: Deferred<Stored>;
}

/**
 * Stores one source's documents in the order they came, one commit at a time. After a temporary failure it stores no
 * more: the sender will try the failed document again, and no later document may overtake it.
 */
export class Reception {
  readonly #steps: ReceptionSteps;
  readonly #source: Source;
  readonly #waiting: Entry[] = [];
  readonly #cursor: InboxCursor;
  #failure: Error | undefined;
  #storing = false;

  constructor(steps: ReceptionSteps, source: Source) {
    this.#steps = steps;
    this.#source = source;
    this.#cursor = { ...source.route, after: '0', expectsReading: false };
  }

  /**
   * Resolves only after the commit, so the channel may then confirm the document. A resend gets the time of the first
   * copy. Rejects with an `InboxRefusal`, or with the error of the database or the body.
   */
  async receive(document: IncomingDocument): Promise<Stored> {
    if (this.#failure) throw this.#failure;

    const answer = deferred<Stored>();
    this.#waiting.push({ content: this.#contentOf(document), answer });
    if (!this.#storing) void this.#storeWaiting();

    const stored = await answer.promise;
    if (stored.outcome !== 'conflict') return stored;

    throw stored.firstKey === undefined
      ? new InboxRefusal('key_conflict', 'Other bytes were received under this document id.')
      : new InboxRefusal('key_tag_conflict', `Other bytes were received under the same key, as ${stored.firstKey}.`);
  }

  /** How much of a large document has come in earlier tries, and need not come again. */
  offsetFor(document: Resumable): Promise<number> {
    return resumeOffsetOf(this.#steps.store, this.#source, document);
  }

  #contentOf(document: IncomingDocument): Entry['content'] {
    const { duplicateKey, senderDocumentId, replyTo, proof, envelope, origin, body, size, sha256 } = document;
    const facts = {
      id: newId('doc'),
      duplicateKey,
      senderDocumentId: duplicateKey && senderDocumentId,
      contentType: printable(document.contentType) || 'application/octet-stream',
      filename: printable(document.filename ?? '', LIMITS.filenameLength) || null,
      replyTo,
      proof,
      envelope,
      origin,
    };

    if (Buffer.isBuffer(body) && size <= Math.min(CHUNK_BYTES, this.#steps.maxDocumentBytes)) {
      return this.#withReceipt(document, { body: smallBody(body, sha256, document.packed), ...facts });
    }

    const staged = this.#stage(document, facts);

    // `staged` may fail before its turn to be awaited comes, and that must not count as an unhandled rejection.
    staged.catch(() => undefined);

    return staged;
  }

  async #stage(document: IncomingDocument, facts: Omit<Arrival, 'body'>): Promise<Arrival | Stored> {
    const { duplicateKey, size, sha256, origin } = document;
    const { store, maxDocumentBytes } = this.#steps;
    const { companyId } = this.#source.route;

    // Before the size is checked: a stored document keeps its receipt, even if the limit has been lowered since.
    const known =
      duplicateKey && sha256 && (await findStored(store, companyId, duplicateKey, { size, sha256 }, origin?.keyTag));
    if (known) return known;

    if (size > maxDocumentBytes) {
      throw new InboxRefusal('too_large', `The document has ${size} bytes; the receiver takes ${maxDocumentBytes}.`);
    }

    return this.#withReceipt(document, { ...facts, body: await this.#stageBody(document, facts.id) });
  }

  async #stageBody(document: IncomingDocument, documentId: string): Promise<Body> {
    const { store } = this.#steps;
    const { duplicateKey, size, sha256, offset } = document;
    const body = Buffer.isBuffer(document.body) ? [document.body] : document.body;

    const requireRoom = async (bytes: number): Promise<void> => {
      if ((await this.#countFitting([bytes])) === 0) throw await this.#overQuota(size);
    };

    if (duplicateKey && sha256 && offset !== undefined && (size > CHUNK_BYTES || offset > 0)) {
      return stageResumable(store, this.#source, { duplicateKey, sha256, size, offset, body }, requireRoom);
    }

    await requireRoom(size);

    return stageBody(store, { tenantId: this.#source.route.tenantId, documentId }, body);
  }

  /** The document's id follows from its receipt, so one that is lost and comes back with that receipt has its first id. */
  #withReceipt({ issueReceipt, duplicateKey }: IncomingDocument, arrival: Arrival): Arrival {
    if (!issueReceipt || !duplicateKey) return arrival;

    const receipt = issueReceipt(this.#steps.store.now());
    const facts = [this.#source.route.companyId, duplicateKey.namespace, duplicateKey.key, arrival.body.sha256];

    arrival.body.uploadId = uploadOf(arrival);

    return Object.assign(arrival, { receipt, id: derivedId('doc', receipt.storedAt, facts) });
  }

  /** The documents, from the first on, that the tenant's quota allows. A resend is not stored again, and needs no room. */
  async #withinQuota(documents: Arrival[]): Promise<Arrival[]> {
    if ((await this.#countFitting(documents.map(({ body }) => roomFor(body)))) === documents.length) return documents;

    const sizes: number[] = [];

    for (const { duplicateKey, body, origin } of documents) {
      const known =
        duplicateKey &&
        (await findStored(this.#steps.store, this.#source.route.companyId, duplicateKey, body, origin?.keyTag));

      sizes.push(known ? 0 : roomFor(body));
    }

    return documents.slice(0, await this.#countFitting(sizes));
  }

  async #overQuota(size: number): Promise<InboxRefusal> {
    await noteRefusal(this.#steps.store, this.#source.route.tenantId, size);

    return new InboxRefusal('over_quota', 'The receiver has reached its storage quota.');
  }

  /** How many documents of these sizes, from the first on, the tenant's quota has room for. */
  async #countFitting(sizes: number[]): Promise<number> {
    const { maxStorageBytes, route } = this.#source;
    if (maxStorageBytes === null) return sizes.length;

    let room = Math.max(0, maxStorageBytes - (await this.#steps.usageOf(route.tenantId)).storageBytes);

    return sizes.filter((size) => (room -= size) >= 0).length;
  }

  async #storeWaiting(): Promise<void> {
    this.#storing = true;

    // One read from a socket can bring many documents. This lets all of them join the first commit.
    await new Promise((resolve) => process.nextTick(resolve));

    while (this.#waiting.length > 0) {
      // A large document is committed alone, so that the small ones before it do not wait for its body.
      const firstLarge = this.#waiting.findIndex(({ content }) => content instanceof Promise);
      const count = firstLarge === -1 ? DOCUMENTS_PER_COMMIT : Math.min(firstLarge || 1, DOCUMENTS_PER_COMMIT);
      const entries = this.#waiting.splice(0, count);

      try {
        await this.#store(entries);
      } catch (error) {
        for (const { answer } of entries) answer.reject(error);

        const isAboutOne = error instanceof InboxRefusal ? error.permanent : this.#source.isAboutOneDocument?.(error);
        if (!isAboutOne) this.#failure ??= asError(error);
      }
    }

    this.#storing = false;
  }

  async #store(entries: Entry[]): Promise<void> {
    const { route, revision } = this.#source;
    const documents: Arrival[] = [];

    for (const { content, answer } of entries) {
      const ready = content instanceof Promise ? await content : content;

      // Only a large document can be known as a resend by now, and it is the only entry.
      if ('outcome' in ready) {
        answer.resolve(ready);
        return;
      }

      documents.push(ready);
    }

    try {
      if (this.#failure) throw this.#failure;

      const fitting = await this.#withinQuota(documents);
      const { stored: outcomes, isMarked } = await this.#steps.storeArrivals({ route, revision, documents: fitting });

      this.#steps.metrics.received.inc(outcomes.filter((stored) => stored?.outcome === 'stored').length);
      this.#cursor.expectsReading ||= fitting.some(isWorthReading);
      if (isMarked) this.#steps.reader.wake(this.#cursor);

      for (const [index, stored] of outcomes.entries()) {
        if (!stored) throw new InboxRefusal('peer_changed', "The receiver's settings for this peer have changed.");

        entries[index]?.answer.resolve(stored);
      }

      const refused = documents[fitting.length];
      if (refused) throw await this.#overQuota(refused.body.size);
    } catch (error) {
      for (const document of documents) {
        const upload = uploadOf(document);
        if (upload !== undefined && !document.body.wasPartial) discardUpload(this.#steps.store, upload);
      }

      throw error;
    }
  }
}

function roomFor({ size, wasPartial }: Body): number {
  return wasPartial ? 0 : size;
}
