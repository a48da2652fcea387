import { setTimeout as delay, setImmediate as nextTurn } from 'node:timers/promises';
import { deferred, type Deferred } from '../base/deferred.js';
import { isRowError } from './database-errors.js';

/** A write that carried this many rows shows that more are on their way. */
const BUSY_ROWS = 4;

export interface BatchLimits<Item, Result> {
  maxItems: number;
  maxBytes?: number;
  bytesOf?: (item: Item) => number;
  /**
   * For steps that no client waits for: how long to gather after a busy write. A statement costs as much as ten or
   * twenty of its rows, so under load fewer and larger ones are much cheaper. When idle, nothing waits.
   */
  gatherMs?: number;
  /** How many rows an item wrote; by default 1. `Infinity` means that a backlog is waiting, and skips `gatherMs`. */
  rowsOf?: (result: Result) => number;
}

interface Entry<Item, Result> {
  item: Item;
  result: Deferred<Result>;
}

/**
 * Group commit: it writes at once when idle, and whatever arrives during a write goes into the next.
 * `run` answers with one result for each item, in order.
 */
export class Batcher<Item, Result> {
  readonly #run: (items: Item[]) => Promise<Result[]>;
  readonly #limits: BatchLimits<Item, Result>;
  readonly #waiting: Entry<Item, Result>[] = [];
  #running = false;

  constructor(limits: BatchLimits<Item, Result>, run: (items: Item[]) => Promise<Result[]>) {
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

      const batch = this.#takeBatch();
      const isBacklogged = this.#waiting.length > 0;
      const rows = await this.#write(batch);
      const { gatherMs } = this.#limits;

      if (gatherMs !== undefined && !isBacklogged && rows >= BUSY_ROWS && rows < Infinity) await delay(gatherMs);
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

  /** Resolves to the number of rows written. */
  async #write(batch: Entry<Item, Result>[]): Promise<number> {
    const { rowsOf = () => 1 } = this.#limits;

    try {
      const results = await this.#run(batch.map((entry) => entry.item));
      batch.forEach((entry, index) => entry.result.resolve(results[index] as Result));

      return batch.reduce((rows, _, index) => rows + rowsOf(results[index] as Result), 0);
    } catch (error) {
      if (batch.length === 1 || !isRowError(error)) {
        for (const entry of batch) entry.result.reject(error);

        return 0;
      }

      // One bad row must not fail the others: halving finds it and keeps the order.
      const half = Math.ceil(batch.length / 2);

      return (await this.#write(batch.slice(0, half))) + (await this.#write(batch.slice(half)));
    }
  }
}
