import { PassThrough, Readable } from 'node:stream';
import { ZipFile } from 'yazl';

const MAX_NAME_BYTES = 150;

export interface ZipEntry {
  name: string;
  modifiedAt: Date;
  /** From 1, the fastest, to 9. */
  compressionLevel?: number;
  /** Iterated only when this entry is written, so that one entry is read at a time. */
  content: Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

/** Streams a ZIP. If an entry's content fails, so does the stream, and what was written is no valid archive. */
export function writeZip(entries: ZipEntry[], comment = ''): Readable {
  const zip = new ZipFile();
  const output = new PassThrough();
  let current: Readable | undefined;

  zip.outputStream.pipe(output);
  zip.on('error', (error: Error) => output.destroy(error));

  // Without a listener, an error while nobody is reading would crash the process. A later reader still sees the error.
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

/** Makes a peer's file name safe in a ZIP entry's name: any system can unpack it, and it cannot leave its folder. */
export function safeName(filename: string): string {
  const characters = Array.from(filename.replace(/[\p{Cc}\p{Cf}<>:"/\\|?*]/gu, '_').replace(/[. ]+$/, ''));

  // The end is kept, because it has the extension.
  while (Buffer.byteLength(characters.join('')) > MAX_NAME_BYTES) characters.shift();

  return characters.join('') || 'document';
}
