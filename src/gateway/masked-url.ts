import type { Caller } from '../accounts/callers.js';

/**
 * Whether a caller is kept from a webhook's tokens, which would let it call the firm's systems: a signed-in user who may
 * not change webhooks. A token may be in the URL's path or query, and an endpoint's answer may quote it.
 */
export function hidesTokensFrom({ actor, rights }: Caller): boolean {
  return actor.type === 'user' && !rights.includes('manage');
}

/** A webhook's URL, or only its origin. */
export function urlFor(caller: Caller, url: string): string {
  if (!hidesTokensFrom(caller)) return url;

  const { origin, href } = new URL(url);

  return href === `${origin}/` ? url : `${origin}/…`;
}
