// What the Send screen and the Upload screen both need to post a dropped file.
import { ValijaError } from '../../client/index.js';
import { pause } from '../../client/retry.js';

const TRIES_WHEN_RATE_LIMITED = 10;

/** A folder, or a file that has changed since it was dropped, would otherwise fail as if the network had. */
export function isReadable(file: File): Promise<boolean> {
  return (file.size === 0 ? file : file.slice(0, 1)).arrayBuffer().then(
    () => true,
    () => false,
  );
}

/** Many files in a row can use up a tenant's requests for the second. */
export async function withinRateLimit<Answer>(signal: AbortSignal, request: () => Promise<Answer>): Promise<Answer> {
  for (let tries = 1; ; tries++) {
    try {
      return await request();
    } catch (error) {
      if (!(error instanceof ValijaError) || error.code !== 'rate_limited' || tries === TRIES_WHEN_RATE_LIMITED)
        throw error;

      await pause(error.retryAfterMs ?? 1000, signal);
    }
  }
}
