import { messageOf } from '../../base/errors.js';
import type { Identity } from '../identity/certificate.js';
import type { NetworkTimers } from '../limits.js';
import type { AddressGuard } from '../transport/guarded-lookup.js';
import type { HttpsAccess } from '../transport/https.js';
import { Alarm, backoffMs, pause, type Pacer } from '../transport/timing.js';
import { announce, DiscoveryRefusedError, type DiscoveryServer } from './global-client.js';

/** A relay, STUN and a router tend to answer within moments of each other, and one announcement can carry all three. */
const SETTLE_MS = 200;

export interface AnnounceResult {
  server: string;
  at: Date;
  addresses: string[];
  /** Null when the server took the announcement. */
  error: string | null;
  nextAt: Date;
}

export interface AnnouncerOptions {
  server: DiscoveryServer;
  identity: Identity;
  timers: NetworkTimers;
  guard: AddressGuard;
  https?: HttpsAccess;
  pacer: Pacer;
  signal: AbortSignal;
  addresses(): string[];
  onResult(): void;
}

/** Keeps one identity announced at one server. */
export class GlobalAnnouncer {
  result: AnnounceResult | undefined;

  readonly #options: AnnouncerOptions;
  readonly #alarm = new Alarm();
  #failures = 0;

  constructor(options: AnnouncerOptions) {
    this.#options = options;
  }

  /** Resolves when the signal aborts. */
  async run(): Promise<void> {
    const { signal } = this.#options;

    while (!signal.aborted) {
      await pause(SETTLE_MS, signal);

      const { quietMs, waitMs } = await this.announceNow();
      await pause(quietMs, signal);
      await this.#alarm.sleep(waitMs - quietMs, signal);
    }
  }

  /** Announces soon, but still respects a `Retry-After` from the server. */
  wake(): void {
    this.#alarm.ring();
  }

  /** Never rejects: see `result`. `waitMs` is the time until the next announcement; `quietMs` is the `Retry-After`. */
  async announceNow(): Promise<{ waitMs: number; quietMs: number }> {
    const { server, identity, timers, guard, https, pacer, signal } = this.#options;
    let addresses: string[] = [];

    try {
      await pacer.turn(signal);

      // This announcement covers whatever changed while it waited for its turn.
      this.#alarm.reset();
      addresses = this.#options.addresses();
      if (addresses.length === 0) return { waitMs: timers.reannounceMs, quietMs: 0 };

      const answer = await announce(server, identity, addresses, { guard, https, signal, timeoutMs: timers.requestMs });
      const askedMs = answer.reannounceAfterMs ?? timers.reannounceMs;
      const waitMs = Math.min(Math.max(askedMs, timers.serverBackoff.firstMs), 2 * timers.reannounceMs);

      this.#failures = 0;
      this.#note(answer.announced, null, waitMs);

      return { waitMs, quietMs: 0 };
    } catch (error) {
      const askedMs = error instanceof DiscoveryRefusedError ? error.retryAfterMs : 0;
      const quietMs = Math.min(askedMs, timers.serverBackoff.longestMs);
      const waitMs = Math.max(quietMs, backoffMs(timers.serverBackoff, ++this.#failures));

      if (!signal.aborted) this.#note(addresses, messageOf(error), waitMs);

      return { waitMs, quietMs };
    }
  }

  #note(addresses: string[], error: string | null, waitMs: number): void {
    const { url } = this.#options.server;

    this.result = { server: url, at: new Date(), addresses, error, nextAt: new Date(Date.now() + waitMs) };
    this.#options.onResult();
  }
}
