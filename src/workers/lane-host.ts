import type { QueueContext } from '../queue/context.js';
import type { Lease } from '../queue/lanes/lanes.js';
import type { IdleLane, LaneListener } from '../queue/lanes/signals.js';
import { LaneRun } from './lane-run.js';

/** The lanes that this worker is running. */
export class LaneHost implements LaneListener {
  readonly workerId: string;

  readonly #queue: QueueContext;
  readonly #current = new Map<string, LaneRun>();
  readonly #unfinished = new Set<Promise<void>>();
  readonly #stopping = new AbortController();

  constructor(queue: QueueContext, workerId: string) {
    this.#queue = queue;
    this.workerId = workerId;
  }

  get stopping(): AbortSignal {
    return this.#stopping.signal;
  }

  get leases(): Lease[] {
    return [...this.#current.values()].map((run) => run.lease);
  }

  /** `drive` must release the lease when it is done. If it fails to, the sweep does. */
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

  idleLane(laneId: string): IdleLane | undefined {
    return this.#current.get(laneId)?.idle;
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
