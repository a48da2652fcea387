import { createPostgresBackend, Queue, Worker, type JobsOptions, type WorkerOptions } from 'bullmq';
import { Redis } from 'ioredis';
import type { Logger } from 'pino';

const QUEUE_NAME = 'lanes';
const LANE_JOB = 'lane';
const CONCURRENCY = 32;
const RECONNECT_MS = 500;
const CLOSE_DEADLINE_MS = 1000;
const COMPLAINT_INTERVAL_MS = 30_000;
const FORGET_WHEN_DONE = { removeOnComplete: true, removeOnFail: true } satisfies JobsOptions;

interface JobData {
  laneId?: string;
}

export interface JobsConfig {
  databaseUrl: string;
  /** Without it, BullMQ keeps its jobs in Postgres. */
  redisUrl: string | undefined;
  deploymentId: string;
  log: Logger;
}

export interface JobHandlers {
  onLane(laneId: string): Promise<void>;
  onPeriodic(name: string): Promise<void>;
}

interface Emitter {
  on(event: 'error', listener: (error: Error) => void): unknown;
}

interface Backend {
  queue: Pick<Queue<JobData>, 'add' | 'getJobScheduler' | 'upsertJobScheduler' | 'close'> & Emitter;
  work(processor: (job: { name: string; data: JobData }) => Promise<void>): Pick<Worker, 'close'> & Emitter;
  disconnect(): void;
}

/**
 * BullMQ, which tells some worker "this lane has work". Nothing waits for it and nothing lives only in it: the sweep
 * rebuilds every job from Postgres.
 */
export class Jobs {
  readonly #backend: Backend;
  readonly #log: Logger;
  readonly #adding = new Set<string>();
  #worker: Pick<Worker, 'close'> | undefined;
  #complainedAt = -Infinity;
  #closed = false;

  constructor(config: JobsConfig) {
    const complain = (error: unknown): void => this.#complain(error);

    this.#log = config.log;
    this.#backend = config.redisUrl ? onRedis(config.redisUrl, config.deploymentId, complain) : onPostgres(config);
    this.#backend.queue.on('error', complain);
  }

  /** A lane has at most one waiting job, and the latest delay counts. */
  scheduleLane(laneId: string, delayMs = 0): void {
    const deduplication = { id: laneId, keepLastIfActive: true, reschedule: true };

    this.#once(`${laneId} ${String(delayMs > 0)}`, () =>
      this.#backend.queue.add(LANE_JOB, { laneId }, { ...FORGET_WHEN_DONE, delay: Math.ceil(delayMs), deduplication }),
    );
  }

  /** Creates the job scheduler unless it is running. Call this regularly: a wiped Redis forgets its schedulers. */
  ensurePeriodic(name: string, everyMs: number): void {
    const { queue } = this.#backend;

    this.#once(name, async () => {
      const existing = await queue.getJobScheduler(name);
      const isAlive = Number(existing?.every) === everyMs && Number(existing?.next) > Date.now() - everyMs;

      if (!isAlive) await queue.upsertJobScheduler(name, { every: everyMs }, { name, opts: FORGET_WHEN_DONE });
    });
  }

  work(handlers: JobHandlers): void {
    // A job that fails is not retried: the sweep or its scheduler brings the next one.
    const worker = this.#backend.work(({ name, data }) => {
      const job = data.laneId === undefined ? handlers.onPeriodic(name) : handlers.onLane(data.laneId);

      return job.catch((error: unknown) => this.#log.warn({ err: error, job: name }, 'A job failed'));
    });

    worker.on('error', (error) => this.#complain(error));
    this.#worker = worker;
  }

  async stopWorking(): Promise<void> {
    await this.#withinDeadline(this.#worker?.close());
  }

  async close(): Promise<void> {
    this.#closed = true;

    await this.#withinDeadline(this.#backend.queue.close());
    this.#backend.disconnect();
  }

  /** Allows one unfinished call for each key, so that calls do not pile up while Redis hangs. */
  #once(key: string, call: () => Promise<unknown>): void {
    if (this.#closed || this.#adding.has(key)) return;

    this.#adding.add(key);
    call()
      .catch((error: unknown) => this.#complain(error))
      .finally(() => this.#adding.delete(key));
  }

  async #withinDeadline(closing: Promise<void> | undefined): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const deadline = new Promise((resolve) => (timer = setTimeout(resolve, CLOSE_DEADLINE_MS)));

    await Promise.race([closing?.catch((error: unknown) => this.#complain(error)), deadline]);
    clearTimeout(timer);
  }

  #complain(error: unknown): void {
    if (this.#closed || performance.now() - this.#complainedAt < COMPLAINT_INTERVAL_MS) return;

    this.#complainedAt = performance.now();
    this.#log.warn({ err: error }, 'Jobs are failing; until they work again, lanes are found by the sweep');
  }
}

const WORKER_OPTIONS = { concurrency: CONCURRENCY, runRetryDelay: 1000 } satisfies Partial<WorkerOptions>;

function onRedis(url: string, deploymentId: string, onError: (error: Error) => void): Backend {
  const connection = new Redis(url, { maxRetriesPerRequest: null, retryStrategy: () => RECONNECT_MS });
  const options = { connection, prefix: `{valija:${deploymentId}}` };
  connection.on('error', onError);

  return {
    queue: new Queue<JobData>(QUEUE_NAME, options),
    work: (processor) => new Worker<JobData>(QUEUE_NAME, processor, { ...options, ...WORKER_OPTIONS }),
    disconnect: () => connection.disconnect(),
  };
}

function onPostgres({ databaseUrl }: JobsConfig): Backend {
  // Jobs can be rebuilt, so their commits need not wait for the disk.
  const connection = {
    connectionString: databaseUrl,
    max: 2,
    migrate: true,
    application_name: 'valija',
    options: '-c synchronous_commit=off',
  };

  return {
    queue: new Queue(QUEUE_NAME, { connection }, createPostgresBackend),
    work: (processor) => new Worker(QUEUE_NAME, processor, { connection, ...WORKER_OPTIONS }, createPostgresBackend),
    disconnect: () => undefined,
  };
}
