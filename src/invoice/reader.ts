import { FairQueue } from '../base/fair-queue.js';
import type { Reading } from './invoice.js';
import { DEFAULT_READER_LIMITS, DOCUMENT_LIMITS, inMebibytes, type ReaderLimits } from './limits.js';
import { Pacer } from './pacer.js';
import { ReadingProcess } from './reading-process.js';
import { containerOf } from './sniff.js';
import { emptyReading, readingOfError } from './unreadable.js';
import { hasMoreNodes } from './xml/count-nodes.js';

export interface ReadRequest {
  /** Who the read is for. Owners take turns, so that one with many documents cannot starve the others. */
  owner: string;
  size: number;
  /** Called when the read's turn comes. May be called twice, if more than `parkedDocuments` wait for a process. */
  load: () => Promise<Buffer>;
}

/** Reads the invoices in documents without holding up the event loop, in bounded memory, and fairly among owners. */
export class InvoiceReader {
  readonly #limits: ReaderLimits;
  readonly #smallTurns: FairQueue;
  readonly #processTurns: FairQueue;
  readonly #pacer: Pacer;
  readonly #processes: ReadingProcess[] = [];
  #xmlReader: Promise<{ readXml: (bytes: Buffer) => Reading }> | undefined;
  #parkedDocuments = 0;
  #isClosed = false;

  constructor(limits: Partial<ReaderLimits> = {}) {
    this.#limits = { ...DEFAULT_READER_LIMITS, ...limits };
    this.#smallTurns = new FairQueue(this.#limits.smallReads, this.#limits.smallReadsPerOwner);
    this.#processTurns = new FairQueue(this.#limits.processes, 1);
    this.#pacer = new Pacer(this.#limits.sliceMs);
  }

  /** Whatever the content, the result is a `Reading`. Rejects only when `load` does, or after `close`. */
  async read({ owner, size, load }: ReadRequest): Promise<Reading> {
    this.#checkOpen();

    if (size > DOCUMENT_LIMITS.bytes) return tooLarge();
    if (size > this.#limits.smallBytes) return this.#readInProcess(owner, load);

    const outcome = await this.#smallTurns.run(owner, () => this.#readSmall(load));
    if (!Buffer.isBuffer(outcome)) return outcome;
    if (this.#parkedDocuments >= this.#limits.parkedDocuments) return this.#readInProcess(owner, load);

    this.#parkedDocuments += 1;

    try {
      return await this.#readInProcess(owner, () => Promise.resolve(outcome));
    } finally {
      this.#parkedDocuments -= 1;
    }
  }

  /** Ends the processes. Reads that have not finished reject, so that none is recorded as unreadable. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all(this.#processes.map((each) => each.close()));
  }

  /** Reads a small XML document on this thread. Returns the bytes instead if they need a child process. */
  async #readSmall(load: ReadRequest['load']): Promise<Reading | Buffer> {
    const bytes = await this.#load(load);
    if (bytes.length > this.#limits.smallBytes) return bytes;

    const container = containerOf(bytes);
    if (container === null) return notAnInvoice();
    if (container === 'pdf') return bytes;

    // Imported on first use, so that a gateway that never sees an invoice does not pay for the parser's memory.
    const { readXml } = await (this.#xmlReader ??= import('./xml/read-xml.js'));

    return this.#pacer.run(() => {
      this.#checkOpen();

      return hasMoreNodes(bytes, this.#limits.smallNodes) ? bytes : readXml(bytes);
    });
  }

  #readInProcess(owner: string, load: ReadRequest['load']): Promise<Reading> {
    return this.#processTurns.run(owner, async () => {
      const bytes = await this.#load(load);
      if (bytes.length > DOCUMENT_LIMITS.bytes) return tooLarge();

      const container = containerOf(bytes);
      if (container === null) return notAnInvoice();

      this.#checkOpen();
      const reading = await this.#freeProcess().read({ container, bytes }).catch(readingOfError);
      this.#checkOpen();

      return reading;
    });
  }

  /** Prefers an idle process that is already running. `#processTurns` limits the callers, and so the list's length. */
  #freeProcess(): ReadingProcess {
    const free = this.#processes.filter(({ isBusy }) => !isBusy);
    const chosen = free.find(({ isRunning }) => isRunning) ?? free[0] ?? new ReadingProcess(this.#limits);
    if (free.length === 0) this.#processes.push(chosen);

    return chosen;
  }

  #load(load: ReadRequest['load']): Promise<Buffer> {
    this.#checkOpen();

    return load();
  }

  #checkOpen(): void {
    if (this.#isClosed) throw new Error('The invoice reader is closed.');
  }
}

function notAnInvoice(): Reading {
  return emptyReading('not_an_invoice', 'The document is neither a PDF nor XML with the root element of an invoice.');
}

function tooLarge(): Reading {
  return emptyReading('too_large', `The document is larger than ${inMebibytes(DOCUMENT_LIMITS.bytes)}.`);
}
