import { setTimeout as delay, setImmediate as nextTurn } from 'node:timers/promises';
import { deferred, type Deferred } from '../base/deferred.js';
import { groupBy } from '../base/group-by.js';
import { isLockTimeout, isRowError } from './database-errors.js';
import { LOCK_WAITS } from './locks.js';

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
  /** For a write that takes locks: whose locks an item needs. While those are held, only that owner's items wait. */
  ownerOf?: (item: Item) => string;
}

interface Entry<Item, Result> {
  item: Item;
  result: Deferred<Result>;
  /** Set when it first finds its lock held. By `performance.now()`. */
  givesUpAt?: number;
}

interface Written<Item, Result> {
  rows: number;
  /** The entries that met a held lock, and may wait longer. All the others have their result or their error. */
  unwritten: Entry<Item, Result>[];
}

/**
 * Group commit: it writes at once when idle, and whatever arrives during a write goes into the next.
 * `run` answers with one result for each item, in order.
 */
export class Batcher<Item, Result> {
  readonly #run: (items: Item[]) => Promise<Result[]>;
  readonly #limits: BatchLimits<Item, Result>;
  readonly #waiting: Entry<Item, Result>[] = [];
  /** For each owner whose lock was held: its entries, in order. They are tried again apart from everybody else's. */
  readonly #blocked = new Map<string, Entry<Item, Result>[]>();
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

      const batch = this.#takeBatch(this.#waiting);
      const isBacklogged = this.#waiting.length > 0;
      const rows = await this.#writeShared(batch);
      const { gatherMs } = this.#limits;

      if (gatherMs !== undefined && !isBacklogged && rows >= BUSY_ROWS && rows < Infinity) await delay(gatherMs);
    }

    this.#running = false;
  }

  #takeBatch(from: Entry<Item, Result>[]): Entry<Item, Result>[] {
    const { maxItems, maxBytes = Infinity, bytesOf } = this.#limits;
    let count = 0;
    let bytes = 0;

    for (const { item } of from) {
      bytes += bytesOf?.(item) ?? 0;
      if (count === maxItems || (count > 0 && bytes > maxBytes)) break;

      count++;
    }

    return from.splice(0, count);
  }

  /** Resolves to the number of rows written. */
  async #writeShared(batch: Entry<Item, Result>[]): Promise<number> {
    const free: Entry<Item, Result>[] = [];
    for (const entry of batch) (this.#blocked.get(this.#ownerOf(entry)) ?? free).push(entry);

    const { rows, unwritten } = await this.#write(free);
    const byOwner = groupBy(unwritten, (entry) => this.#ownerOf(entry));

    // The error does not say whose lock it was, so each owner tries alone. The others' tries are over at once.
    for (const [owner, entries] of byOwner) void this.#writeBlocked(owner, entries);

    return rows;
  }

  async #writeBlocked(owner: string, entries: Entry<Item, Result>[]): Promise<void> {
    this.#blocked.set(owner, entries);

    while (entries.length > 0) {
      const { unwritten } = await this.#write(this.#takeBatch(entries));

      entries.unshift(...unwritten);
      if (unwritten.length > 0) await delay(LOCK_WAITS.pauseMs);
    }

    this.#blocked.delete(owner);
  }

  async #write(batch: Entry<Item, Result>[]): Promise<Written<Item, Result>> {
    const { rowsOf = () => 1 } = this.#limits;
    if (batch.length === 0) return { rows: 0, unwritten: [] };

    try {
      const results = await this.#run(batch.map((entry) => entry.item));
      batch.forEach((entry, index) => entry.result.resolve(results[index] as Result));

      return { rows: batch.reduce((rows, _, index) => rows + rowsOf(results[index] as Result), 0), unwritten: [] };
    } catch (error) {
      if (batch.length > 1 && isRowError(error)) return this.#writeHalves(batch);

      const unwritten: Entry<Item, Result>[] = [];

      for (const entry of batch) {
        entry.givesUpAt ??= performance.now() + LOCK_WAITS.totalMs;

        if (isLockTimeout(error) && performance.now() < entry.givesUpAt) unwritten.push(entry);
        else entry.result.reject(error);
      }

      return { rows: 0, unwritten };
    }
  }

  /** One bad row must not fail the others: halving finds it and keeps the order. */
  async #writeHalves(batch: Entry<Item, Result>[]): Promise<Written<Item, Result>> {
    const half = Math.ceil(batch.length / 2);

    const first = await this.#write(batch.slice(0, half));
    if (first.unwritten.length > 0) return { rows: first.rows, unwritten: [...first.unwritten, ...batch.slice(half)] };

    const second = await this.#write(batch.slice(half));

    return { rows: first.rows + second.rows, unwritten: second.unwritten };
  }

  #ownerOf({ item }: Entry<Item, Result>): string {
    return this.#limits.ownerOf?.(item) ?? '';
  }
}
