import type { QueueContext } from '../queue/context.js';
import { inboxPublisher, type Published } from '../queue/inbox/publish.js';
import { readInbound, type ReadDocument } from '../queue/inbox/read-inbound.js';
import { findOverdueUnread, unreadLookup, type Unread } from '../queue/inbox/unread.js';

const INVOICES_PER_COMMIT = 1000;

/** Where the work on one peer's inbox stands. Each reception keeps its own, so that it goes on from where it was. */
export interface InboxCursor extends Unread {
  /** Whether to look for documents to read before publishing. A wrong guess costs only a round trip. */
  expectsReading: boolean;
}

/** Reads received documents and publishes them. Each peer's go in order, and never wait for another peer's. */
export class InboxReader {
  readonly #queue: QueueContext;
  readonly #publish: ReturnType<typeof inboxPublisher>;
  readonly #findUnread: ReturnType<typeof unreadLookup>;
  /** The peers that are being worked on, each with the cursor to go on from afterwards, if more has come. */
  readonly #running = new Map<string, InboxCursor | undefined>();
  readonly #stopping: AbortSignal;

  constructor(queue: QueueContext, stopping: AbortSignal) {
    this.#queue = queue;
    this.#stopping = stopping;
    this.#publish = inboxPublisher(queue);
    this.#findUnread = unreadLookup(queue.store);
  }

  wake(cursor: InboxCursor): void {
    const wasRunning = this.#running.has(cursor.peerId);
    this.#running.set(cursor.peerId, cursor);

    if (!wasRunning) void this.#run(cursor.peerId);
  }

  /** Takes up the documents that a crashed process stored and did not get to. */
  async sweep(workerId: string): Promise<void> {
    for (const overdue of await findOverdueUnread(this.#queue, workerId)) {
      if (!this.#running.has(overdue.peerId)) this.wake({ ...overdue, after: '0', expectsReading: false });
    }
  }

  async #run(peerId: string): Promise<void> {
    try {
      for (let cursor; (cursor = this.#running.get(peerId));) {
        this.#running.set(peerId, undefined);

        const hasMore = await this.#step(cursor);
        if (hasMore && !this.#stopping.aborted) this.#running.set(peerId, this.#running.get(peerId) ?? cursor);
      }
    } catch (error) {
      this.#queue.store.log.warn({ err: error, peerId }, 'Received documents are left for the sweep to publish');
    } finally {
      this.#running.delete(peerId);
    }
  }

  async #step(cursor: InboxCursor): Promise<boolean> {
    const { tenantId, peerId, expectsReading } = cursor;
    let next: Published['next'] = 'nothing';
    cursor.expectsReading = false;

    const unread = expectsReading ? await this.#findUnread(cursor) : [];
    const page = await Promise.all(unread.map((document) => readInbound(this.#queue, tenantId, document)));

    for (const read of commitsOf(page)) {
      ({ through: cursor.after, next } = await this.#publish({ tenantId, peerId, after: cursor.after, read }));
    }

    if (next === 'reading') cursor.expectsReading = true;

    return next !== 'nothing';
  }
}

/**
 * Splits a page into commits, since small files may hold very many invoices. An empty page still gives one commit,
 * which publishes the marks that need no reading.
 */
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
