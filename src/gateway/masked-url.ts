import type { Caller } from '../accounts/callers.js';

/**
 * A webhook's URL often holds a token in its path or query, which would let a viewer call the firm's systems. So a
 * signed-in user who may not change webhooks sees only the origin.
 */
export function urlFor({ actor, rights }: Caller, url: string): string {
  if (actor.type !== 'user' || rights.includes('manage')) return url;

  const { origin, href } = new URL(url);

  return href === `${origin}/` ? url : `${origin}/…`;
}
