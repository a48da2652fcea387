import { ValijaError } from './errors.js';

const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 10_000;
const LONGEST_RETRY_AFTER_MS = 300_000;

export interface RetryOptions {
  retries: number;
  signal?: AbortSignal | undefined;
  onRetry?: ((error: ValijaError, waitMs: number) => void) | undefined;
}

/** Retries a step after temporary errors. An error whose `Retry-After` is over five minutes is thrown instead. */
export async function retrying<Value>(
  { retries, signal, onRetry }: RetryOptions,
  step: () => Promise<Value>,
): Promise<Value> {
  for (let failures = 0; ; failures++) {
    try {
      return await step();
    } catch (error) {
      if (!(error instanceof ValijaError) || !error.isTemporary || failures >= retries) throw error;

      const { retryAfterMs = 0 } = error;
      if (retryAfterMs > LONGEST_RETRY_AFTER_MS) throw error;

      // Jitter keeps clients that failed together from coming back together.
      const backoffMs = Math.min(FIRST_WAIT_MS * 2 ** failures, LONGEST_WAIT_MS) * (1 - Math.random() / 4);
      const waitMs = Math.max(Math.round(backoffMs), retryAfterMs);

      onRetry?.(error, waitMs);
      await pause(waitMs, signal);
    }
  }
}

/** Waits, or rejects with the signal's reason as soon as it aborts. */
export async function pause(ms: number, signal: AbortSignal | undefined): Promise<void> {
  signal?.throwIfAborted();

  await new Promise<void>((resolve) => {
    const timer = setTimeout(end, ms);
    signal?.addEventListener('abort', end);

    function end(): void {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    }
  });

  signal?.throwIfAborted();
}
