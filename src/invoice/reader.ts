import { FairQueue } from '../base/fair-queue.js';
import type { AttachmentReading, Printing, Reading, WholeReading } from './invoice.js';
import { DEFAULT_READER_LIMITS, DOCUMENT_LIMITS, type ReaderLimits } from './limits.js';
import type { openSmall } from './open.js';
import { Pacer } from './pacer.js';
import { ProcessPool } from './process-pool.js';
import { answer, type Answer, type Question } from './questions.js';
import { requestFor, senderOf, type ReadRequest } from './read-request.js';
import { type Container, containerOf } from './sniff.js';
import { notAnInvoice, reasonOfError, tooLarge } from './unreadable.js';

/**
 * Reads the invoices in documents without holding up the event loop, in bounded memory, and fairly among owners.
 * Whatever a document's content, there is a result. A read rejects only when `load` does, or after `close`.
 */
export class InvoiceReader {
  readonly #limits: ReaderLimits;
  readonly #smallTurns: FairQueue;
  readonly #pacer: Pacer;
  readonly #pool: ProcessPool;
  #opener: Promise<{ openSmall: typeof openSmall }> | undefined;
  #parkedDocuments = 0;

  constructor(limits: Partial<ReaderLimits> = {}) {
    this.#limits = { ...DEFAULT_READER_LIMITS, ...limits };
    this.#smallTurns = new FairQueue(this.#limits.smallReads, this.#limits.smallReadsPerOwner);
    this.#pacer = new Pacer(this.#limits.sliceMs);
    this.#pool = new ProcessPool(this.#limits);
  }

  /** The summary and the facts of each invoice. */
  async read(request: ReadRequest): Promise<Reading> {
    const { reading, reason = null } = await this.#ask({ ask: 'summaries' }, request);

    return reading ?? { invoices: [], facts: [], response: null, reason };
  }

  /** All of the invoice that has this index in `read`'s list. */
  async readWhole(request: ReadRequest, index: number): Promise<WholeReading> {
    const { invoice = null, reason = null } = await this.#ask({ ask: 'whole', index }, request);

    return { invoice, reason };
  }

  /** The file that has `attachmentIndex` among the `attachments` of the whole invoice. */
  async readAttachment(request: ReadRequest, index: number, attachmentIndex: number): Promise<AttachmentReading> {
    const { attachment = null, reason = null } = await this.#ask(
      { ask: 'attachment', index, attachmentIndex },
      request,
    );

    return { attachment, reason };
  }

  /** The invoice as a PDF. Even a small one is printed in a process, which keeps the PDF library out of this one. */
  async print(request: ReadRequest, index: number, locale: string): Promise<Printing> {
    if (request.size > DOCUMENT_LIMITS.bytes) return { pdf: null, reason: tooLarge() };

    const { pdf = null, reason = null } = await this.#pool.ask({ ask: 'whole', index, printIn: locale }, request);

    return { pdf, reason };
  }

  /** Ends the processes. Reads that have not finished reject, so that none is recorded as unreadable. */
  close(): Promise<void> {
    return this.#pool.close();
  }

  async #ask(question: Question, request: ReadRequest): Promise<Answer> {
    const { owner, size, load } = request;
    this.#pool.checkOpen();

    if (size > DOCUMENT_LIMITS.bytes) return { reason: tooLarge() };

    // A PDF is mostly too large to be loaded before its turn at the processes, but may then prove not to need one.
    if (size > this.#limits.smallBytes) {
      return this.#pool.ask(question, request, (container, bytes) => this.#askHere(question, container, bytes));
    }

    const outcome = await this.#smallTurns.run(senderOf(owner), () => this.#askSmall(question, load));
    if (!Buffer.isBuffer(outcome)) return outcome;
    if (this.#parkedDocuments >= this.#limits.parkedDocuments) return this.#pool.ask(question, request);

    this.#parkedDocuments += 1;

    try {
      return await this.#pool.ask(question, requestFor(outcome, owner));
    } finally {
      this.#parkedDocuments -= 1;
    }
  }

  /** Returns the document's bytes if they need a child process. */
  async #askSmall(question: Question, load: ReadRequest['load']): Promise<Answer | Buffer> {
    this.#pool.checkOpen();

    const bytes = await load();
    const container = containerOf(bytes);
    if (container === null) return { reason: notAnInvoice() };

    return (await this.#askHere(question, container, bytes)) ?? bytes;
  }

  /** Reads on this thread. Null if the document needs a child process. */
  async #askHere(question: Question, container: Container, bytes: Buffer): Promise<Answer | null> {
    // Imported on first use, so that a gateway that never sees an invoice does not pay for the parser's memory.
    const opener = await (this.#opener ??= import('./open.js'));

    return this.#pacer.run(() => {
      this.#pool.checkOpen();

      try {
        const contents = opener.openSmall(container, bytes, this.#limits);

        return contents === null ? null : answer(question, contents);
      } catch (error) {
        return { reason: reasonOfError(error) };
      }
    });
  }
}
