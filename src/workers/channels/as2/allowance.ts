import { Problem } from '../../../base/problem.js';

const REMEMBERED_KEYS = 100_000;

/** A token bucket for each key. What is spent after the check may leave a debt, which is paid off like the rest. */
export class Allowance {
  readonly #buckets = new Map<string, { left: number; atMs: number }>();
  readonly #rate: { perSecond: number; burst: number };
  readonly #what: string;

  /** `what` words the refusal: "calls". */
  constructor(rate: { perSecond: number; burst: number }, what: string) {
    this.#rate = rate;
    this.#what = what;
  }

  require(key: string): void {
    const left = this.#left(key);
    if (left >= 1) return;

    const { perSecond } = this.#rate;
    const retryAfterSeconds = Math.ceil((1 - left) / perSecond);

    throw new Problem('rate_limited', `One address may make ${perSecond} ${this.#what} a second.`, {
      retryAfterSeconds,
    });
  }

  spend(key: string): void {
    const left = this.#left(key) - 1;
    if (this.#buckets.size >= REMEMBERED_KEYS) this.#buckets.clear();

    this.#buckets.set(key, { left, atMs: performance.now() });
  }

  #left(key: string): number {
    const { perSecond, burst } = this.#rate;
    const bucket = this.#buckets.get(key);

    return bucket ? Math.min(burst, bucket.left + ((performance.now() - bucket.atMs) * perSecond) / 1000) : burst;
  }
}
