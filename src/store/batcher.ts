import { setImmediate as nextTurn } from 'node:timers/promises';
import { deferred, type Deferred } from '../p2p/session/deferred.js';
import { isRowError } from './database-errors.js';

export interface BatchLimits<Item> {
  maxItems: number;
  maxBytes?: number;
  bytesOf?: (item: Item) => number;
}

interface Entry<Item, Result> {
  item: Item;
  result: Deferred<Result>;
}

/**
 * Group commit, with no timer: it writes at once when idle, and whatever arrives during a write goes into the next.
 * `run` answers with one result for each item, in order.
 */
export class Batcher<Item, Result> {
  readonly #run: (items: Item[]) => Promise<Result[]>;
  readonly #limits: BatchLimits<Item>;
  readonly #waiting: Entry<Item, Result>[] = [];
  #running = false;

  constructor(limits: BatchLimits<Item>, run: (items: Item[]) => Promise<Result[]>) {
    this.#limits = limits;
    this.#run = run;
  }

  submit(item: Item): Promise<Result> {
    const result = deferred<Result>();
    this.#waiting.push({ item, result });

    if (!this.#running) void this.#drain();

    return result.promise;
  }

  async #drain(): Promise<void> {
    this.#running = true;

    while (this.#waiting.length > 0) {
      // Input that is already in the sockets joins this batch.
      await nextTurn();
      await this.#write(this.#takeBatch());
    }

    this.#running = false;
  }

  #takeBatch(): Entry<Item, Result>[] {
    const { maxItems, maxBytes = Infinity, bytesOf } = this.#limits;
    let count = 0;
    let bytes = 0;

    for (const { item } of this.#waiting) {
      bytes += bytesOf?.(item) ?? 0;
      if (count === maxItems || (count > 0 && bytes > maxBytes)) break;

      count++;
    }

    return this.#waiting.splice(0, count);
  }

  async #write(batch: Entry<Item, Result>[]): Promise<void> {
    try {
      const results = await this.#run(batch.map((entry) => entry.item));
      batch.forEach((entry, index) => entry.result.resolve(results[index] as Result));
    } catch (error) {
      if (batch.length === 1 || !isRowError(error)) {
        batch.forEach((entry) => entry.result.reject(error));
        return;
      }

      // One bad row must not fail the others: halving finds it and keeps the order.
      const half = Math.ceil(batch.length / 2);
      await this.#write(batch.slice(0, half));
      await this.#write(batch.slice(half));
    }
  }
}
