import { Signal } from '../base/deferred.js';
import type { IdleLanes } from '../queue/lanes/idle-lanes.js';
import type { Lease } from '../queue/lanes/lanes.js';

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
