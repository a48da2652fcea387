import { Problem } from '../../base/problem.js';

const RETRY_AFTER_SECONDS = 5;

/** Counts what each holder, such as a key or an address, has open. */
export class Places {
  readonly #held = new Map<string, number>();
  readonly #most: number;
  readonly #refusal: string;

  /** `who` and `what` word the refusal: "This tenant", "exports". */
  constructor(most: number, who: string, what: string) {
    this.#most = most;
    this.#refusal = `${who} may have ${most} ${what} open at once. Try again when one has ended.`;
  }

  requireRoom(holder: string): void {
    if ((this.#held.get(holder) ?? 0) >= this.#most) throw tooBusy(this.#refusal);
  }

  /** Throws if the holder has no place left. Returns the function that gives the place back. */
  take(holder: string): () => void {
    this.requireRoom(holder);
    this.#count(holder, 1);

    return () => this.#count(holder, -1);
  }

  #count(holder: string, change: 1 | -1): void {
    const held = (this.#held.get(holder) ?? 0) + change;

    if (held === 0) this.#held.delete(holder);
    else this.#held.set(holder, held);
  }
}

export function tooBusy(detail: string): Problem {
  return new Problem('rate_limited', detail, { retryAfterSeconds: RETRY_AFTER_SECONDS });
}
