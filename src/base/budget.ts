import { deferred, untilAborted } from './deferred.js';

interface Claim {
  amount: number;
  grant: () => void;
}

/** A shared quantity, handed out first come, first served. A claim larger than the whole waits to run alone. */
export class Budget {
  readonly #total: number;
  readonly #waiting = new Set<Claim>();
  #used = 0;

  constructor(total: number) {
    this.#total = total;
  }

  get used(): number {
    return this.#used;
  }

  /** Resolves to the function that gives the amount back. */
  async reserve(amount: number, signal?: AbortSignal): Promise<() => void> {
    const granted = deferred();
    const claim = { amount, grant: granted.resolve };
    let released = false;

    const release = (): void => {
      if (!released && !this.#waiting.delete(claim)) this.#used -= amount;

      released = true;
      this.#grantWhatFits();
    };

    this.#waiting.add(claim);
    this.#grantWhatFits();

    try {
      await untilAborted(granted.promise, signal);
    } catch (error) {
      release();
      throw error;
    }

    return release;
  }

  #grantWhatFits(): void {
    for (const claim of this.#waiting) {
      if (this.#used > 0 && this.#used + claim.amount > this.#total) return;

      this.#waiting.delete(claim);
      this.#used += claim.amount;
      claim.grant();
    }
  }
}
