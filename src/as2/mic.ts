import { type Digest, digestOfMicalg, DIGESTS } from './algorithms.js';

/** A message integrity check as an MDN states it, `<base64>, <micalg>`. Compare two with `sameMic`, never as text. */
export type Mic = string;

export function formatMic(hash: Buffer, digest: Digest, micalg: string = DIGESTS[digest].micalg): Mic {
  return `${hash.toString('base64')}, ${micalg}`;
}

export function digestOfMic(mic: Mic): Digest | undefined {
  return digestOfMicalg(mic.split(',')[1]?.trim() ?? '');
}

/** Equal bytes can only come from the same algorithm, so its name, which partners spell in many ways, is left out. */
export function sameMic(first: Mic, second: Mic): boolean {
  const hash = hashOf(first);

  return hash.length > 0 && hash.equals(hashOf(second));
}

function hashOf(mic: Mic): Buffer {
  return Buffer.from(mic.split(',')[0] ?? '', 'base64');
}
