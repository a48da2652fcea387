import { PassThrough, Readable } from 'node:stream';
import { ZipFile } from 'yazl';

const MAX_NAME_BYTES = 150;

export interface ZipEntry {
  name: string;
  modifiedAt: Date;
  /** From 1, the fastest, to 9. */
  compressionLevel?: number;
  /** Not started until its turn has come. */
  content: Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

/** Streams a ZIP. If an entry's content fails, so does the stream, and what was written is no valid archive. */
export function writeZip(entries: ZipEntry[], comment = ''): Readable {
  const zip = new ZipFile();
  const output = new PassThrough();
  let current: Readable | undefined;

  zip.outputStream.pipe(output);
  zip.on('error', (error: Error) => output.destroy(error));

  // It can fail before anyone reads it, or with nobody left to. A reader still finds the error in the stream.
  output.on('error', () => undefined);
  output.on('close', () => current?.destroy());

  for (const { name, modifiedAt, content, compressionLevel } of entries) {
    zip.addReadStreamLazy(name, { mtime: modifiedAt, compressionLevel }, (give) => {
      current = Readable.from(content, { objectMode: false }).on('error', (error) => output.destroy(error));
      give(null, current);
    });
  }

  zip.end({ comment, forceZip64Format: false });

  return output;
}

/** A stranger's file name, as part of one that any system can unpack and that stays in its folder. */
export function safeName(filename: string): string {
  const characters = Array.from(filename.replace(/[\p{Cc}\p{Cf}<>:"/\\|?*]/gu, '_').replace(/[. ]+$/, ''));

  // The end is kept, because it has the extension.
  while (Buffer.byteLength(characters.join('')) > MAX_NAME_BYTES) characters.shift();

  return characters.join('') || 'document';
}
