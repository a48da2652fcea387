import { createHash } from 'node:crypto';

const TIME = /\/(?:Creation|Mod)Date ?\(D:[\dZ+'-]*\)/g;
const FILE_ID = /(?<=\/ID ?\[)<[\dA-Fa-f]{32}> ?<[\dA-Fa-f]{32}>/g;
const SUBSET_TAG = /(?<=\/)[A-Z]{6}(?=\+SourceSans3)/g;

const blank = (text: string): string => ' '.repeat(text.length);

/**
 * Takes out what the library makes anew for each PDF: the time, the file's id and its fonts' tags. An invoice that is mailed
 * again must have the same PDF, or its receiver files two. Every length stays, so the cross-reference still holds.
 */
export function repeatable(pdf: Uint8Array): Buffer {
  const text = Buffer.from(pdf).toString('latin1').replace(TIME, blank);
  const digest = createHash('sha256').update(text.replace(FILE_ID, blank).replace(SUBSET_TAG, blank)).digest();

  const id = `<${digest.toString('hex', 0, 16)}>`;
  const tag = String.fromCharCode(...digest.subarray(16, 22).map((byte) => 65 + (byte % 26)));

  return Buffer.from(text.replace(FILE_ID, (old) => (id + id).padEnd(old.length)).replace(SUBSET_TAG, tag), 'latin1');
}
