import { deferred, untilAborted } from '../../base/deferred.js';
import { asError } from '../../base/errors.js';
import { ConnectionFailedError, PeerNotFoundError } from '../errors.js';
import type { Link } from '../session/types.js';
import { follow, sharedAbortController } from './timing.js';

const STAGGER_MS = 250;

export type Dial<Won extends Link = Link> = (signal: AbortSignal) => Promise<Won>;

/**
 * Starts each dial when the one before has failed or had its head start. The first link wins and the rest are dropped.
 * More dials can enter while it runs.
 */
export class DialRace<Won extends Link = Link> {
  readonly #decided = sharedAbortController();
  readonly #winner = deferred<Won>();
  readonly #waiting: { dial: Dial<Won>; rank: number }[] = [];
  readonly #failures: Error[] = [];
  #onDrained: (() => void) | undefined;
  #unfinished = 0;
  #stagger: NodeJS.Timeout | undefined;

  /** Aborts when the race is over. */
  get decided(): AbortSignal {
    return this.#decided.signal;
  }

  /** Of the dials that have not started, the lowest rank goes first. */
  add(dial: Dial<Won>, rank = 0): void {
    this.#waiting.push({ dial, rank });
    this.#waiting.sort((first, second) => first.rank - second.rank);
  }

  /** Keeps the race open for a search that may add dials. */
  waitFor(search: Promise<void>): void {
    this.#unfinished++;

    search.then(() => {
      this.#unfinished--;
      if (this.#stagger === undefined) this.#startNext();
    }, this.#winner.reject);
  }

  /** `onDrained` is called once, when every dial added so far has failed or had its head start. */
  async run(signal?: AbortSignal, onDrained?: () => void): Promise<Won> {
    signal?.throwIfAborted();

    const unfollow = follow(signal, this.#decided);
    this.#onDrained = onDrained;
    this.#startNext();

    try {
      return await untilAborted(this.#winner.promise, signal);
    } finally {
      this.#decided.abort();
      clearTimeout(this.#stagger);
      unfollow();
    }
  }

  #startNext(): void {
    clearTimeout(this.#stagger);
    this.#stagger = undefined;
    if (this.decided.aborted) return;

    const next = this.#waiting.shift();
    if (!next) return this.#drain();

    this.#unfinished++;
    this.#stagger = setTimeout(() => this.#startNext(), STAGGER_MS);

    next.dial(this.decided).then(
      (link) => {
        if (this.decided.aborted) link.stream.destroy();
        else this.#winner.resolve(link);

        this.#decided.abort();
      },
      (error: unknown) => {
        this.#unfinished--;
        this.#failures.push(asError(error));
        this.#startNext();
      },
    );
  }

  #drain(): void {
    const onDrained = this.#onDrained;
    this.#onDrained = undefined;
    onDrained?.();

    if (this.#unfinished > 0) return;

    const [first = new PeerNotFoundError('No address is known for this peer.'), ...others] = this.#failures;
    const summary = this.#failures.map((failure) => failure.message).join(' ');

    this.#winner.reject(others.length === 0 ? first : new ConnectionFailedError(summary));
  }
}
