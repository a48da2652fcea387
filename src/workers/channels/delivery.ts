import { setTimeout as delay } from 'node:timers/promises';
import { untilAborted } from '../../base/deferred.js';
import { asError } from '../../base/errors.js';
import type { Chunks } from '../../base/pieces.js';
import type { QueueContext } from '../../queue/context.js';
import { readBody, unpackChunk, type Chunk } from '../../queue/documents/bodies.js';
import type { DeliveryError } from '../../queue/lanes/lanes.js';
import { endWait } from '../../queue/lanes/leases.js';
import type { proofAwaiter } from '../../queue/outbox/awaited-proofs.js';
import type { ClaimedDocument, Window, windowClaimer } from '../../queue/outbox/claim.js';
import { failRefused } from '../../queue/outbox/fail.js';
import type { deliverySettler } from '../../queue/outbox/settle.js';
import { isUnavailable } from '../../store/database-errors.js';
import type { LaneRun } from '../lane-run.js';
import type { WorkerMetrics } from '../metrics.js';
import type { Answer, Carrier, InFlight, RefusedForNow, Transfer } from './carrier.js';
import { TransferMeter } from './transfer-meter.js';

/** Sending waits while this many answers are still to come or to be recorded. */
const MAX_UNRECORDED = 2048;
const RECORD_RETRY_MS = 500;

/** The commits of sending. All of a worker's lanes share these functions, so that their commits are batched. */
export interface DeliverySteps {
  queue: QueueContext;
  metrics: WorkerMetrics;
  stopping: AbortSignal;
  claim: ReturnType<typeof windowClaimer>;
  settle: ReturnType<typeof deliverySettler>;
  awaitProof: ReturnType<typeof proofAwaiter>;
}

/** Sends a lane's documents through one carrier, in order, and records what the peer answers. */
export class Delivery {
  sent = 0;
  /** How many documents have got an answer other than `refused_for_now`. */
  answered = 0;

  /** An error of the carrier or of the database that stopped the sending. */
  failure: Error | undefined;
  /** The temporary refusal that stopped the sending. */
  refusal: DeliveryError | undefined;

  readonly #steps: DeliverySteps;
  readonly #run: LaneRun;
  readonly #carrier: Carrier;
  readonly #closing: AbortSignal | undefined;
  readonly #unrecorded = new Set<Promise<void>>();
  readonly #transfers: TransferMeter;
  #sending: Promise<void> | undefined;

  constructor(steps: DeliverySteps, run: LaneRun, carrier: Carrier, closing?: AbortSignal) {
    this.#steps = steps;
    this.#run = run;
    this.#carrier = carrier;
    this.#closing = closing;
    this.#transfers = new TransferMeter(steps.queue.store, run.lease);

    closing?.addEventListener('abort', () => run.wake());
  }

  /** Whether a document has been answered, or a large one has got further for good. */
  get hasAdvanced(): boolean {
    return this.answered > 0 || this.#transfers.hasAdvanced;
  }

  /** Whether all that may be sent has been, and its answers are recorded. */
  get isIdle(): boolean {
    return this.#run.idle !== undefined && !this.#run.isWoken && this.#unrecorded.size === 0;
  }

