import { setMaxListeners } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { deferred, untilAborted } from '../../base/deferred.js';
import { ConnectionTimedOutError } from '../errors.js';
import type { Backoff } from '../limits.js';

/** A controller whose signal any number of waits may listen to. */
export function sharedAbortController(): AbortController {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);

  return controller;
}

/** Aborts the controller when the signal does, until the returned function is called. */
export function follow(signal: AbortSignal | undefined, controller: AbortController): () => void {
  const onAbort = (): void => controller.abort(signal?.reason);

  if (signal?.aborted) onAbort();
  else signal?.addEventListener('abort', onAbort);

  return () => signal?.removeEventListener('abort', onAbort);
}

/**
 * Gives the work a signal that aborts at the deadline or with the caller's. `AbortSignal.any` is avoided, because on
 * Node 20 it leaks memory when one of its inputs is long-lived.
 */
export async function withDeadline<Value>(
  who: string,
  timeoutMs: number,
  signal: AbortSignal | undefined,
  work: (signal: AbortSignal) => Promise<Value>,
): Promise<Value> {
  signal?.throwIfAborted();

  const controller = sharedAbortController();
  const unfollow = follow(signal, controller);
  const timer = setTimeout(() => {
    controller.abort(new ConnectionTimedOutError(`${who} did not answer within ${timeoutMs / 1000} s.`));
  }, timeoutMs);

  try {
    return await work(controller.signal);
  } catch (error) {
    controller.signal.throwIfAborted();
    throw error;
  } finally {
    clearTimeout(timer);
    unfollow();
  }
}

/** Resolves after the time, or as soon as the signal aborts. */
export function pause(ms: number, signal: AbortSignal): Promise<void> {
  return new Alarm().sleep(ms, signal);
}

/** A loop's sleep that others can cut short with `ring`. A ring while the loop is busy ends its next sleep at once. */
export class Alarm {
  #hasRung = false;
  #wake: (() => void) | undefined;

  ring(): void {
    this.#hasRung = true;
    this.#wake?.();
  }

  /** Forgets earlier rings, for a loop that is about to look at the present state anyway. */
  reset(): void {
    this.#hasRung = false;
  }

  /**
   * Always yields to the event loop, even when it need not wait, so that a loop around it cannot freeze the process.
   */
  async sleep(ms: number, signal: AbortSignal): Promise<void> {
    if (this.#hasRung || signal.aborted) {
      await nextTurn();
    } else {
      const woken = deferred();
      const wake = (): void => woken.resolve();
      const timer = setTimeout(wake, ms);

      this.#wake = wake;
      signal.addEventListener('abort', wake);
      await woken.promise;

      clearTimeout(timer);
      signal.removeEventListener('abort', wake);
    }

    this.reset();
  }
}

/** Spreads starts evenly over time. The first one after a quiet spell does not wait. */
export class Pacer {
  readonly #gapMs: number;
  #nextAt = 0;

  constructor(perSecond: number) {
    this.#gapMs = 1000 / perSecond;
  }

  async turn(signal: AbortSignal): Promise<void> {
    const now = performance.now();
    const waitMs = Math.max(0, this.#nextAt - now);
    this.#nextAt = now + waitMs + this.#gapMs;

    if (waitMs > 0) await pause(waitMs, signal);
    signal.throwIfAborted();
  }
}

/** Exponential backoff. Up to a quarter is taken off at random, so that things that failed together retry apart. */
export function backoffMs({ firstMs, longestMs }: Backoff, failures: number): number {
  return Math.round(Math.min(longestMs, firstMs * 2 ** Math.max(0, failures - 1)) * (1 - Math.random() / 4));
}

/**
 * How long until a stored time of day. One that is further off than the longest possible wait was written before the
 * clock was set back, and counts as past.
 */
export function remainingMs(until: Date | null, longestMs: number): number {
  const waitMs = (until?.getTime() ?? 0) - Date.now();

  return waitMs > 0 && waitMs <= longestMs ? waitMs : 0;
}

/** The time of day at which `performance.now()` has this value. */
export function dateOf(monotonicMs: number): Date {
  return new Date(Date.now() + Math.round(monotonicMs - performance.now()));
}

/** Sends a datagram again and again, as any may be lost, until the answer comes, sending throws or the signal aborts. */
export async function repeatUntil<Value>(
  answer: Promise<Value>,
  everyMs: number,
  signal: AbortSignal,
  send: () => void,
): Promise<Value> {
  const failed = deferred<never>();

  // An error thrown from a timer would end the process, so reject with it instead.
  const attempt = (): void => {
    try {
      send();
    } catch (error) {
      failed.reject(error);
    }
  };

  const timer = setInterval(attempt, everyMs);

  try {
    if (!signal.aborted) attempt();

    return await untilAborted(Promise.race([answer, failed.promise]), signal);
  } finally {
    clearInterval(timer);
  }
}
