import { deferred, untilAborted } from '../../base/deferred.js';
import { InvalidConfigurationError } from '../errors.js';
import { SLOWEST_BYTES_PER_SECOND } from '../limits.js';

const BURST_MS = 1000;

/** Holds traffic to a rate, with one second's worth of burst. Sessions may share one. */
export class RateLimiter {
  readonly #bytesPerMs: number;
  #paidUntil = 0;

  constructor(bytesPerSecond: number) {
    if (!(bytesPerSecond >= SLOWEST_BYTES_PER_SECOND)) {
      throw new InvalidConfigurationError(`A rate limit is at least ${SLOWEST_BYTES_PER_SECOND} bytes a second.`);
    }

    this.#bytesPerMs = bytesPerSecond / 1000;
  }

  /** Resolves when the bytes may pass. */
  async take(bytes: number, signal: AbortSignal): Promise<void> {
    const now = performance.now();
    this.#paidUntil = Math.max(this.#paidUntil, now) + bytes / this.#bytesPerMs;

    const waitMs = this.#paidUntil - now - BURST_MS;
    if (waitMs <= 0) return;

    const paid = deferred();
    const timer = setTimeout(paid.resolve, waitMs);

    try {
      await untilAborted(paid.promise, signal);
    } finally {
      clearTimeout(timer);
    }
  }
}
