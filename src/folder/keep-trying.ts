import { ValijaError } from '../client/index.js';
import { pause } from '../client/retry.js';
import type { Context } from './context.js';
import { messageOf } from './errors.js';

const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 10_000;
const LONGEST_RETRY_AFTER_MS = 300_000;
const REMINDER_MS = 600_000;

/** Retries a step, with backoff, until it succeeds. Rejects only when the signal aborts or the error `isFatal`. */
export async function keepTrying<Value>(
  { signal, report }: Pick<Context, 'signal' | 'report'>,
  activity: string,
  step: () => Promise<Value>,
  isFatal: (error: unknown) => boolean = () => false,
): Promise<Value> {
  let told = { message: '', atMs: 0 };
  let waitMs = FIRST_WAIT_MS;

  for (;;) {
    const startedMs = performance.now();

    try {
      signal.throwIfAborted();

      return await step();
    } catch (error) {
      signal.throwIfAborted();
      if (isFatal(error)) throw error;

      const nowMs = performance.now();
      const message = `${activity} waits, and is tried again. ${messageOf(error)}`;

      // The step ran for a while before it failed, so this is a new problem: reset the backoff, and report it.
      const isNew = nowMs - startedMs > LONGEST_WAIT_MS;
      if (isNew) waitMs = FIRST_WAIT_MS;

      if (isNew || message !== told.message || nowMs - told.atMs > REMINDER_MS) {
        told = { message, atMs: nowMs };
        report({ kind: 'waiting', message });
      }

      const askedMs = error instanceof ValijaError ? (error.retryAfterMs ?? 0) : 0;
      await pause(Math.max(waitMs, Math.min(askedMs, LONGEST_RETRY_AFTER_MS)), signal);
      waitMs = Math.min(waitMs * 2, LONGEST_WAIT_MS);
    }
  }
}
