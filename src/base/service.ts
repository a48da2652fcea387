/** Anything that runs in the background. It is started by its own `start…` function. */
export interface Service {
  /** Stops taking work and finishes what it has. When `deadline` aborts, it drops the rest. */
  stop(deadline: AbortSignal): Promise<void>;
}

/** Runs `action` when the signal aborts, or at once if it already has. Returns a function that removes the listener. */
export function onAbort(signal: AbortSignal, action: () => void): () => void {
  if (signal.aborted) action();
  else signal.addEventListener('abort', action, { once: true });

  return () => signal.removeEventListener('abort', action);
}

/** Waits for a promise, but not past the deadline. */
export async function within(deadline: AbortSignal, work: Promise<unknown>): Promise<void> {
  await Promise.race([work, new Promise<void>((resolve) => onAbort(deadline, resolve))]);
}
