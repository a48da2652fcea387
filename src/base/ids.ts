import { hash, randomFillSync } from 'node:crypto';

const RANDOM_BYTES = 10;
const pool = Buffer.alloc(RANDOM_BYTES * 256);
let offset = pool.length;

export type IdPrefix =
  | 'ten'
  | 'key'
  | 'com'
  | 'peer'
  | 'pend'
  | 'doc'
  | 'wh'
  | 'wha'
  | 'wrk'
  | 'dep'
  | 'req'
  | 'usr'
  | 'aud'
  | 'evt'
  | 'sta'
  | 'env'
  | 'gst'
  | 'msv'
  | 'mbx'
  | 'mail'
  | 'file'
  | 'snd'
  | 'cert'
  | 'inv'
  | 'acc'
  | 'ask'
  | 'pay'
  | 'bak'
  | 'idp';

/** An id is the time in milliseconds, then 80 random bits. The time keeps new index entries on the same few pages. */
export function newId(prefix: IdPrefix): string {
  if (offset === pool.length) {
    randomFillSync(pool);
    offset = 0;
  }

  offset += RANDOM_BYTES;

  return `${prefix}_${timePart(Date.now())}${pool.toString('hex', offset - RANDOM_BYTES, offset)}`;
}

/** An id of the same form that is the same whenever it is made from the same time and facts. */
export function derivedId(prefix: IdPrefix, time: Date, facts: string[]): string {
  return firstIdAt(prefix, time) + hash('sha256', facts.join('\n')).slice(0, 2 * RANDOM_BYTES);
}

/** A lower bound for range queries: it sorts before every id made at or after `time`. */
export function firstIdAt(prefix: IdPrefix, time: Date): string {
  return `${prefix}_${timePart(Math.max(0, time.getTime()))}`;
}

function timePart(milliseconds: number): string {
  return milliseconds.toString(16).padStart(12, '0');
}
