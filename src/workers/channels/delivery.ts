import { setTimeout as delay } from 'node:timers/promises';
import { untilAborted } from '../../base/deferred.js';
import { asError } from '../../base/errors.js';
import { RefusalError } from '../../p2p/errors.js';
import type { Session } from '../../p2p/session/session.js';
import type { Acknowledgement, OutgoingMessage } from '../../p2p/session/types.js';
import type { QueueContext } from '../../queue/context.js';
import { readBody } from '../../queue/documents/bodies.js';
import { windowClaimer, type ClaimedDocument, type Window } from '../../queue/outbox/claim.js';
import { failRefused } from '../../queue/outbox/fail.js';
import { deliverySettler } from '../../queue/outbox/settle.js';
import { isUnavailable } from '../../store/database-errors.js';
import type { LaneRun } from '../lane-run.js';
import type { WorkerMetrics } from '../metrics.js';
import { deliveryErrorOf } from './zcatp2p/session-errors.js';

const MAX_UNSETTLED = 2048;
const SETTLE_RETRY_MS = 500;

/** The steps of sending, shared by all of a worker's lanes so that they share commits. */
export interface Outbox {
  queue: QueueContext;
  metrics: WorkerMetrics;
  stopping: AbortSignal;
  claim: ReturnType<typeof windowClaimer>;
  settle: ReturnType<typeof deliverySettler>;
}

export function openOutbox(queue: QueueContext, metrics: WorkerMetrics, stopping: AbortSignal): Outbox {
  return { queue, metrics, stopping, claim: windowClaimer(queue.store), settle: deliverySettler(queue) };
}

/** Sends a lane's documents over one session, in order and pipelined, and records what the peer answers. */
export class Delivery {
  sent = 0;
  answered = 0;
  /** What stopped the sending, if the session did not. */
  failure: Error | undefined;

  readonly #outbox: Outbox;
  readonly #run: LaneRun;
  readonly #session: Session;
  readonly #unsettled = new Set<Promise<void>>();

  constructor(outbox: Outbox, run: LaneRun, session: Session) {
    this.#outbox = outbox;
    this.#run = run;
    this.#session = session;

    session.closing.addEventListener('abort', () => run.wake());
  }

  /** Returns when the session is closing, the lease is lost, or something has failed. */
  async sendUntilEnd(): Promise<void> {
    const { idleSessions } = this.#outbox.queue.signals;
    const { lease } = this.#run;

    try {
      let after = '0';
      let offered: Window | undefined;

      while (this.#goesOn()) {
        if (!offered) this.#run.clearWake();

        const window = offered ?? (await this.#outbox.claim({ lease, after }));
        if (!window) {
          this.#run.end();
          return;
        }

        await untilAborted(this.#sendAll(window.documents), this.#run.signal);
        after = window.documents.at(-1)?.position ?? after;

        offered = window.more ? undefined : await this.#run.waitForWork(idleSessions, lease.laneId, { lease, after });
      }
    } catch (error) {
      if (!this.#session.closing.aborted && !this.#run.signal.aborted) this.failure ??= asError(error);
    }
  }

  /** Resolves when every answer that came before the session closed has been recorded. */
  async settled(): Promise<void> {
    await Promise.all(this.#unsettled);
  }

  #goesOn(): boolean {
    return !this.#session.closing.aborted && !this.#run.signal.aborted && !this.failure;
  }

  async #sendAll(documents: ClaimedDocument[]): Promise<void> {
    for (const document of documents) if (this.#goesOn()) await this.#send(document);

    if (this.#unsettled.size > MAX_UNSETTLED) await this.#unsettled.values().next().value;
  }

  async #send(document: ClaimedDocument): Promise<void> {
    const message = this.#messageOf(document);
    let acknowledged: Promise<Acknowledgement>;
    this.sent++;

    try {
      ({ acknowledged } = await this.#session.send(message));
    } catch (error) {
      if (!isPermanent(error)) throw error;

      acknowledged = Promise.reject(error);
    }

    // Not the document itself, which would keep its bytes in memory until the ack.
    const settled = this.#settle(document.id, document.position, acknowledged).finally(() =>
      this.#unsettled.delete(settled),
    );
    this.#unsettled.add(settled);
  }

  #messageOf({ id, contentType, filename, size, sha256, replyTo, bytes }: ClaimedDocument): OutgoingMessage {
    const ref = { tenantId: this.#run.lease.tenantId, documentId: id };

    return {
      contentType,
      data: bytes ?? { size, chunks: readBody(this.#outbox.queue.store, ref, size) },
      document: { id, sha256, filename: filename ?? undefined, replyTo: replyTo ?? undefined },
    };
  }

  async #settle(id: string, position: string, acknowledged: Promise<Acknowledgement>): Promise<void> {
    const { queue, settle, metrics } = this.#outbox;
    const { lease } = this.#run;
    let record: () => Promise<void>;

    try {
      const { receipt } = await acknowledged;
      record = () => settle({ tenantId: lease.tenantId, documentId: id, receipt });
      metrics.delivered.inc();
    } catch (error) {
      // The session has ended, and the document stays queued for the next.
      if (!isPermanent(error)) return;

      record = () => failRefused(queue, lease, position, deliveryErrorOf(error));
    }

    this.answered++;
    await this.#persist(record);
  }

  /** Waits out a database outage, because a forgotten ack means a resend, which a plain peer stores twice. */
  async #persist(record: () => Promise<void>): Promise<void> {
    for (;;) {
      try {
        await record();
        return;
      } catch (error) {
        if (!isUnavailable(error) || this.#outbox.stopping.aborted) {
          this.failure ??= asError(error);

          this.#run.wake();
          return;
        }
      }

      await delay(SETTLE_RETRY_MS);
    }
  }
}

function isPermanent(error: unknown): error is RefusalError {
  return error instanceof RefusalError && error.permanent;
}
