/** Runs a bounded number of tasks at once. Owners take turns, and each owner's tasks start in order. */
export class FairQueue {
  readonly #perOwner: number;
  readonly #running = new Map<string, number>();
  /** In the order in which the owners will be served. */
  readonly #waiting = new Map<string, (() => void)[]>();
  #free: number;

  constructor(total: number, perOwner: number) {
    this.#free = total;
    this.#perOwner = perOwner;
  }

  async run<Result>(owner: string, task: () => Promise<Result>): Promise<Result> {
    if (this.#mayStart(owner)) this.#count(owner, 1);
    else await new Promise<void>((start) => this.#wait(owner, start));

    try {
      return await task();
    } finally {
      this.#count(owner, -1);
      this.#sendToBack(owner);
      this.#startNext();
    }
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

  #wait(owner: string, start: () => void): void {
    const queue = this.#waiting.get(owner);

    if (queue === undefined) this.#waiting.set(owner, [start]);
    else queue.push(start);
  }

  #startNext(): void {
    for (const [owner, queue] of this.#waiting) {
      if (!this.#mayStart(owner)) continue;

      this.#count(owner, 1);
      queue.shift()?.();
      this.#sendToBack(owner);

      return;
    }
  }

  #sendToBack(owner: string): void {
    const queue = this.#waiting.get(owner) ?? [];

    this.#waiting.delete(owner);
    if (queue.length > 0) this.#waiting.set(owner, queue);
  }
}
