import { Signal } from '../base/deferred.js';
import type { Lease } from '../queue/lanes/lanes.js';
import type { IdleLane } from '../queue/lanes/signals.js';
import type { Window } from '../queue/outbox/claim.js';

/** A worker's run of one lane under one lease: how the run is woken for new work, and how it is ended. */
export class LaneRun {
  readonly lease: Lease;

  /** Set during `waitForWindow`. */
  idle: IdleLane | undefined;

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

  /**
   * Waits for a wake, or for an accepting commit to hand over the window that follows `after`. Getting a window does
   * not clear a wake, because the wake may be about other documents.
   */
  async waitForWindow(after: string): Promise<Window | undefined> {
    let offered: Window | undefined;

    const idle: IdleLane = {
      lease: this.lease,
      after,
      offer: (window) => {
        if (this.idle !== idle) return false;

        this.idle = undefined;
        offered = window;
        this.#changed.notify();

        return true;
      },
    };

    this.idle = idle;
    while (this.idle === idle && !this.#woken && !this.signal.aborted) await this.#changed.wait();
    this.idle = undefined;

    return offered;
  }
}
