import iconv from 'iconv-lite';
import type { Layout } from '../layout.js';
import { SNIFFED_BYTES } from '../limits.js';

/** `UNA` and its characters before another service segment, or such a segment with the usual separator. */
const START = /^\s*(?:UNA[^\p{L}\p{N}]{5,6}\s*UN[BGH]|UN[BGH]\+)/u;

export function isEdifact(head: Buffer, { units, markBytes }: Layout): boolean {
  const start = head.subarray(markBytes, SNIFFED_BYTES);

  return START.test(units === '8-bit' ? start.toString('latin1') : iconv.decode(start, units));
}
