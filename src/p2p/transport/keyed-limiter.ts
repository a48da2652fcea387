import { Budget } from '../../base/budget.js';

/** Limits how many tasks with the same key run at once. The rest wait in order. */
export class KeyedLimiter {
  readonly #atOnce: number;
  readonly #budgets = new Map<string, Budget>();

  constructor(atOnce: number) {
    this.#atOnce = atOnce;
  }

  async take<Value>(key: string, signal: AbortSignal, work: () => Promise<Value>): Promise<Value> {
    signal.throwIfAborted();

    const budget = this.#budgets.get(key) ?? new Budget(this.#atOnce);
    this.#budgets.set(key, budget);

    try {
      const release = await budget.reserve(1, signal);

      return await work().finally(release);
    } finally {
      if (budget.used === 0 && this.#budgets.get(key) === budget) this.#budgets.delete(key);
    }
  }
}
