import type { Queue } from '../queue/context.js';
import { MarksAtHand, type FreshMarks } from '../queue/inbox/fresh-marks.js';
import { inboxAnnouncer, type Announced, type ReadDocument } from '../queue/inbox/publish.js';
import { readInbound } from '../queue/inbox/read-content.js';
import { findOverdueUnread, unreadLookup, type Unread } from '../queue/inbox/unread.js';

const INVOICES_PER_COMMIT = 1000;

/** Where the work on one peer's inbox stands. A session keeps its own, so that it goes on from where it was. */
export interface Bookmark extends Unread {
  /** Whether to look for documents to read first. It only saves a round trip. */
  expectsReading: boolean;
}

/** Reads stored documents and raises their events: each peer's in order, and no peer's waiting for another's. */
export class Announcing {
  readonly #queue: Queue;
  readonly #announce: ReturnType<typeof inboxAnnouncer>;
  readonly #findUnread: ReturnType<typeof unreadLookup>;
  /** The peers that are being worked on, each with the bookmark to go on from afterwards, if more has come. */
  readonly #running = new Map<string, Bookmark | undefined>();
  readonly #atHand = new MarksAtHand();
  readonly #stopping: AbortSignal;

  constructor(queue: Queue, stopping: AbortSignal) {
    this.#queue = queue;
    this.#stopping = stopping;
    this.#announce = inboxAnnouncer(queue);
    this.#findUnread = unreadLookup(queue.store);
  }

  wake(bookmark: Bookmark, marks?: FreshMarks): void {
    if (marks) this.#atHand.add(bookmark.peerId, marks);

    const wasRunning = this.#running.has(bookmark.peerId);
    this.#running.set(bookmark.peerId, bookmark);

    if (!wasRunning) void this.#run(bookmark.peerId);
  }

  /** Takes up the documents that a crashed process stored and did not get to. */
  async sweep(workerId: string): Promise<void> {
    for (const overdue of await findOverdueUnread(this.#queue.store, workerId)) {
      if (!this.#running.has(overdue.peerId)) this.wake({ ...overdue, after: '0', expectsReading: false });
    }
  }

  async #run(peerId: string): Promise<void> {
    try {
      for (let bookmark; (bookmark = this.#running.get(peerId));) {
        this.#running.set(peerId, undefined);

        const hasMore = await this.#step(bookmark);
        if (hasMore && !this.#stopping.aborted) this.#running.set(peerId, this.#running.get(peerId) ?? bookmark);
      }
    } catch (error) {
      this.#queue.store.log.warn({ err: error, peerId }, 'Received documents are left for the sweep to announce');
    } finally {
      this.#running.delete(peerId);
      this.#atHand.forget(peerId);
    }
  }

  async #step(bookmark: Bookmark): Promise<boolean> {
    const { tenantId, peerId, expectsReading } = bookmark;
    let next: Announced['next'] = 'nothing';
    bookmark.expectsReading = false;

    const atHand = this.#atHand.take(peerId, bookmark.after);
    const unread = atHand.length === 0 && expectsReading ? await this.#findUnread(bookmark) : atHand;
    const page = await Promise.all(unread.map((document) => readInbound(this.#queue, tenantId, document)));

    for (const read of commitsOf(page)) {
      ({ through: bookmark.after, next } = await this.#announce({ tenantId, peerId, after: bookmark.after, read }));
    }

    if (next === 'reading') bookmark.expectsReading = true;

    return next !== 'nothing';
  }
}

/** A page of small files may hold very many invoices. There is always one commit, if only for what needs no reading. */
function* commitsOf(page: ReadDocument[]): Generator<ReadDocument[]> {
  let commit: ReadDocument[] = [];
  let invoices = 0;

  for (const read of page) {
    if (invoices >= INVOICES_PER_COMMIT) {
      yield commit;
      [commit, invoices] = [[], 0];
    }

    commit.push(read);
    invoices += read.findings.invoices.length;
  }

  yield commit;
}
