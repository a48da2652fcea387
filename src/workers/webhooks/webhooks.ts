import type { QueueContext } from '../../queue/context.js';
import { callReader, callRecorder } from '../../queue/events/webhook-calls.js';
import { releaseLane } from '../../queue/lanes/leases.js';
import type { Webhook } from '../../store/generated/client.js';
import type { LaneRun } from '../lane-run.js';
import type { WorkerMetrics } from '../metrics.js';
import type { WorkerSettings } from '../settings.js';
import { EndpointCaller, type Calling } from './endpoint-caller.js';
import { WebhookClient } from './webhook-client.js';

/** Calls webhook endpoints, each in a lane of its own. */
export class Webhooks {
  readonly #calling: Calling;
  readonly #publicUrl: string | undefined;

  constructor(queue: QueueContext, settings: WorkerSettings, metrics: WorkerMetrics) {
    const { outbound, version, webhookTimeoutSeconds, webhookRetrySeconds: retrySeconds } = settings;
    const client = new WebhookClient(outbound, version, webhookTimeoutSeconds * 1000);

    this.#calling = {
      queue,
      metrics,
      client,
      retrySeconds,
      read: callReader(queue.store),
      record: callRecorder(queue.store),
    };
    this.#publicUrl = settings.publicUrl;
  }

  async runLane(run: LaneRun): Promise<void> {
    const { store } = this.#calling.queue;

    try {
      const [webhook] = await store.sql<(Webhook & { publicUrl: string })[]>`
        select *, (select public_url from deployment where singleton) from webhooks where id = ${run.lease.laneId}`;

      if (webhook?.disabledReason === null) {
        await new EndpointCaller(this.#calling, run, webhook, this.#publicUrl ?? webhook.publicUrl).callUntilEnd();
      }
    } finally {
      await releaseLane(store, run.lease);
    }
  }

  /** Calls in progress are dropped, and made again by the lane's next owner. */
  async close(): Promise<void> {
    await this.#calling.client.close();
  }
}
