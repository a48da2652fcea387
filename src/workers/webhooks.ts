import { asError } from '../p2p/errors.js';
import { Signal } from '../p2p/session/deferred.js';
import { showEvent } from '../queue/events.js';
import { releaseLane } from '../queue/leases.js';
import { callReader, callSettler, type Call } from '../queue/webhook-calls.js';
import type { Store } from '../store/store.js';
import { webhookGuard } from '../store/webhook-guard.js';
import { jittered } from './backoff.js';
import type { LaneRun } from './lane-host.js';
import type { WorkerMetrics } from './metrics.js';
import type { WorkerSettings } from './settings.js';
import { WebhookClient, type Endpoint } from './webhook-client.js';

const CALLS_AT_ONCE = 32;

/** An idle endpoint keeps its lane this long, so that its next event needs no job. */
const LINGER_MS = 5 * 60 * 1000;

interface Target extends Endpoint {
  publicUrl: string;
  refusal: string | undefined;
}

/** Calls webhook endpoints, each in a lane of its own. */
export class Webhooks {
  readonly #store: Store;
  readonly #settings: WorkerSettings;
  readonly #metrics: WorkerMetrics;
  readonly #client: WebhookClient;
  readonly #read: ReturnType<typeof callReader>;
  readonly #settle: ReturnType<typeof callSettler>;
  #closed = false;

  constructor(store: Store, settings: WorkerSettings, metrics: WorkerMetrics) {
    this.#store = store;
    this.#settings = settings;
    this.#metrics = metrics;
    this.#client = new WebhookClient(webhookGuard(settings.webhookAllow), settings.version);
    this.#read = callReader(store);
    this.#settle = callSettler(store);
  }

  async drive(run: LaneRun): Promise<void> {
    const linger = setTimeout(() => run.end(), LINGER_MS);

    try {
      const target = await this.#targetOf(run.lease.laneId);
      if (target) await this.#callUntilEnd(run, target, linger);
    } finally {
      clearTimeout(linger);
      await releaseLane(this.#store, run.lease);
    }
  }

  /** Calls in progress are dropped, and made again by the lane's next owner. */
  async close(): Promise<void> {
    this.#closed = true;
    await this.#client.close();
  }

  async #callUntilEnd(run: LaneRun, target: Target, linger: NodeJS.Timeout): Promise<void> {
    const unsettled = new Map<Call, Promise<void>>();
    const answered = new Signal();
    let failure: Error | undefined;
    let calling = 0;
    let after = '0';

    const start = (call: Call): void => {
      calling++;

      const done = this.#attempt(run, target, call, () => {
        calling--;
        answered.notify();
      }).catch((error: unknown) => {
        // The call's row is still there, behind `after`: only a new run will find it.
        failure ??= asError(error);
        run.end();
      });

      unsettled.set(
        call,
        done.finally(() => unsettled.delete(call)),
      );
    };

    try {
      while (!run.signal.aborted) {
        run.clearWake();

        const busy = [...unsettled.keys()].filter((call) => call.failures > 0).map((call) => call.position);
        const { calls, more } = await this.#read({ lease: run.lease, after, busy });

        for (const call of calls) {
          while (calling >= CALLS_AT_ONCE) await answered.wait();
          if (hasEnded(run)) break;

          if (call.failures === 0) after = call.position;
          linger.refresh();
          start(call);
        }

        if (!more) await run.waitForWake();
      }
    } finally {
      await Promise.all(unsettled.values());
    }

    if (failure) throw failure;
  }

  async #attempt(run: LaneRun, target: Target, call: Call, onAnswer: () => void): Promise<void> {
    const startedAt = performance.now();
    const answer = target.refusal
      ? Promise.resolve({ statusCode: undefined, error: target.refusal })
      : this.#client.call(target, call.event.eventId, bodyOf(call, target.publicUrl));

    const { statusCode, error } = await answer.finally(onAnswer);
    if (this.#closed && statusCode === undefined) return;

    const succeeded = statusCode !== undefined && statusCode < 300;
    const retrySeconds = succeeded ? undefined : this.#settings.webhookRetrySeconds[call.failures];
    const outcome = succeeded ? 'succeeded' : retrySeconds === undefined ? 'failed' : 'retrying';

    this.#metrics.webhookCalls.inc({ outcome });
    await this.#settle({
      laneId: run.lease.laneId,
      call,
      outcome,
      retryInMs: retrySeconds === undefined ? undefined : jittered(retrySeconds * 1000),
      statusCode,
      error,
      durationMs: Math.round(performance.now() - startedAt),
    });
  }

  async #targetOf(webhookId: string): Promise<Target | undefined> {
    const [row] = await this.#store.sql<{ url: string; sealedSecret: Buffer; publicUrl: string }[]>`
      select url, sealed_secret, (select public_url from deployment where singleton) from webhooks where id = ${webhookId}`;
    if (!row) return undefined;

    const endpoint = { url: new URL(row.url), secret: this.#store.vault.open(webhookId, row.sealedSecret) };

    return {
      ...endpoint,
      publicUrl: this.#settings.publicUrl ?? row.publicUrl,
      refusal: this.#client.refusalOf(endpoint),
    };
  }
}

function hasEnded(run: LaneRun): boolean {
  return run.signal.aborted;
}

function bodyOf({ event, content }: Call, publicUrl: string): Buffer {
  const { type, timestamp, data } = showEvent(event, publicUrl);
  const json = JSON.stringify({ type, timestamp, data });
  if (!content) return Buffer.from(json);

  // Base64 needs no escaping, so it is spliced in rather than scanned by JSON.stringify.
  return Buffer.from(`${json.slice(0, -2)},"contentBase64":"${content.toString('base64')}"}}`);
}
