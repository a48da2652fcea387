import { jittered } from '../../base/backoff.js';
import type { Timings } from '../timings.js';

const LONGEST_DELAY_MS = 5 * 60 * 1000;

/**
 * A peer that answers "not accepted" is up, and somebody there is probably about to accept us. So for the first hour
 * (720 failures, 5 s apart) the wait stays short.
 */
const NOT_ACCEPTED = { longestDelayMs: 5000, failures: 720 };

/** How long a lane waits before its next try. `failures` counts the one that has just happened. */
export function laneDelayMs(
  { firstRetryMs }: Timings,
  failures: number,
  errorCode?: string,
  random?: () => number,
): number {
  const awaitsClick = errorCode === 'not_accepted' && failures <= NOT_ACCEPTED.failures;
  const longest = awaitsClick ? NOT_ACCEPTED.longestDelayMs : LONGEST_DELAY_MS;

  return jittered(Math.min(firstRetryMs * 2 ** (failures - 1), longest), random);
}
