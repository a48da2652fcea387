const JITTER = 0.2;

/** Shortens a delay by up to a fifth, so that lanes which failed together do not come back together. */
export function jittered(delayMs: number, random: () => number = Math.random): number {
  return delayMs * (1 - JITTER * random());
}
