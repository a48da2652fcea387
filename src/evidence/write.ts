import { createHash, type KeyObject } from 'node:crypto';
import { Readable } from 'node:stream';
import { safeName, writeZip, type ZipEntry } from '../archive/zip.js';
import type { Identity } from '../p2p/identity/certificate.js';
import { FILES, ORIGINAL_PREFIX, sealOf } from './seal.js';
import type { ShownSenderSignature } from './sender-signature.js';

/** What every archive has, whatever the channel. */
export interface Contents {
  document: { id: string; filename: string | null };
  timeline: object[];
  /** The company that exports the archive, and whose key seals it. */
  exporter: Identity;
  /** Undefined if it has been erased. */
  original: AsyncIterable<Buffer> | undefined;
}

/** The channel's own files, by name. One that is undefined is left out. */
type Files = Record<string, string | ZipEntry['content'] | undefined>;

const README = `This archive shows that a document was delivered. Check it, unchanged, with: valija verify FILE

${ORIGINAL_PREFIX}*: the document, byte for byte.
${FILES.receipt}: the receiver's signature over both Device IDs, the document's id, SHA-256 and size, and the time.
  In an archive that the receiver exported, its "senderSignature" is the sender's certificate and signature, over the
  same Device IDs, id, SHA-256 and size. If that is missing, only the receiver says who sent the document.
  In an archive that the sender exported, the seal is the sender's own.
${FILES.certificate}: the receiver's certificate. Its SHA-256 is the receiver's Device ID.
${FILES.timeline}: what the exporting company's gateway recorded. Only that company vouches for it.
${FILES.exporter}: that company's certificate. Its key seals the archive, in the ZIP's comment.
`;

/** The sender's signature has no file of its own, because release 0.1.0 calls an archive with an unknown file invalid. */
export function writeEvidence(
  contents: Contents,
  receipt: { certificate: string },
  senderSignature?: ShownSenderSignature,
): Readable {
  return writeSealed(contents, {
    [FILES.readme]: README,
    [FILES.receipt]: jsonText({ ...receipt, senderSignature }),
    [FILES.certificate]: receipt.certificate,
  });
}

export function jsonText(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export function writeSealed({ document, timeline, exporter, original }: Contents, own: Files): Readable {
  const modifiedAt = new Date();

  const files: Files = {
    [ORIGINAL_PREFIX + safeName(document.filename ?? document.id)]: original,
    ...own,
    [FILES.timeline]: jsonText({ exportedAt: modifiedAt, document, timeline }),
    [FILES.exporter]: exporter.certificatePem,
  };

  const entries = Object.entries(files).flatMap(([name, content]) =>
    content === undefined
      ? []
      : { name, modifiedAt, content: typeof content === 'string' ? [Buffer.from(content)] : content },
  );

  const placeholder = sealOf(Buffer.alloc(0), exporter.privateKey);

  return Readable.from(sealed(writeZip(entries, placeholder), placeholder.length, exporter.privateKey), {
    objectMode: false,
  });
}

/** Passes a ZIP through, with the seal in place of its comment. */
async function* sealed(zip: AsyncIterable<Buffer>, sealBytes: number, privateKey: KeyObject): AsyncGenerator<Buffer> {
  const hash = createHash('sha256');
  let tail = Buffer.alloc(0);

  for await (const chunk of zip) {
    const bytes = Buffer.concat([tail, chunk]);
    const ready = bytes.subarray(0, Math.max(0, bytes.length - sealBytes));
    tail = bytes.subarray(ready.length);

    hash.update(ready);
    yield ready;
  }

  yield Buffer.from(sealOf(hash.digest(), privateKey));
}
