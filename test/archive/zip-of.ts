import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';

export function zipOf(files: Record<string, Buffer | string>): Promise<Buffer> {
  const zip = new ZipFile();

  for (const [name, content] of Object.entries(files)) {
    if (name.endsWith('/')) zip.addEmptyDirectory(name);
    else zip.addBuffer(Buffer.from(content), name, { compress: content.length > 1 });
  }

  zip.end();

  return buffer(zip.outputStream);
}

/** A copy of a ZIP whose last entry in the directory is changed. */
export function withEntry(zip: Buffer, change: (entry: Buffer) => unknown): Buffer {
  const copy = Buffer.from(zip);
  change(copy.subarray(copy.lastIndexOf('PK\x01\x02')));

  return copy;
}

export const encrypted = (zip: Buffer): Buffer => withEntry(zip, (entry) => (entry[8] |= 1));
export const withWrongChecksum = (zip: Buffer): Buffer => withEntry(zip, (entry) => (entry[16] ^= 1));
