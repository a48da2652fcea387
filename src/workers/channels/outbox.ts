import type { QueueContext } from '../../queue/context.js';
import { laneDelayMs } from '../../queue/lanes/backoff.js';
import type { DeliveryError } from '../../queue/lanes/lanes.js';
import { backOffLane, hasWaitingDocuments, releaseLane, restLane } from '../../queue/lanes/leases.js';
import { findSentDocument, proofAwaiter } from '../../queue/outbox/awaited-proofs.js';
import { windowClaimer } from '../../queue/outbox/claim.js';
import { failRefusedLate } from '../../queue/outbox/fail.js';
import type { ProvedDelivery } from '../../queue/outbox/proofs.js';
import { deliverySettler } from '../../queue/outbox/settle.js';
import type { LaneRun } from '../lane-run.js';
import type { WorkerMetrics } from '../metrics.js';
import type { Carrier, Delivered, LastingCarrier, RefusedForGood } from './carrier.js';
import { gatewayErrorOf } from './delivery-error.js';
import { Delivery, type DeliverySteps } from './delivery.js';

/** Why a lane's run has ended, and how to go on. */
export interface Setback {
  /** What the tenant is told. */
  error: DeliveryError;
  /** For the log. */
  cause?: unknown;
  /** Documents got through before this setback, so the backoff starts again from its shortest wait. */
  madeProgress?: boolean;
  /** Run the lane again after the wait even if it has no documents, for a channel that keeps its peers connected. */
  reconnects?: boolean;
}

/** The sending side, as a channel sees it. All of a worker's lanes share one, and so share commits. */
export class Outbox {
  readonly #steps: DeliverySteps;

  constructor(queue: QueueContext, metrics: WorkerMetrics, stopping: AbortSignal) {
    this.#steps = {
      queue,
      metrics,
      stopping,
      claim: windowClaimer(queue.store),
      settle: deliverySettler(queue),
      awaitProof: proofAwaiter(queue.store),
    };
  }

  /** The channel calls `sendUntil('closed')` and `recorded`, and then ends the run itself with `backOff`. */
  deliverOver(carrier: LastingCarrier, run: LaneRun): Delivery {
    return new Delivery(this.#steps, run, carrier, carrier.closing);
  }

  /** For a proof that the channel has come by in another way, and has verified to be about this document. */
  settle(delivery: ProvedDelivery): Promise<void> {
    return this.#steps.settle(delivery);
  }

  /** A new or changed peer's lane runs once with nothing to send. This ends such a run, so that no carrier is opened. */
  async restIfEmpty(run: LaneRun): Promise<boolean> {
    const { store } = this.#steps.queue;

    run.clearWake();
    if (await hasWaitingDocuments(store, run.lease.laneId)) return false;

    await restLane(store, run.lease);

    return true;
  }

  /**
   * For a carrier that is opened only to send: sends all that waits in the lane, records the answers, and ends the run.
   * Connect first: from here on the lane's documents count as "may have been sent", and cannot be cancelled.
   */
  async drain(carrier: Carrier, run: LaneRun): Promise<void> {
    const delivery = new Delivery(this.#steps, run, carrier);

    await delivery.sendUntil('empty');
    await delivery.recorded();

    const { failure, refusal, answered } = delivery;
    const error = failure ? gatewayErrorOf(failure) : refusal;

    if (error) return this.backOff(run, { error, cause: failure, madeProgress: answered > 0 });

    const giveUp = run.signal.aborted ? releaseLane : restLane;
    await giveUp(this.#steps.queue.store, run.lease);
  }

  /** Ends a lane's run after a failure, and schedules its next try. */
  async backOff(run: LaneRun, { error, cause, madeProgress, reconnects }: Setback): Promise<void> {
    const { queue } = this.#steps;
    if (run.signal.aborted) return releaseLane(queue.store, run.lease);

    const failures = (madeProgress ? 0 : run.lease.failures) + 1;
    const level = ['internal_error', 'gateway_unavailable'].includes(error.code) ? 'warn' : 'debug';
    queue.store.log[level]({ err: cause ?? error.message, peerId: run.lease.laneId }, 'A peer will be tried again');

    run.clearWake();
    await backOffLane(queue, run.lease, {
      failures,
      error,
      retryMs: laneDelayMs(queue.timings, failures, error.code),
      reconnectMs: reconnects ? laneDelayMs(queue.timings, failures) : undefined,
    });
  }

  /**
   * Records an answer that comes after the sending, on any worker and however late. The peer supplies `documentId`, so
   * nothing is recorded, and the result is false, unless that document may have been sent to this peer. A refusal fails
   * the document only while it is still queued.
   */
  async recordLateAnswer(peerId: string, documentId: string, answer: Delivered | RefusedForGood): Promise<boolean> {
    const { queue, settle, metrics } = this.#steps;
    const sent = await findSentDocument(queue.store, peerId, documentId);
    if (!sent) return false;

    if (answer.outcome === 'delivered') {
      await settle({ tenantId: sent.tenantId, documentId, proof: answer.proof });
      metrics.delivered.inc();
    } else {
      await failRefusedLate(queue, { tenantId: sent.tenantId, laneId: peerId }, documentId, answer.error);
    }

    return true;
  }
}
