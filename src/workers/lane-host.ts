import { Signal } from '../base/deferred.js';
import type { Queue } from '../queue/context.js';
import type { IdleLanes } from '../queue/lanes/idle-lanes.js';
import type { Lease } from '../queue/lanes/lanes.js';
import type { LaneListener } from '../queue/lanes/signals.js';

/** One worker's time with one lane. */
export class LaneRun {
  readonly lease: Lease;

  readonly #ending = new AbortController();
  readonly #changed = new Signal();
  #woken = false;

  constructor(lease: Lease) {
    this.lease = lease;
  }

  /** Aborts when the lease is lost or the worker stops. */
  get signal(): AbortSignal {
    return this.#ending.signal;
  }

  get isWoken(): boolean {
    return this.#woken;
  }

  wake(): void {
    this.#woken = true;
    this.#changed.notify();
  }

  end(): void {
    this.#ending.abort();
    this.#changed.notify();
  }

  /** Call it before looking for work, so that work which arrives meanwhile is not slept through. */
  clearWake(): void {
    this.#woken = false;
  }

  async waitForWake(): Promise<void> {
    while (!this.#woken && !this.signal.aborted) await this.#changed.wait();
  }

  /** Waits for a wake, or for a commit to bring the answer to this request. An answer stands in for no other wake. */
  async waitForWork<Request, Work>(
    idle: IdleLanes<Request, Work>,
    key: string,
    request: Request,
  ): Promise<Work | undefined> {
    const state: { isWaiting: boolean; work?: Work } = { isWaiting: true };

    const remove = idle.add(key, {
      request,
      offer: (work) => {
        if (!state.isWaiting) return false;

        state.isWaiting = false;
        state.work = work;
        this.#changed.notify();

        return true;
      },
    });

    while (state.isWaiting && !this.#woken && !this.signal.aborted) await this.#changed.wait();

    state.isWaiting = false;
    remove();

    return state.work;
  }
}

/** The lanes that this worker is running. */
export class LaneHost implements LaneListener {
  readonly workerId: string;

  readonly #queue: Queue;
  readonly #current = new Map<string, LaneRun>();
  readonly #unfinished = new Set<Promise<void>>();
  readonly #stopping = new AbortController();

  constructor(queue: Queue, workerId: string) {
    this.#queue = queue;
    this.workerId = workerId;
  }

  get stopping(): AbortSignal {
    return this.#stopping.signal;
  }

  get leases(): Lease[] {
    return [...this.#current.values()].map((run) => run.lease);
  }

  /** `drive` releases the lease. If it cannot, the heartbeat does. */
  run(lease: Lease, drive: (run: LaneRun) => Promise<void>): void {
    const { laneId, epoch } = lease;
    const run = new LaneRun(lease);
    const previous = this.#current.get(laneId);

    if (this.stopping.aborted || (previous && previous.lease.epoch > epoch)) {
      run.end();
    } else {
      previous?.end();
      this.#current.set(laneId, run);
    }

    const finished = drive(run)
      .catch((error: unknown) => this.#queue.store.log.warn({ err: error, laneId }, 'A lane stopped on an error'))
      .finally(() => {
        this.#unfinished.delete(finished);
        if (this.#current.get(laneId) !== run) return;

        this.#current.delete(laneId);
        if (run.isWoken) this.#queue.jobs.scheduleLane(laneId);
      });

    this.#unfinished.add(finished);
  }

  wake(laneId: string): boolean {
    const run = this.#current.get(laneId);
    run?.wake();

    return run !== undefined;
  }

  revoke(laneId: string, epoch: number): void {
    const run = this.#current.get(laneId);
    if (!run || run.lease.epoch >= epoch) return;

    this.#current.delete(laneId);
    run.end();
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    for (const run of this.#current.values()) run.end();

    while (this.#unfinished.size > 0) await Promise.all(this.#unfinished);
  }
}
