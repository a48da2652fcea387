import { deferred } from './deferred.js';

/** Runs a bounded number of tasks at once. Owners take turns, and each owner's tasks start in order. */
export class FairQueue {
  readonly #perOwner: number;
  readonly #running = new Map<string, number>();
  /** In the order in which the owners will be served. */
  readonly #waiting = new Map<string, Set<() => void>>();
  #free: number;

  constructor(total: number, perOwner: number) {
    this.#free = total;
    this.#perOwner = perOwner;
  }

  async run<Result>(owner: string, task: () => Promise<Result>): Promise<Result> {
    const endTurn = await this.take(owner);

    try {
      return await task();
    } finally {
      endTurn();
    }
  }

  /** Waits for a turn, or until `signal` aborts. Resolves to the function that ends the turn, which may be called twice. */
  async take(owner: string, signal?: AbortSignal): Promise<() => void> {
    signal?.throwIfAborted();

    if (this.#mayStart(owner)) this.#count(owner, 1);
    else await this.#wait(owner, signal);

    let hasEnded = false;

    return () => {
      if (hasEnded) return;

      hasEnded = true;
      this.#count(owner, -1);
      this.#sendToBack(owner);
      this.#startNext();
    };
  }

  #mayStart(owner: string): boolean {
    return this.#free > 0 && (this.#running.get(owner) ?? 0) < this.#perOwner;
  }

  #count(owner: string, change: 1 | -1): void {
    const running = (this.#running.get(owner) ?? 0) + change;
    this.#free -= change;

    if (running === 0) this.#running.delete(owner);
    else this.#running.set(owner, running);
  }

  #wait(owner: string, signal: AbortSignal | undefined): Promise<void> {
    const queue = this.#waiting.get(owner) ?? new Set();
    const turn = deferred();

    const start = (): void => {
      signal?.removeEventListener('abort', leave);
      turn.resolve();
    };

    const leave = (): void => {
      queue.delete(start);
      if (queue.size === 0) this.#waiting.delete(owner);
      turn.reject(signal?.reason);
    };

    this.#waiting.set(owner, queue.add(start));
    signal?.addEventListener('abort', leave, { once: true });

    return turn.promise;
  }

  #startNext(): void {
    for (const [owner, queue] of this.#waiting) {
      const [start] = queue;
      if (!start || !this.#mayStart(owner)) continue;

      this.#count(owner, 1);
      queue.delete(start);
      start();
      this.#sendToBack(owner);

      return;
    }
  }

  #sendToBack(owner: string): void {
    const queue = this.#waiting.get(owner);

    this.#waiting.delete(owner);
    if (queue && queue.size > 0) this.#waiting.set(owner, queue);
  }
}
