import { Problem } from '../../base/problem.js';

/** Limits each tenant's requests to this process, with a token bucket that allows a burst of one second's worth. */
export class RequestRates {
  readonly #buckets = new Map<string, { tokens: number; atMs: number }>();

  take(tenantId: string, perSecond: number | null, nowMs: number): void {
    if (perSecond === null) return;

    const { tokens, atMs } = this.#buckets.get(tenantId) ?? { tokens: perSecond, atMs: nowMs };

    // A clock that is set back must not leave the bucket empty until it has caught up.
    const available = Math.min(perSecond, tokens + (Math.abs(nowMs - atMs) * perSecond) / 1000);

    if (available < 1) {
      const detail = `This tenant may make ${perSecond} requests a second (requestsPerSecond). Slow down, or ask the operator.`;

      throw new Problem('rate_limited', detail, { retryAfterSeconds: 1 });
    }

    this.#buckets.set(tenantId, { tokens: available - 1, atMs: nowMs });
  }
}
