const REMEMBERED_KEYS = 100_000;

export interface Rate {
  perSecond: number;
  burst: number;
}

/** A token bucket for each key. What is spent after the check may leave a debt, which is paid off like the rest. */
export class TokenBuckets {
  readonly rate: Rate;

  readonly #buckets = new Map<string, { left: number; atMs: number }>();

  constructor(rate: Rate) {
    this.rate = rate;
  }

  /** How long until the key has a token again. 0 if it has one now. */
  waitSeconds(key: string): number {
    return Math.max(0, Math.ceil((1 - this.#left(key)) / this.rate.perSecond));
  }

  spend(key: string): void {
    const left = this.#left(key) - 1;
    if (this.#buckets.size >= REMEMBERED_KEYS) this.#buckets.clear();

    this.#buckets.set(key, { left, atMs: performance.now() });
  }

  /** Spends a token if the key has one, and says whether it had. */
  take(key: string): boolean {
    const hasOne = this.waitSeconds(key) === 0;
    if (hasOne) this.spend(key);

    return hasOne;
  }

  #left(key: string): number {
    const { perSecond, burst } = this.rate;
    const bucket = this.#buckets.get(key);

    return bucket ? Math.min(burst, bucket.left + ((performance.now() - bucket.atMs) * perSecond) / 1000) : burst;
  }
}
