import { jittered } from '../../base/backoff.js';

const FIRST_DELAY_MS = 1000;

const LONGEST_DELAY_MS = 5 * 60 * 1000;

/** A peer that has not accepted us is up, and somebody there is probably about to click: while documents wait, ask often for an hour. */
const NOT_ACCEPTED = { longestDelayMs: 5000, failures: 720 };

/** `failures` counts the one that has just happened. */
export function laneDelayMs(failures: number, errorCode?: string, random?: () => number): number {
  const awaitsClick = errorCode === 'not_accepted' && failures <= NOT_ACCEPTED.failures;
  const longest = awaitsClick ? NOT_ACCEPTED.longestDelayMs : LONGEST_DELAY_MS;

  return jittered(Math.min(FIRST_DELAY_MS * 2 ** (failures - 1), longest), random);
}
