import { setTimeout as delay } from 'node:timers/promises';
import type { Answer } from '../support/api.js';

const RETRY_MS = 100;

/** Unlike `Promise.all`, it fails only once all have ended, so that nothing is still starting during the clean-up. */
export async function allFinished(tasks: (Promise<unknown> | undefined)[]): Promise<void> {
  await Promise.allSettled(tasks);
  await Promise.all(tasks);
}

export async function pause(durationMs: number, signal: AbortSignal): Promise<void> {
  // Not the timer's own `signal` option, which would replace the reason with an AbortError.
  const end = performance.now() + durationMs;

  do {
    await delay(Math.min(RETRY_MS, Math.max(0, end - performance.now())));
    signal.throwIfAborted();
  } while (performance.now() < end);
}

export interface Patience {
  signal: AbortSignal;
  /** Is told of an answer that no fault excuses. The request is then made again. */
  complain(problem: string): void;
}

/** Repeats a request until it gets a wanted status. A dead gateway and a 503 are what faults are allowed to cause. */
export async function persist(
  wanted: number | number[],
  request: () => Promise<Answer>,
  patience: Patience,
): Promise<Answer> {
  for (;;) {
    patience.signal.throwIfAborted();

    const answer = await request().catch((error: unknown) => {
      if (!isConnectionFailure(error)) throw error;
    });
    if (answer && [wanted].flat().includes(answer.status)) return answer;

    if (answer && !(answer.status === 503 && answer.headers.has('retry-after'))) {
      patience.complain(`Expected HTTP ${String(wanted)}, got ${answer.status}: ${answer.bytes.toString()}`);
    }

    await delay(RETRY_MS);
  }
}

/** `fetch` reports every failure of the connection as a TypeError with a cause. */
function isConnectionFailure(error: unknown): boolean {
  return error instanceof TypeError && error.cause !== undefined;
}
