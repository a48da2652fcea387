import { jittered } from '../../base/backoff.js';
import { Signal } from '../../base/deferred.js';
import { asError } from '../../base/errors.js';
import type { QueueContext } from '../../queue/context.js';
import { showEvent } from '../../queue/events/events.js';
import type { Call, callReader, callRecorder, CallRequest } from '../../queue/events/webhook-calls.js';
import { disableWebhook, saveHealth } from '../../queue/events/webhook-lanes.js';
import { previousSecretsOf, type PreviousSecret } from '../../queue/events/webhook-secrets.js';
import { headersOf, type Health } from '../../queue/events/webhooks.js';
import type { Webhook } from '../../store/generated/client.js';
import type { LaneRun } from '../lane-run.js';
import type { WorkerMetrics } from '../metrics.js';
import { EndpointHealth, retryAfterMs, succeeded } from './endpoint-health.js';
import type { Answer, Endpoint, WebhookClient } from './webhook-client.js';
import { unpackChunk } from '../../queue/documents/bodies.js';

const BODY_END = '"}}';

/** An idle endpoint keeps its lane this long, so that its next event needs no job. */
const LINGER_MS = 5 * 60 * 1000;

/** Shared by all of a worker's endpoints, so that they share connections and commits. */
export interface Calling {
  queue: QueueContext;
  metrics: WorkerMetrics;
  client: WebhookClient;
  retrySeconds: number[];
  read: ReturnType<typeof callReader>;
  record: ReturnType<typeof callRecorder>;
}

/** Makes one endpoint's calls, for as long as this worker has its lane. The sweep wakes it when a wait is over. */
export class EndpointCaller {
  readonly #calling: Calling;
  readonly #run: LaneRun;
  readonly #webhook: Webhook;
  readonly #publicUrl: string;
  readonly #health: EndpointHealth;
  readonly #endpoint: Endpoint;
  readonly #previousSecrets: PreviousSecret[];
  readonly #refusal: string | undefined;
  readonly #unrecorded = new Map<Call, Promise<void>>();
  readonly #answered = new Signal();
  #saving: Promise<void> = Promise.resolve();
  #failure: Error | undefined;
  #inFlight = 0;
  #failedCalls = 0;
  #after = '0';

  constructor(calling: Calling, run: LaneRun, webhook: Webhook, publicUrl: string) {
    const { store } = calling.queue;
    const { id, sealedSecret } = webhook;
    const url = new URL(webhook.url);

    this.#calling = calling;
    this.#run = run;
    this.#webhook = webhook;
    this.#publicUrl = publicUrl;
    this.#health = new EndpointHealth(webhook.health as Health | null);
    this.#endpoint = { url, secrets: [store.vault.open(id, sealedSecret)], headers: headersOf(store, webhook) };
    this.#previousSecrets = previousSecretsOf(store, webhook);
    this.#refusal = calling.client.refusalOf(url);
  }

