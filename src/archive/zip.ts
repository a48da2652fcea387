import { PassThrough, Readable } from 'node:stream';
import { ZipFile } from 'yazl';
import { Signal } from '../base/deferred.js';
import type { TimeZone } from '../base/calendar/time-zone.js';

const MAX_NAME_BYTES = 150;

/**
 * Node cuts small buffers from shared slabs of 8 KiB. Names that are added together lie side by side. Added one at a
 * time, each would keep a slab of the passing content alive until the ZIP ends.
 */
const ENTRIES_AT_ONCE = 500;

export interface ZipEntry {
  name: string;
  modifiedAt: Date;
  /** Where the ZIP will be unpacked. Default: this machine's zone. */
  zone?: TimeZone;
  /** From 1, the fastest, to 9. */
  compressionLevel?: number;
  /** Iterated only when this entry is written, so that one entry is read at a time. */
  content: Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
  /** Its content is in memory already, so no later entry is taken until this one is being written. */
  isInMemory?: boolean;
}

type Entries = Iterable<ZipEntry> | AsyncIterable<ZipEntry>;

/**
 * Streams a ZIP, and takes entries only as fast as it is read. Of a written entry, just its record for the ZIP's
 * directory is kept. If an entry fails, so does the stream, and what was written is no valid archive.
 */
export function writeZip(entries: Entries, comment = ''): Readable {
  const zip = new ZipFile();
  const output = new PassThrough();
  const unopened: ZipEntry['content'][] = [];
  const opened = new Signal();
  let current: Readable | undefined;

  const fail = (error: unknown): void => void output.destroy(error as Error);

  // yazl keeps an entry's callback to the end, so all share this one, which keeps nothing of theirs.
  const openNext = (give: (error: null, content: Readable) => void): void => {
    current = Readable.from(unopened.shift() ?? [], { objectMode: false }).on('error', fail);
    give(null, current);
    opened.notify();
  };

  const addEntries = async (): Promise<void> => {
    for await (const group of groupsOf(entries)) {
      if (output.destroyed) return;

      for (const { name, modifiedAt, zone, content, compressionLevel } of group) {
        unopened.push(content);
        zip.addReadStreamLazy(
          name,
          { mtime: zone ? seenIn(zone, modifiedAt) : modifiedAt, compressionLevel },
          openNext,
        );
      }

      while (unopened.length > 0) await opened.wait();
    }

    zip.end({ comment, forceZip64Format: false });
  };

  zip.outputStream.pipe(output);
  zip.on('error', fail);

  // Without a listener, an error while nobody is reading would crash the process. A later reader still sees the error.
  output.on('error', () => undefined);
  output.on('close', () => current?.destroy());

  addEntries().catch(fail);

  return output;
}

/**
 * A ZIP has each time twice: as an instant, and as a clock's reading with no zone, which is the one that Windows shows.
 * yazl takes the first from `getTime`, and the second from the date's local fields.
 */
function seenIn(zone: TimeZone, time: Date): Date {
  return Object.assign(new Date(zone.clockAt(time).replace(' ', 'T')), { getTime: () => time.getTime() });
}

async function* groupsOf(entries: Entries): AsyncGenerator<ZipEntry[]> {
  const group: ZipEntry[] = [];

  for await (const entry of entries) {
    if (group.push(entry) === ENTRIES_AT_ONCE || entry.isInMemory) yield group.splice(0);
  }

  yield group;
}

/** Makes a peer's file name safe in a ZIP entry's name: any system can unpack it, and it cannot leave its folder. */
export function safeName(filename: string): string {
  const characters = Array.from(filename.replace(/[\p{Cc}\p{Cf}<>:"/\\|?*]/gu, '_').replace(/[. ]+$/, ''));

  // The end is kept, because it has the extension.
  while (Buffer.byteLength(characters.join('')) > MAX_NAME_BYTES) characters.shift();

  return characters.join('') || 'document';
}
