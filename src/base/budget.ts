import { deferred, untilAborted } from './deferred.js';

interface Reservation {
  amount: number;
  grant: () => void;
}

/**
 * Shares out a quantity, first come, first served. A request for more than the total is granted when none is in use.
 */
export class Budget {
  readonly #total: number;
  readonly #waiting = new Set<Reservation>();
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
    const reservation = { amount, grant: granted.resolve };
    let released = false;

    const release = (): void => {
      if (!released && !this.#waiting.delete(reservation)) this.#used -= amount;

      released = true;
      this.#grantWhatFits();
    };

    this.#waiting.add(reservation);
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
    for (const reservation of this.#waiting) {
      if (this.#used > 0 && this.#used + reservation.amount > this.#total) return;

      this.#waiting.delete(reservation);
      this.#used += reservation.amount;
      reservation.grant();
    }
  }
}
