import { asError, ConnectionFailedError, PeerNotFoundError } from '../errors.js';
import { deferred } from '../session/deferred.js';
import type { Link } from '../session/types.js';

const STAGGER_MS = 250;

export type Dial = (signal: AbortSignal) => Promise<Link>;

/** Starts each dial when the one before has failed or had its head start. The first link wins; the rest are dropped. */
export async function raceDials(dials: Dial[], signal?: AbortSignal): Promise<Link> {
  if (dials.length === 0) throw new PeerNotFoundError('No address is known for this peer.');

  const decided = new AbortController();
  const winner = deferred<Link>();
  const waiting = [...dials];
  const failures: Error[] = [];
  let stagger: NodeJS.Timeout | undefined;

  const onAbort = (): void => {
    decided.abort();
    winner.reject(signal?.reason);
  };

  const startNext = (): void => {
    clearTimeout(stagger);

    const dial = decided.signal.aborted ? undefined : waiting.shift();
    if (!dial) return;

    stagger = setTimeout(startNext, STAGGER_MS);
    dial(decided.signal).then(onLink, onFailure);
  };

  const onLink = (link: Link): void => {
    if (decided.signal.aborted) link.stream.destroy();
    else winner.resolve(link);

    decided.abort();
  };

  const onFailure = (error: unknown): void => {
    failures.push(asError(error));

    if (failures.length < dials.length) startNext();
    else if (failures.length === 1) winner.reject(error);
    else winner.reject(new ConnectionFailedError(failures.map((failure) => failure.message).join(' ')));
  };

  signal?.throwIfAborted();
  signal?.addEventListener('abort', onAbort);
  startNext();

  try {
    return await winner.promise;
  } finally {
    clearTimeout(stagger);
    signal?.removeEventListener('abort', onAbort);
  }
}
