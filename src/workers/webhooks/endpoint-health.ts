import type { DisabledReason } from '../../queue/events/webhook-lanes.js';
import type { Health } from '../../queue/events/webhooks.js';
import { CLOCK_STEPS } from '../../store/clock.js';
import type { Answer } from './webhook-client.js';

const HOUR_MS = 60 * 60 * 1000;
const CALLS_AT_ONCE = 32;
const FAILURES_BEFORE_PROBING = 5;
const PROBE_GAP_MS = { least: 5000, most: 10 * 60 * 1000 };
const SLOW_DOWN_MS = 1000;
const OVERLOAD_STATUSES = [429, 502, 503, 504];
const LONGEST_RETRY_AFTER_MS = 24 * HOUR_MS;
const DISABLE_AFTER_MS = 5 * 24 * HOUR_MS;

/** Longer than any gap between retries: failures this far apart are not one outage. */
const FORGET_AFTER_MS = 48 * HOUR_MS;

export function succeeded({ statusCode }: Answer): boolean {
  return statusCode !== undefined && statusCode < 300;
}

/** `Retry-After` is seconds or a date. Anything else asks for no wait. */
export function retryAfterMs({ retryAfter = '' }: Answer, nowMs: number): number {
  const waitMs = /^\d+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - nowMs;

  return waitMs > 0 ? Math.min(waitMs, LONGEST_RETRY_AFTER_MS) : 0;
}

/** Decides, from an endpoint's answers, how hard it may be called. */
export class EndpointHealth {
  /** Null while the endpoint works. */
  state: Health | null;
  verdict: DisabledReason | undefined;

  #callsAtOnce = CALLS_AT_ONCE;

  constructor(state: Health | null) {
    this.state = state;
  }

  /** The endpoint seems dead, so it gets one call at a time, and the other events do not use up their retries. */
  get isProbing(): boolean {
    return (this.state?.failures ?? 0) >= FAILURES_BEFORE_PROBING;
  }

  get callsAtOnce(): number {
    return this.isProbing ? 1 : this.#callsAtOnce;
  }

  isHeld(nowMs: number): boolean {
    return this.#heldUntil(nowMs) > nowMs;
  }

  note(answer: Answer, nowMs: number): void {
    const heldUntil = this.#heldUntil(nowMs);

    if (succeeded(answer)) {
      // A success must not lift a wait that the endpoint asked for while this call was already on its way.
      this.state =
        this.state && heldUntil > nowMs && !this.isProbing ? { ...this.state, failures: 0, failingSince: nowMs } : null;
      this.#callsAtOnce = Math.min(CALLS_AT_ONCE, this.#callsAtOnce + 1);

      return;
    }

    const before = this.state && Math.abs(nowMs - this.state.lastFailureAt) < FORGET_AFTER_MS ? this.state : undefined;
    const failingSince = Math.min(before?.failingSince ?? nowMs, nowMs);
    const failures = (before?.failures ?? 0) + 1;
    let holdMs = 0;

    if (OVERLOAD_STATUSES.includes(answer.statusCode ?? 0)) {
      this.#callsAtOnce = Math.ceil(this.#callsAtOnce / 2);
      holdMs = retryAfterMs(answer, nowMs) || SLOW_DOWN_MS;
    }

    if (failures >= FAILURES_BEFORE_PROBING) {
      holdMs = Math.max(holdMs, PROBE_GAP_MS.least, Math.min((nowMs - failingSince) / 2, PROBE_GAP_MS.most));
    }

    this.state = { failures, failingSince, lastFailureAt: nowMs, heldUntil: Math.max(heldUntil, nowMs + holdMs) };

    if (answer.statusCode === 410) this.verdict = 'gone';
    else if (nowMs - failingSince >= DISABLE_AFTER_MS) this.verdict ??= 'failing';
  }

  /** A failure that lies in the future shows that the clock has been set back, and its wait no longer counts. */
  #heldUntil(nowMs: number): number {
    return this.state && this.state.lastFailureAt - nowMs < CLOCK_STEPS.backMs ? this.state.heldUntil : 0;
  }
}
