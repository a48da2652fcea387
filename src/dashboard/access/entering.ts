import { useNavigate } from 'react-router';
import { ValijaError, type Valija } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { rewording, TranslatedError } from '../api/problems.js';
import { formatClockTime, MINUTE_MS } from '../formats/times.js';
import { access } from '../texts/access.js';
import { lastUser, signedInNote } from './remembered.js';

/** The history state of the sign-in view. */
export interface Arrival {
  /** The view that was asked for. */
  wanted?: string;
  wasInterrupted?: boolean;
}

/**
 * Call it once the gateway has accepted a sign-in. A browser may still drop the cookie, as it does a Secure one that
 * comes over plain HTTP, and the user would then be sent back to the sign-in view with no word of why.
 */
export async function confirmSignIn(valija: Valija): Promise<void> {
  await valija.call('getSignIn').catch(rewording('unauthorized', access.cookieDropped));
  signedInNote.set();
}

/** Takes a user who has just signed in to the view that was wanted, unless it was another user who wanted it. */
export function useEnter(): (userId: string, wanted: string) => Promise<void> {
  const valija = useValija();
  const navigate = useNavigate();

  return async (userId, wanted) => {
    await confirmSignIn(valija);
    await navigate([null, userId].includes(lastUser.get()) ? wanted : '/', { replace: true });
  };
}

/** Makes a `catch` handler that says how long a lockout lasts, and adds a way round it if there is one. */
export function explainingLockout(wayRound = ''): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof ValijaError) || error.problem.lockedUntil === undefined) throw error;

    // By the browser's clock, which is the one that the user looks at, and rounded up to a whole minute.
    const waitMs = error.retryAfterMs ?? 0;
    const endMs = Math.ceil((Date.now() + waitMs) / MINUTE_MS) * MINUTE_MS;
    const wait = access.lockedOut(Math.ceil(waitMs / MINUTE_MS), formatClockTime(endMs));

    throw new TranslatedError(`${wait} ${wayRound}`.trim(), { cause: error });
  };
}
