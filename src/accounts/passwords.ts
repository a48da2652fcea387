import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { Budget } from '../base/budget.js';
import type { PasswordCost } from '../base/limits.js';

const MAX_MEMORY_BYTES = 256 * 1024 * 1024;
const SALT_BYTES = 16;
const KEY_BYTES = 32;

/** At most two hashes run at once: Node's thread pool has four threads, and DNS lookups and compression need some. */
const hashSlots = new Budget(2);

export type Stretching = PasswordCost & { salt: string };

export function newStretching(cost: PasswordCost): Stretching {
  return { ...cost, salt: randomBytes(SALT_BYTES).toString('base64') };
}

/** Turns a password or a passphrase into a key, by scrypt. */
export async function stretch(password: string, { salt, N, r, p }: Stretching): Promise<Buffer> {
  const release = await hashSlots.reserve(1);

  return new Promise<Buffer>((resolve, reject) => {
    scrypt(
      password.normalize('NFKC'),
      Buffer.from(salt, 'base64'),
      KEY_BYTES,
      { N, r, p, maxmem: MAX_MEMORY_BYTES },
      (error, key) => (error ? reject(error) : resolve(key)),
    );
  }).finally(release);
}

export async function hashPassword(password: string, cost: PasswordCost): Promise<string> {
  const stretching = newStretching(cost);
  const { N, r, p, salt } = stretching;

  return ['scrypt', N, r, p, salt, (await stretch(password, stretching)).toString('base64')].join('$');
}

export async function passwordMatches(password: string, stored: string): Promise<boolean> {
  const [, N, r, p, salt = '', key = ''] = stored.split('$');

  return timingSafeEqual(
    await stretch(password, { N: Number(N), r: Number(r), p: Number(p), salt }),
    Buffer.from(key, 'base64'),
  );
}
