import { hash, randomBytes } from 'node:crypto';

/** 256 random bits, after a prefix that says what they are for. */
export function newToken(prefix: 'vk' | 'vl' | 'vs' | 'va'): string {
  return `${prefix}_${randomBytes(32).toString('base64url')}`;
}

/** What is stored in a token's place. A token cannot be guessed, so a slow hash would add nothing. */
export function hashOfToken(token: string): string {
  return hash('sha256', token);
}
