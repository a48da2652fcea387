import { ConnectionFailedError, InvalidConfigurationError } from '../errors.js';
import { NETWORK_LIMITS, type NetworkTimers } from '../limits.js';
import { parseAddress, readAnnouncedAddress, type RelayAddress } from '../transport/address.js';
import type { AddressGuard } from '../transport/guarded-lookup.js';
import { listIn, parseHttpsServer, requestHttps, type HttpsAccess, type HttpsServer } from '../transport/https.js';
import { isPlausibleHost } from '../transport/link-local.js';

const POOL_PREFIX = 'dynamic+';
const MAX_TOKEN_BYTES = 512;
const TRIED_PER_POOL = 4;

export interface Relay extends RelayAddress {
  /** Needed to join a private relay, but not to call somebody through it. */
  token: string;
}

export interface RelayPool extends HttpsServer {
  kind: 'pool';
}

export interface DirectoryOptions {
  guard: AddressGuard;
  https?: HttpsAccess;
  timers: NetworkTimers;
  signal?: AbortSignal;
}

/** Reads `relay://host:port/?id=…&token=…` or `dynamic+https://…`. */
export function parseRelay(written: string): Relay | RelayPool {
  const text = written.trim();

  if (text.startsWith(POOL_PREFIX)) {
    const { url, pin, insecure } = parseHttpsServer(text.slice(POOL_PREFIX.length), 'relay pool');

    return { kind: 'pool', url, pin, insecure };
  }

  const address = /^relay:/i.test(text) ? parseAddress(text) : undefined;
  if (address?.kind !== 'relay') {
    throw new InvalidConfigurationError(
      `${JSON.stringify(text.replace(/\?.*/, ''))} is not a valid relay: ` +
        'write it as relay://host:22067/?id=DEVICE-ID, or as dynamic+https://host/path for a pool.',
    );
  }

  const token = tokenIn(text);
  if (Buffer.byteLength(token) > MAX_TOKEN_BYTES) {
    throw new InvalidConfigurationError(`A relay's token has at most ${MAX_TOKEN_BYTES} bytes.`);
  }

  return { ...address, token };
}

/** A pool's relays, without the entries that cannot be used. */
async function fetchPool(pool: RelayPool, { guard, https, timers, signal }: DirectoryOptions): Promise<Relay[]> {
  const maxBytes = NETWORK_LIMITS.poolAnswerBytes;
  const answer = await requestHttps(pool, { guard, https, signal, timeoutMs: timers.requestMs, maxBytes });
  if (answer.status !== 200) throw new ConnectionFailedError(`${pool.url} answered with status ${answer.status}.`);

  const entries = listIn(answer, 'relays').slice(0, NETWORK_LIMITS.poolRelays);

  const relays = entries.flatMap((entry) => {
    const url = (entry as { url?: unknown } | null)?.url;
    if (typeof url !== 'string' || url.length > 2 * MAX_TOKEN_BYTES) return [];

    const address = readAnnouncedAddress(url);
    const isUsable = address?.kind === 'relay' && address.host !== '' && isPlausibleHost(address.host, answer.serverIp);

    return isUsable ? [{ ...address, token: tokenIn(url) }] : [];
  });

  if (relays.length === 0) throw new ConnectionFailedError(`${pool.url} lists no relay that can be used.`);

  return relays;
}

/** Turns configured entries into relays to try. All identities share one answer from a pool, or one failure. */
export class RelayDirectory {
  readonly #options: DirectoryOptions;
  readonly #fetched = new Map<RelayPool, { relays: Promise<Relay[]>; until: number }>();

  constructor(options: DirectoryOptions) {
    this.#options = options;
  }

  async relaysOf(entry: Relay | RelayPool): Promise<Relay[]> {
    if (entry.kind === 'relay') return [entry];

    // Shuffled, so that the identities of a large gateway do not all land on one volunteer's relay.
    return (await this.#fetch(entry))
      .map((relay) => ({ relay, place: Math.random() }))
      .sort((first, second) => first.place - second.place)
      .slice(0, TRIED_PER_POOL)
      .map(({ relay }) => relay);
  }

  #fetch(pool: RelayPool): Promise<Relay[]> {
    const { serverBackoff } = this.#options.timers;

    const cached = this.#fetched.get(pool);
    if (cached && cached.until > performance.now()) return cached.relays;

    const fetched = { relays: fetchPool(pool, this.#options), until: Infinity };
    this.#fetched.set(pool, fetched);

    fetched.relays.then(
      () => (fetched.until = performance.now() + serverBackoff.longestMs),
      () => (fetched.until = performance.now() + serverBackoff.firstMs),
    );

    return fetched.relays;
  }
}

function tokenIn(url: string): string {
  return new URLSearchParams(url.slice(url.indexOf('?'))).get('token') ?? '';
}
