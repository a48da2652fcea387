import { setTimeout as delay } from 'node:timers/promises';

const POLL_MS = 100;
const PATIENCE_MS = 180_000;

export async function waitUntil(
  what: string,
  isDone: () => Promise<boolean> | boolean,
  pollMs = POLL_MS,
  patienceMs = PATIENCE_MS,
): Promise<void> {
  const deadline = performance.now() + patienceMs;

  while (!(await isDone())) {
    if (performance.now() > deadline) throw new Error(`Gave up after ${patienceMs / 1000} s waiting until ${what}.`);

    await delay(pollMs);
  }
}

/** Like `Promise.all`, but a failure waits for the rest, so that nothing is still starting when the teardown runs. */
export async function together<Results extends unknown[]>(
  ...tasks: { [Index in keyof Results]: Promise<Results[Index]> }
): Promise<Results> {
  await Promise.allSettled(tasks);

  return Promise.all(tasks);
}
