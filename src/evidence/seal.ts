import { createHash, sign, verify, type KeyObject } from 'node:crypto';
import { digestFor } from '../p2p/wire/receipt.js';

/** The files of an evidence ZIP, besides the one whose name starts with `ORIGINAL_PREFIX`. */
export const FILES = {
  receipt: 'receipt.json',
  certificate: 'receiver-certificate.pem',
  exporter: 'exporter-certificate.pem',
  timeline: 'timeline.json',
  readme: 'README.txt',
} as const;

export const ORIGINAL_PREFIX = 'original-';

/** The prefix of both the ZIP's comment and the signed statement. */
export const SEAL_LABEL = 'valija-evidence-v1:';

/** The seal is stored as the ZIP's comment, which ends the file. It signs the SHA-256 of every byte before it. */
export function sealOf(digest: Buffer, privateKey: KeyObject): string {
  return SEAL_LABEL + sign(digestFor(privateKey), statementOf(digest), fixedLength(privateKey)).toString('hex');
}

export function isSealOf(seal: string, digest: Buffer, publicKey: KeyObject): boolean {
  const signature = Buffer.from(seal.slice(SEAL_LABEL.length), 'hex');

  return (
    seal === SEAL_LABEL + signature.toString('hex') &&
    verify(digestFor(publicKey), statementOf(digest), fixedLength(publicKey), signature)
  );
}

export async function digestOf(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  const hash = createHash('sha256');
  for await (const chunk of chunks) hash.update(chunk);

  return hash.digest();
}

function statementOf(digest: Buffer): Buffer {
  return Buffer.concat([Buffer.from(SEAL_LABEL), digest]);
}

/** Asks for a signature of fixed length. The comment's length is among the signed bytes, so it must be known first. */
function fixedLength(key: KeyObject): { key: KeyObject; dsaEncoding: 'ieee-p1363' } {
  return { key, dsaEncoding: 'ieee-p1363' };
}
