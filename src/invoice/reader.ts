import { FairQueue } from '../base/fair-queue.js';
import type { Reading } from './invoice.js';
import { DEFAULT_READER_LIMITS, DOCUMENT_LIMITS, type ReaderLimits } from './limits.js';
import { Pacer } from './pacer.js';
import { ProcessPool } from './process-pool.js';
import { senderOf, type ReadRequest } from './read-request.js';
import { containerOf } from './sniff.js';
import { notAnInvoice, tooLarge } from './unreadable.js';
import { hasMoreNodes } from './xml/count-nodes.js';

/** Reads the invoices in documents without holding up the event loop, in bounded memory, and fairly among owners. */
export class InvoiceReader {
  readonly #limits: ReaderLimits;
  readonly #smallTurns: FairQueue;
  readonly #pacer: Pacer;
  readonly #pool: ProcessPool;
  #xmlReader: Promise<{ readXml: (bytes: Buffer) => Reading }> | undefined;
  #parkedDocuments = 0;

  constructor(limits: Partial<ReaderLimits> = {}) {
    this.#limits = { ...DEFAULT_READER_LIMITS, ...limits };
    this.#smallTurns = new FairQueue(this.#limits.smallReads, this.#limits.smallReadsPerOwner);
    this.#pacer = new Pacer(this.#limits.sliceMs);
    this.#pool = new ProcessPool(this.#limits);
  }

  /** Whatever the content, the result is a `Reading`. Rejects only when `load` does, or after `close`. */
  async read(request: ReadRequest): Promise<Reading> {
    const { owner, size, load } = request;
    this.#pool.checkOpen();

    if (size > DOCUMENT_LIMITS.bytes) return tooLarge();
    if (size > this.#limits.smallBytes) return this.#pool.read(request);

    const outcome = await this.#smallTurns.run(senderOf(owner), () => this.#readSmall(load));
    if (!Buffer.isBuffer(outcome)) return outcome;
    if (this.#parkedDocuments >= this.#limits.parkedDocuments) return this.#pool.read(request);

    this.#parkedDocuments += 1;

    try {
      return await this.#pool.read({ owner, size, load: () => Promise.resolve(outcome) });
    } finally {
      this.#parkedDocuments -= 1;
    }
  }

  /** Ends the processes. Reads that have not finished reject, so that none is recorded as unreadable. */
  close(): Promise<void> {
    return this.#pool.close();
  }

  /** Reads a small XML document on this thread. Returns the bytes instead if they need a child process. */
  async #readSmall(load: ReadRequest['load']): Promise<Reading | Buffer> {
    this.#pool.checkOpen();

    const bytes = await load();
    if (bytes.length > this.#limits.smallBytes) return bytes;

    const container = containerOf(bytes);
    if (container === null) return notAnInvoice();
    if (container === 'pdf') return bytes;

    // Imported on first use, so that a gateway that never sees an invoice does not pay for the parser's memory.
    const { readXml } = await (this.#xmlReader ??= import('./xml/read-xml.js'));

    return this.#pacer.run(() => {
      this.#pool.checkOpen();

      return hasMoreNodes(bytes, this.#limits.smallNodes) ? bytes : readXml(bytes);
    });
  }
}