  /**
   * Sends until the lane is empty or, with `closed`, goes on waiting for new documents. In both cases it returns when
   * the carrier is closing, the run has ended, or there is a `failure` or a `refusal`.
   */
  async sendUntil(end: 'empty' | 'closed'): Promise<void> {
    const { lease } = this.#run;

    try {
      let after = '0';
      let offered: Window | undefined;

      while (this.#goesOn()) {
        if (!offered) this.#run.clearWake();
        const window = offered ?? (await this.#steps.claim({ lease, after }));

        if (!window) {
          this.#run.end();
          return;
        }

        this.#sending = this.#sendAll(window.documents);
        await untilAborted(this.#sending, this.#run.signal);
        after = window.documents.at(-1)?.position ?? after;

        if (end === 'empty' && !window.more && !this.#run.isWoken) return;
        offered = window.more ? undefined : await this.#run.waitForWindow(after);
      }
    } catch (error) {
      if (!this.#closing?.aborted && !this.#run.signal.aborted) this.failure ??= asError(error);
    }
  }

  /** Resolves when every document that was sent has its answer, and that has been recorded. */
  async recorded(): Promise<void> {
    // A run can end in the middle of a send, whose answer must not be lost.
    await Promise.allSettled([this.#sending]);
    await Promise.all([...this.#unrecorded, this.#transfers.flush()]);
  }

  #goesOn(): boolean {
    return !this.#closing?.aborted && !this.#run.signal.aborted && !this.failure && !this.refusal;
  }

  async #sendAll(documents: ClaimedDocument[]): Promise<void> {
    this.#carrier.prepare?.(documents);

    for (const document of documents) if (this.#goesOn()) await this.#send(document);

    if (this.#unrecorded.size > MAX_UNRECORDED) await this.#unrecorded.values().next().value;
  }

  async #send({ position, chunk, ...document }: ClaimedDocument): Promise<void> {
    const content = chunk ? this.#smallBody(chunk) : this.#largeBody(document.id, position, document.size);

    this.sent++;
    const result = await this.#carrier.send(Object.assign(document, content));

    this.#track(this.#record(document.id, position, result));
  }

  #smallBody(chunk: Chunk): { body: Buffer | Chunks; packed?: Buffer } {
    return chunk.compressed && this.#carrier.takesPacked
      ? { body: unpacking(chunk), packed: chunk.bytes }
      : { body: unpackChunk(chunk) };
  }

  #largeBody(documentId: string, position: string, size: number): { body: Chunks; transfer: Transfer } {
    const ref = { tenantId: this.#run.lease.tenantId, documentId };
    const readFrom = (offset: number): Chunks => readBody(this.#steps.queue.store, ref, size, offset);

    return { body: readFrom(0), transfer: { readFrom, report: this.#transfers.watch(position, size) } };
  }

  /** A separate method, because a closure in `#send` would keep the document's bytes in memory until its answer. */
  #track(recording: Promise<void>): void {
    this.#unrecorded.add(recording);
    void recording.then(() => this.#unrecorded.delete(recording));
  }

  async #record(documentId: string, position: string, result: Answer | InFlight): Promise<void> {
    try {
      // With no `await` for an answer that is here, a refusal stops the sending before the next document.
      const answer = result.outcome === 'in_flight' ? await result.answer : result;

      if (answer.outcome === 'refused_for_now') {
        this.refusal ??= answer.error;
        this.#run.wake();
      } else {
        const endsWait = this.answered++ === 0 && this.#run.lease.isWaiting;

        await this.#outlastOutage(() => this.#commit(documentId, position, answer));
        if (endsWait) await endWait(this.#steps.queue.store, this.#run.lease);
      }
    } catch (error) {
      this.failure ??= asError(error);
      this.#run.wake();
    }
  }

  async #commit(documentId: string, position: string, answer: Exclude<Answer, RefusedForNow>): Promise<void> {
    const { queue, settle, awaitProof, metrics } = this.#steps;
    const { lease } = this.#run;
    const { tenantId, laneId } = lease;

    switch (answer.outcome) {
      case 'delivered':
        await settle({ tenantId, documentId, proof: answer.proof });
        metrics.delivered.inc();
        return;
      case 'refused_for_good':
        return failRefused(queue, lease, position, answer.error);
      case 'awaiting_proof':
        return awaitProof({ tenantId, laneId, position, waitMs: answer.waitMs });
    }
  }

  /** Retries a commit until the database is back. A lost answer would cause a resend, which some peers store twice. */
  async #outlastOutage(commit: () => Promise<void>): Promise<void> {
    for (;;) {
      try {
        await commit();
        return;
      } catch (error) {
        if (!isUnavailable(error) || this.#steps.stopping.aborted) throw error;
      }

      await delay(RECORD_RETRY_MS);
    }
  }
}

function* unpacking(chunk: Chunk): Generator<Buffer> {
  yield unpackChunk(chunk);
}
