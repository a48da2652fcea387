import { asError } from '../../base/errors.js';
import { DiscoveryRefusedError, lookUp, type DiscoveryServer } from '../discovery/global-client.js';
import { ConnectionFailedError } from '../errors.js';
import type { DeviceId } from '../identity/device-id.js';
import { NETWORK_LIMITS } from '../limits.js';
import { withDeadline } from '../transport/timing.js';
import { KeyedLimiter } from '../transport/keyed-limiter.js';
import type { Discovery, NetworkContext } from './context.js';

export interface LookupAnswer {
  server: string;
  addresses: string[];
  /** Absent when the server answered, even if it does not know the device. */
  error?: Error;
}

/** Asks the discovery servers and writes their answers into the book. Dials to one device share a request. */
export class Lookups {
  readonly #context: NetworkContext;
  readonly #onDiscovered: (discovery: Discovery) => void;
  readonly #servers: DiscoveryServer[];
  readonly #running = new Map<string, Promise<LookupAnswer>>();
  readonly #quietUntil = new Map<DiscoveryServer, number>();
  readonly #turns = new KeyedLimiter(NETWORK_LIMITS.lookupsAtOnce);

  constructor(context: NetworkContext, onDiscovered: (discovery: Discovery) => void) {
    this.#context = context;
    this.#onDiscovered = onDiscovered;
    this.#servers = context.discoveryServers.filter((server) => server.looksUp);
  }

  /** Returns one promise for each server, so that a slow server delays no other. The promises never reject. */
  start(deviceId: DeviceId): Promise<LookupAnswer>[] {
    return this.#servers.map((server) => {
      const key = `${deviceId} ${server.url}`;
      const answer = this.#running.get(key) ?? this.#ask(server, deviceId).finally(() => this.#running.delete(key));
      this.#running.set(key, answer);

      return answer;
    });
  }

  async #ask(server: DiscoveryServer, deviceId: DeviceId): Promise<LookupAnswer> {
    const { timers, signal } = this.#context;

    if ((this.#quietUntil.get(server) ?? 0) > performance.now()) {
      return { server: server.url, addresses: [], error: new ConnectionFailedError(`${server.url} asked us to wait.`) };
    }

    try {
      const { addresses, retryAfterMs } = await this.#request(server, deviceId);
      await this.#record(deviceId, addresses, retryAfterMs);

      return { server: server.url, addresses };
    } catch (error) {
      const refusal = error instanceof DiscoveryRefusedError ? error : undefined;
      const waitMs = Math.min(refusal?.retryAfterMs ?? 0, timers.longestLookupWaitMs);

      // A 429 limits this client, not one device, so pause all lookups at this server.
      if (refusal?.status === 429) this.#quietUntil.set(server, performance.now() + waitMs);
      if (!signal.aborted) await this.#record(deviceId, [], waitMs);

      return { server: server.url, addresses: [], error: asError(error) };
    }
  }

  #request(server: DiscoveryServer, deviceId: DeviceId): ReturnType<typeof lookUp> {
    const { guard, https, timers } = this.#context;

    // The outer deadline bounds the wait for a turn behind requests to a dead server.
    return withDeadline(server.url, 2 * timers.requestMs, this.#context.signal, (signal) =>
      this.#turns.take(server.url, signal, () =>
        lookUp(server, deviceId, { guard, https, signal, timeoutMs: timers.requestMs }),
      ),
    );
  }

  async #record(deviceId: DeviceId, addresses: string[], retryAfterMs: number): Promise<void> {
    const { book, timers, onWarning } = this.#context;
    const waitMs = Math.max(timers.lookupIntervalMs, Math.min(retryAfterMs, timers.longestLookupWaitMs));
    const sighting = { deviceId, addresses, expiresAt: new Date(Date.now() + timers.globalExpiryMs) };

    try {
      const { isNew } = await book.noteLookup(sighting, new Date(Date.now() + waitMs));
      if (addresses.length > 0) this.#onDiscovered({ deviceId, source: 'global', addresses, isNew, restarted: false });
    } catch (error) {
      onWarning(asError(error));
    }
  }
}
