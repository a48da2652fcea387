import { ValijaError, type Valija } from '../../client/index.js';
import { rewording, TranslatedError } from '../api/problems.js';
import { formatClockTime, MINUTE_MS } from '../formats/times.js';
import { access } from '../texts/access.js';
import { signedInNote } from './remembered.js';

/**
 * Call it once the gateway has accepted a password. A browser may still drop the cookie, as it does a Secure one that
 * comes over plain HTTP, and the user would then be sent back to the sign-in view with no word of why.
 */
export async function confirmSignIn(valija: Valija): Promise<void> {
  await valija.call('getSignIn').catch(rewording('unauthorized', access.cookieDropped));
  signedInNote.set();
}

/** A `catch` handler that says how long a lockout lasts. */
export function explainLockout(error: unknown): never {
  if (!(error instanceof ValijaError) || error.problem.lockedUntil === undefined) throw error;

  // By the browser's clock, which is the one that the user looks at, and rounded up to a whole minute.
  const waitMs = error.retryAfterMs ?? 0;
  const endMs = Math.ceil((Date.now() + waitMs) / MINUTE_MS) * MINUTE_MS;

  throw new TranslatedError(access.lockedOut(Math.ceil(waitMs / MINUTE_MS), formatClockTime(endMs)), { cause: error });
}
