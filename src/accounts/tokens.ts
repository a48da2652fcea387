import { hash, randomBytes } from 'node:crypto';

/** 256 random bits after a prefix: `vk` for an API key, `vl` a one-time link, `vs` a sign-in, `va` the admin token, `vg` a guest link. */
export function newToken(prefix: 'vk' | 'vl' | 'vs' | 'va' | 'vg'): string {
  return `${prefix}_${randomBytes(32).toString('base64url')}`;
}

/** Only this hash of a token is stored. Tokens are too random to guess, so a slow hash would add nothing. */
export function hashOfToken(token: string): string {
  return hash('sha256', token);
}
