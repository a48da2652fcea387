import { setTimeout as delay } from 'node:timers/promises';
import type { Invocation } from '../../invocation.js';
import { showProgress } from '../../terminal.js';

/** About half a minute, so that a wait outlasts a restart of the gateway. */
export const PATIENT = { retries: 7 };

const POLL_MS = { first: 50, longest: 2000 };
const LONGEST_TIMEOUT_SECONDS = 90 * 86_400;

/** How long --wait or --timeout asks to wait. Undefined if neither is given. */
export function waitMsOf(invocation: Invocation): number | undefined {
  const seconds = invocation.number('timeout', 0.001, LONGEST_TIMEOUT_SECONDS);
  if (seconds !== undefined) return seconds * 1000;

  return invocation.has('wait') ? Infinity : undefined;
}

/** Asks at least once, and until there is an answer. Gives undefined if the time ends first. */
export async function pollFor<Value>(
  waitMs: number,
  progress: string,
  ask: () => Promise<Value | undefined>,
): Promise<Value | undefined> {
  const endsAtMs = performance.now() + waitMs;

  try {
    for (let pauseMs = POLL_MS.first; ; pauseMs = Math.min(pauseMs * 2, POLL_MS.longest)) {
      const value = await ask();
      const leftMs = endsAtMs - performance.now();
      if (value !== undefined || leftMs <= 0) return value;

      showProgress(progress);
      await delay(Math.min(pauseMs, leftMs));
    }
  } finally {
    showProgress('');
  }
}