  async callUntilEnd(): Promise<void> {
    const linger = setTimeout(() => this.#run.end(), LINGER_MS);

    try {
      while (!this.#run.signal.aborted && !this.#health.verdict) {
        this.#run.clearWake();

        const after = this.#after;
        const hasMore = this.#mayCall() && (await this.#callPage());

        if (after !== this.#after) linger.refresh();
        if (!hasMore) await this.#run.waitForWake();
      }
    } finally {
      clearTimeout(linger);
      await Promise.all(this.#unrecorded.values());
    }

    if (this.#failure) throw this.#failure;

    // If the run was ended, the endpoint's URL may have been changed, and the verdict is about the old URL.
    if (this.#health.verdict && !this.#run.signal.aborted) {
      await disableWebhook(this.#calling.queue, this.#webhook, this.#health.verdict);
    }
  }

  #mayCall(): boolean {
    return !this.#run.signal.aborted && !this.#health.verdict && !this.#health.isHeld(this.#nowMs());
  }

  #request(): CallRequest {
    const busy = [...this.#unrecorded.keys()].filter((call) => call.failures > 0).map((call) => call.position);

    return { lease: this.#run.lease, after: this.#after, busy, ordered: this.#webhook.ordered };
  }

  /** Returns whether more calls are due. */
  async #callPage(): Promise<boolean> {
    const { ordered } = this.#webhook;
    const { calls, more } = await this.#calling.read(this.#request());
    const failedBefore = this.#failedCalls;

    // A probe prefers an event that has not failed yet: the endpoint may be working, and refuse only certain events.
    if (this.#health.isProbing) calls.sort((first, second) => Math.sign(first.failures) - Math.sign(second.failures));

    for (const call of calls) {
      while (this.#inFlight >= (ordered ? 1 : this.#health.callsAtOnce)) await this.#answered.wait();
      if (!this.#mayCall() || (ordered && this.#failedCalls > failedBefore)) break;

      if (call.failures === 0) this.#after = call.position;
      this.#start(call);
    }

    if (!ordered) return more;

    // The next read must see whether a call now waits for its retry.
    await Promise.all(this.#unrecorded.values());

    return calls.length > 0;
  }

  #start(call: Call): void {
    const done = this.#attempt(call).catch((error: unknown) => {
      // The call's row is still queued, but this run has read past it. Only a new run will find the row again.
      this.#failure ??= asError(error);
      this.#run.end();
    });

    this.#unrecorded.set(
      call,
      done.finally(() => this.#unrecorded.delete(call)),
    );
  }

  async #attempt(call: Call): Promise<void> {
    const { client, metrics, record, retrySeconds } = this.#calling;
    const startedAt = performance.now();
    const healthBefore = this.#health.state;
    let answer: Answer;

    this.#inFlight++;

    try {
      answer = this.#refusal
        ? { error: this.#refusal }
        : await client.call(this.#endpointNow(), call.event.eventId, this.#bodyOf(call));
      if (client.isClosed && answer.statusCode === undefined) return;

      this.#health.note(answer, this.#nowMs());
      if (!succeeded(answer)) this.#failedCalls++;
    } finally {
      this.#inFlight--;
      this.#answered.notify();
    }

    const nowMs = this.#nowMs();
    const waitSeconds = succeeded(answer) || this.#health.verdict ? undefined : retrySeconds[call.failures];
    const waitMs =
      waitSeconds === undefined ? undefined : Math.max(jittered(waitSeconds * 1000), retryAfterMs(answer, nowMs));
    const outcome = succeeded(answer) ? 'succeeded' : waitMs === undefined ? 'failed' : 'retrying';

    metrics.webhookCalls.inc({ outcome });
    if (healthBefore ?? this.#health.state) await this.#saveHealth();

    await record({
      laneId: this.#webhook.id,
      call,
      outcome,
      at: new Date(nowMs),
      nextAttemptAt: waitMs === undefined ? undefined : new Date(nowMs + waitMs),
      statusCode: answer.statusCode,
      error: answer.error,
      response: answer.response,
      durationMs: Math.round(performance.now() - startedAt),
    });

    if (this.#health.verdict) this.#run.wake();
  }

  /** The writes are chained, so that an older state cannot overwrite a newer. */
  #saveHealth(): Promise<void> {
    this.#saving = this.#saving.then(() => saveHealth(this.#calling.queue.store, this.#run.lease, this.#health.state));

    return this.#saving;
  }

  #endpointNow(): Endpoint {
    const previous = this.#previousSecrets.filter(({ expiresAt }) => expiresAt.getTime() > this.#nowMs());

    return { ...this.#endpoint, secrets: [...this.#endpoint.secrets, ...previous.map(({ bytes }) => bytes)] };
  }

  #bodyOf(call: Call): Buffer {
    const { event, content } = call;
    call.content = undefined;

    const { type, timestamp, data } = showEvent(event, this.#publicUrl);
    const json = JSON.stringify({ type, timestamp, data });
    if (!content) return Buffer.from(json);

    // Base64 needs no JSON escaping and is plain ASCII, so it is spliced in, which spares two scans of the content.
    const head = `${json.slice(0, -2)},"contentBase64":"`;
    const base64 = unpackChunk(content).toString('base64');
    const body = Buffer.allocUnsafe(Buffer.byteLength(head) + base64.length + BODY_END.length);

    const headBytes = body.write(head);
    body.write(BODY_END, headBytes + body.write(base64, headBytes, 'latin1'), 'latin1');

    return body;
  }

  #nowMs(): number {
    return this.#calling.queue.store.now().getTime();
  }
}
