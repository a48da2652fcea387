// What a request of two steps must remember between them is sealed and handed to the caller, so nothing is stored.
import { LIMITS } from '../base/limits.js';
import { Problem } from '../base/problem.js';
import type { Store } from '../store/store.js';

/** `purpose` says what the step is for, and whose it is. It opens for no other. */
export function sealStep(store: Store, purpose: string, facts: object): string {
  const expiresAtMs = store.now().getTime() + LIMITS.signIn.flowMinutes * 60_000;

  return Buffer.from(store.vault.seal(purpose, JSON.stringify({ expiresAtMs, facts }))).toString('base64url');
}

export function openStep(store: Store, purpose: string, token: string): unknown {
  try {
    const text = store.vault.open(purpose, Buffer.from(token, 'base64url')).toString();
    const { expiresAtMs, facts } = JSON.parse(text) as { expiresAtMs: number; facts: object };

    if (expiresAtMs > store.now().getTime()) return facts;
  } catch (cause) {
    throw new Problem('start_again', 'This was started for someone else, or under other settings. Start again.', {
      cause,
    });
  }

  throw new Problem('start_again', `This was started over ${LIMITS.signIn.flowMinutes} minutes ago. Start again.`);
}
