import type { Queue, Worker, WorkerOptions } from 'bullmq';

export const WORKER_OPTIONS = { concurrency: 32, runRetryDelay: 1000 } satisfies Partial<WorkerOptions>;

/** A job without a lane is a probe, which only shows that jobs can be added. */
export interface JobData {
  laneId?: string;
}

interface Emitter {
  on(event: 'error', listener: (error: Error) => void): unknown;
}

/** BullMQ's side of an open connection. */
export interface OpenBackend {
  queue: Pick<Queue<JobData>, 'add' | 'close'> & Emitter;
  work(processor: (job: { data: JobData }) => Promise<void>): Pick<Worker, 'close'> & Emitter;
}

/** Where BullMQ keeps its jobs. */
export interface Backend {
  name: 'redis' | 'postgres';
  /** Connects. When `over` aborts, it drops its connections, also those that are still being opened. */
  open(over: AbortSignal, onError: (error: Error) => void): Promise<OpenBackend>;
  /** What the operator can do about an error. */
  remedyFor(error: unknown): string;
}
