import { untilAborted } from '../../base/deferred.js';
import { asError } from '../../base/errors.js';
import { PeerNotFoundError } from '../errors.js';
import type { Identity } from '../identity/certificate.js';
import type { DeviceId } from '../identity/device-id.js';
import { dialRelay } from '../relay/relay-dial.js';
import type { Link } from '../session/types.js';
import { formatAddress, formatHostPort, parseAddress } from '../transport/address.js';
import { DialRace } from '../transport/dial-race.js';
import type { AddressGuard } from '../transport/guarded-lookup.js';
import { dialTcp } from '../transport/tcp-dial.js';
import { backoffMs, pause, remainingMs } from '../transport/timing.js';
import type { KeyedLimiter } from '../transport/keyed-limiter.js';
import type { AddressSource, BookEntry, KnownAddress } from './address-book.js';
import { candidatesOf, dueCandidates, rankOf, type Candidate } from './candidates.js';
import type { NetworkContext } from './context.js';
import type { LookupAnswer, Lookups } from './lookups.js';

/** The book stores a static address only to remember its dial result, and keeps it this long after the last dial. */
const STATIC_RESULT_MS = 7 * 24 * 60 * 60 * 1000;

export type DialStep =
  | { kind: 'lookup'; server: string; outcome: 'found' | 'not_found' | 'failed'; addresses: string[]; error?: Error }
  | {
      kind: 'address';
      address: string;
      source: AddressSource;
      /** `skipped`: never dialled, and the error says why. `abandoned`: still being dialled when the race ended. */
      outcome: 'connected' | 'failed' | 'skipped' | 'abandoned';
      error?: Error;
      elapsedMs: number;
    };

export interface PeerDialOptions {
  identity: Identity;
  deviceId: DeviceId;
  /** The peer's configured addresses. Discovered addresses are used only if `dynamic` is among them. */
  addresses: string[];
  /** Restricts the IP addresses that this peer may have. It also rules out relays, which hide the peer's address. */
  guard?: AddressGuard;
  signal?: AbortSignal;
  /** Tries every address and asks the discovery servers, however recently that was last done. */
  ignoreBackoff?: boolean;
  directOnly?: boolean;
  /** Never called after the dial has settled. */
  onStep?: (step: DialStep) => void;
}

export interface DialledLink extends Link {
  address: string;
  source: AddressSource | 'punch';
}

export interface DialParts {
  context: NetworkContext;
  lookups: Lookups;
  turns: KeyedLimiter;
}

/** One attempt to reach a peer, racing its static, known and newly looked-up addresses. */
export class PeerDial {
  readonly #parts: DialParts;
  readonly #options: PeerDialOptions;
  readonly #race = new DialRace<DialledLink>();
  readonly #entered = new Set<string>();
  readonly #dialling = new Map<Candidate, number>();
  readonly #notes: string[] = [];
  #entry: BookEntry = { addresses: [], lookUpAfter: null };
  #isSettled = false;

  constructor(parts: DialParts, options: PeerDialOptions) {
    this.#parts = parts;
    this.#options = options;
  }

