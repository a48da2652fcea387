import { setTimeout as delay } from 'node:timers/promises';
import type { JobsOptions } from 'bullmq';
import type { Logger } from 'pino';
import { jittered } from '../../base/backoff.js';
import { deferred, untilAborted } from '../../base/deferred.js';
import { messageOf } from '../../base/errors.js';
import { within } from '../../base/service.js';
import { printable } from '../../base/text.js';
import type { Timings } from '../timings.js';
import type { Backend, JobData, OpenBackend } from './backend.js';

const LONGEST_RETRY_MS = 15_000;
const MAX_CAUSE_LENGTH = 500;
const CLOSE_DEADLINE_MS = 1000;
const FORGET_WHEN_DONE = { removeOnComplete: true, removeOnFail: true } satisfies JobsOptions;

/** Why jobs do not work. */
export interface JobsTrouble {
  cause: string;
  remedy: string;
}

/** One use of the back end, from connecting to its first error. */
interface Connection extends OpenBackend {
  worker?: ReturnType<OpenBackend['work']>;
  fail: (error: unknown) => void;
}

/**
 * BullMQ, which tells some worker "this lane has work". Nothing waits for it and nothing lives only in it: the sweep
 * rebuilds every job from Postgres.
 *
 * BullMQ remembers a failed start for good, and repeats most other failures at full speed. So after any error its queue
 * and worker are closed, and new ones are opened after a pause.
 */
export class Jobs {
  /** Undefined while jobs work. */
  trouble: JobsTrouble | undefined;

  readonly #backend: Backend;
  readonly #log: Logger;
  readonly #timings: Timings;
  readonly #adding = new Set<string>();
  readonly #closing = new AbortController();
  readonly #supervised: Promise<void>;
  /** Resolves when the latest try to connect has worked or failed. */
  #tried = deferred();
  #connection: Connection | undefined;
  #onLane: ((laneId: string) => Promise<void>) | undefined;
  #failures = 0;

  constructor(backend: Backend, log: Logger, timings: Timings) {
    this.#backend = backend;
    this.#log = log;
    this.#timings = timings;
    this.#supervised = this.#supervise();
  }

  get backendName(): Backend['name'] {
    return this.#backend.name;
  }

  /** A lane has at most one waiting job, and the latest delay counts. While jobs fail, it does nothing. */
  scheduleLane(laneId: string, delayMs = 0): void {
    const deduplication = { id: laneId, keepLastIfActive: true, reschedule: true };
    const options = { ...FORGET_WHEN_DONE, delay: Math.ceil(delayMs), deduplication };

    // One unfinished call for each key, so that calls do not pile up while Redis hangs.
    const key = `${laneId} ${String(delayMs > 0)}`;
    if (this.#adding.has(key)) return;

    this.#adding.add(key);
    void this.#tried.promise
      .then(() => this.#connection?.queue.add('lane', { laneId }, options).catch(this.#connection.fail))
      .finally(() => this.#adding.delete(key));
  }

  work(onLane: (laneId: string) => Promise<void>): void {
    this.#onLane = onLane;
    if (this.#connection) this.#startWorker(this.#connection);
  }

  async stopWorking(): Promise<void> {
    this.#onLane = undefined;
    await closeInTime(this.#connection?.worker);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#supervised;
  }

  async #supervise(): Promise<void> {
    const { signal: closing } = this.#closing;

    while (!closing.aborted) {
      await this.#useUntilFailure();

      const waitMs = jittered(Math.min(this.#timings.firstRetryMs * 2 ** (this.#failures - 1), LONGEST_RETRY_MS));
      await delay(waitMs, undefined, { signal: closing }).catch(() => undefined);
    }
  }

  async #useUntilFailure(): Promise<void> {
    const [broken, over] = [new AbortController(), new AbortController()];
    const fail = (error: unknown): void => broken.abort(error);
    const signal = AbortSignal.any([broken.signal, this.#closing.signal]);

    try {
      this.#tried = deferred();

      const opened = await this.#answerOf(this.#backend.open(over.signal, fail), signal);
      opened.queue.on('error', fail);

      this.#connection = { ...opened, fail };
      this.#tried.resolve();
      this.#startWorker(this.#connection);

      await this.#probeUntil(signal, opened);
    } catch (error) {
      if (!this.#closing.signal.aborted) this.#noteFailure(broken.signal.reason ?? error);
    }

    await this.#hangUp();
    over.abort();
  }

  /** Jobs count as working again only after a while without errors, since a worker's come after its start. */
  async #probeUntil(signal: AbortSignal, { queue }: OpenBackend): Promise<never> {
    const { firstRetryMs, jobsCheckMs } = this.#timings;

    for (;;) {
      await this.#answerOf(queue.add('probe', {}, { ...FORGET_WHEN_DONE, jobId: 'probe' }), signal);
      await delay(this.trouble ? firstRetryMs : jobsCheckMs, undefined, { signal });

      if (this.trouble) this.#log.info('Jobs work again');
      this.trouble = undefined;
      this.#failures = 0;
    }
  }

  async #answerOf<Answer>(request: Promise<Answer>, signal: AbortSignal): Promise<Answer> {
    const { jobsCheckMs } = this.#timings;
    const late = deferred<never>();
    const timer = setTimeout(() => late.reject(new Error(`No answer within ${jobsCheckMs / 1000} s`)), jobsCheckMs);

    return untilAborted(Promise.race([request, late.promise]), signal).finally(() => clearTimeout(timer));
  }

  #startWorker(connection: Connection): void {
    const onLane = this.#onLane;
    if (!onLane) return;

    // A job that fails is not retried: the sweep brings the next one.
    const run = async ({ data: { laneId } }: { data: JobData }): Promise<void> => {
      if (laneId === undefined) return;

      await onLane(laneId).catch((error: unknown) => this.#log.warn({ err: error, laneId }, 'A job failed'));
    };

    connection.worker = connection.work(run);
    connection.worker.on('error', connection.fail);
  }

  async #hangUp(): Promise<void> {
    const connection = this.#connection;

    this.#connection = undefined;
    this.#tried.resolve();
    this.#adding.clear();

    await Promise.all([closeInTime(connection?.worker), closeInTime(connection?.queue)]);
  }

  #noteFailure(error: unknown): void {
    const trouble = { cause: printable(messageOf(error), MAX_CAUSE_LENGTH), remedy: this.#backend.remedyFor(error) };

    if (trouble.cause !== this.trouble?.cause) {
      this.#log.warn(trouble, 'Jobs are failing. Documents are still delivered, a few seconds later');
    }

    this.trouble = trouble;
    this.#failures++;
  }
}

/** Errors are of no interest here: the connection is dropped next, whatever state it is in. */
async function closeInTime(part: { close(): Promise<void> } | undefined): Promise<void> {
  if (part) await within(AbortSignal.timeout(CLOSE_DEADLINE_MS), Promise.allSettled([part.close()]));
}
