const FIRST_DELAY_MS = 1000;
const LONGEST_DELAY_MS = 5 * 60 * 1000;
const JITTER = 0.2;

/** A peer that has not accepted us is up, and somebody there is probably about to click: while documents wait, ask often for an hour. */
const NOT_ACCEPTED = { longestDelayMs: 5000, failures: 720 };

/** Shortens a delay by up to a fifth, so that lanes which failed together do not come back together. */
export function jittered(delayMs: number, random: () => number = Math.random): number {
  return delayMs * (1 - JITTER * random());
}

/** `failures` counts the one that has just happened. */
export function laneDelayMs(failures: number, errorCode?: string, random?: () => number): number {
  const awaitsClick = errorCode === 'not_accepted' && failures <= NOT_ACCEPTED.failures;
  const longest = awaitsClick ? NOT_ACCEPTED.longestDelayMs : LONGEST_DELAY_MS;

  return jittered(Math.min(FIRST_DELAY_MS * 2 ** (failures - 1), longest), random);
}