  async run(signal: AbortSignal): Promise<DialledLink> {
    const { book, onWarning } = this.#parts.context;
    const configured = this.#options.addresses.map(parseAddress);
    const isDynamic = configured.some(({ kind }) => kind === 'dynamic');

    try {
      this.#entry = await untilAborted(book.read(this.#options.deviceId), signal);
    } catch (error) {
      // Static addresses and lookups work without the book.
      signal.throwIfAborted();
      onWarning(asError(error));
    }

    // Ignore the book's static rows: in a shared book they may come from another company's configuration.
    this.#enter([
      ...configured.flatMap((address) =>
        address.kind === 'dynamic' ? [] : this.#row(formatAddress(address), 'static'),
      ),
      ...this.#entry.addresses.filter(({ source }) => isDynamic && source !== 'static'),
    ]);

    try {
      return await this.#race.run(signal, isDynamic ? () => this.#lookUpWhenAllowed() : undefined);
    } catch (error) {
      if (!(error instanceof PeerNotFoundError)) throw error;

      throw new PeerNotFoundError([error.message, ...new Set(this.#notes)].join(' '));
    } finally {
      for (const candidate of this.#dialling.keys()) this.#report(candidate, 'abandoned');
      this.#isSettled = true;
    }
  }

  #row(address: string, source: AddressSource): KnownAddress {
    const known = this.#entry.addresses.find((row) => row.address === address && row.source === source);
    const keepMs = source === 'static' ? STATIC_RESULT_MS : this.#parts.context.timers.globalExpiryMs;
    const expiresAt = new Date(Date.now() + keepMs);

    return { address, source, lastResult: null, failures: 0, retryAt: null, ...known, expiresAt };
  }

  #enter(rows: KnownAddress[]): void {
    const { guard, directOnly, ignoreBackoff } = this.#options;
    const { addressBackoff } = this.#parts.context.timers;

    const fresh = candidatesOf(rows).filter(({ address }) => !this.#entered.has(address));
    const usable = fresh.filter(({ target }) => target.kind === 'tcp' || !(guard ?? directOnly));
    const due = ignoreBackoff ? usable : dueCandidates(usable, addressBackoff.longestMs);

    for (const candidate of fresh) {
      this.#entered.add(candidate.address);

      if (due.includes(candidate)) {
        this.#race.add((signal) => this.#try(candidate, signal), rankOf(candidate));
      } else if (usable.includes(candidate)) {
        this.#report(candidate, 'skipped', new Error('It has failed lately, and is not due again yet.'));
      } else if (guard) {
        const why = 'A relay is not used for a peer with allowed networks, because it hides where the peer is.';
        this.#notes.push(why);
        this.#report(candidate, 'skipped', new Error(why));
      }
    }
  }

  /** Looks the peer up, at once or when `lookUpAfter` has passed, provided that the race is still undecided by then. */
  #lookUpWhenAllowed(): void {
    const { decided } = this.#race;
    const { connectMs, timers } = this.#parts.context;
    const longestMs = Math.max(timers.lookupIntervalMs, timers.longestLookupWaitMs);
    const waitMs = this.#options.ignoreBackoff ? 0 : remainingMs(this.#entry.lookUpAfter, longestMs);

    const lookUp = (): void => {
      if (decided.aborted) return;

      for (const answer of this.#parts.lookups.start(this.#options.deviceId)) {
        this.#race.waitFor(answer.then((found) => this.#onAnswer(found)));
      }
    };

    if (waitMs === 0) lookUp();
    else void pause(Math.min(waitMs, connectMs), decided).then(lookUp);
  }

  #onAnswer({ server, addresses, error }: LookupAnswer): void {
    if (this.#isSettled) return;

    const outcome = error ? 'failed' : addresses.length > 0 ? 'found' : 'not_found';
    if (outcome !== 'found') this.#notes.push(error?.message ?? `${server} does not know it.`);

    this.#options.onStep?.({ kind: 'lookup', server, outcome, addresses, error });
    this.#enter(addresses.map((address) => this.#row(address, 'global')));
  }

  async #try(candidate: Candidate, signal: AbortSignal): Promise<DialledLink> {
    const { target, address, source } = candidate;
    const refusals = new Set<unknown>();

    const guard: AddressGuard = (ip) => {
      const refusal = this.#parts.context.guard(ip) ?? this.#options.guard?.(ip);
      if (refusal) refusals.add(refusal);

      return refusal;
    };

    this.#dialling.set(candidate, performance.now());

    try {
      const key = formatHostPort(target.host, target.port);
      const link = await this.#parts.turns.take(key, signal, () => this.#connect(candidate, guard, signal));

      this.#record(candidate, null);
      if (!signal.aborted) this.#report(candidate, 'connected');

      return { ...link, address, source };
    } catch (thrown) {
      if (signal.aborted) throw thrown;

      // A guard's refusal applies to this caller only, so it is not recorded in the shared book as a failure.
      const error = asError(thrown);
      const wasRefused = refusals.has(error) || refusals.has(error.cause);

      if (!wasRefused) this.#record(candidate, error.message);
      this.#report(candidate, wasRefused ? 'skipped' : 'failed', error);
      throw error;
    }
  }

  #connect({ target, source }: Candidate, guard: AddressGuard, signal: AbortSignal): Promise<Link> {
    const { identity, deviceId } = this.#options;
    const { connectMs, timers } = this.#parts.context;

    // Discovered addresses get less time: most are behind a NAT and never answer, which delays the next attempt.
    const timeoutMs = source === 'static' ? connectMs : Math.min(connectMs, timers.requestMs);
    const options = { identity, deviceId, guard, signal, timeoutMs };

    return target.kind === 'tcp' ? dialTcp(target, options) : dialRelay(target, options);
  }

  /** Writes the result to the book without waiting, so that a slow or failing book cannot hold up a link. */
  #record({ address, source, expiresAt, failures: before }: Candidate, error: string | null): void {
    const { book, timers, onWarning } = this.#parts.context;
    const failures = error === null ? 0 : before + 1;
    const retryAt = error === null ? null : new Date(Date.now() + backoffMs(timers.addressBackoff, failures));
    const row = { address, source, expiresAt, lastResult: { at: new Date(), error }, failures, retryAt };

    book.noteResult(this.#options.deviceId, row).catch((failure: unknown) => onWarning(asError(failure)));
  }

  #report(candidate: Candidate, outcome: Extract<DialStep, { kind: 'address' }>['outcome'], error?: Error): void {
    const { address, source } = candidate;
    const now = performance.now();
    const elapsedMs = Math.round(now - (this.#dialling.get(candidate) ?? now));

    this.#dialling.delete(candidate);
    if (!this.#isSettled) this.#options.onStep?.({ kind: 'address', address, source, outcome, error, elapsedMs });
  }
}
