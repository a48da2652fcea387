import { statfs } from 'node:fs/promises';
import { BackupError } from './failures.js';

/** Twice what Postgres's write-ahead log grows to by default. */
const USUAL_MIN_FREE_BYTES = 2_000_000_000;

/** Others write to the disk too, so its free space is read again after this much. */
const CHECK_EVERY_BYTES = 16 * 1024 * 1024;

/**
 * Passes a file's content on, and fails before that would leave less than `minFreeBytes` on the directory's disk. The
 * database may be on the same disk, which cannot be told from here, and it accepts no document once that is full.
 */
export async function* leavingRoom(
  chunks: AsyncIterable<Uint8Array>,
  directory: string,
  minFreeBytes: number | undefined,
): AsyncGenerator<Uint8Array> {
  let allowedBytes = 0;

  for await (const chunk of chunks) {
    if (chunk.length > allowedBytes)
      allowedBytes = Math.min(await requireRoom(directory, chunk.length, minFreeBytes), CHECK_EVERY_BYTES);

    allowedBytes -= chunk.length;
    yield chunk;
  }
}

/** Returns how much may be written. */
async function requireRoom(directory: string, bytes: number, minFreeBytes: number | undefined): Promise<number> {
  if (minFreeBytes === 0) return Infinity;

  const { bsize, blocks, bavail } = await statfs(directory);

  // Some network file systems report no size at all.
  if (blocks === 0) return Infinity;

  const keptBytes = minFreeBytes ?? Math.min(USUAL_MIN_FREE_BYTES, Math.floor((blocks * bsize) / 10));
  const roomBytes = bavail * bsize - keptBytes;
  if (roomBytes >= bytes) return roomBytes;

  throw new BackupError(
    'disk_full',
    `The disk of ${directory} is full: the backup would leave less than ${Math.ceil(keptBytes / 1e6)} MB free (VALIJA_BACKUP_MIN_FREE_BYTES).`,
  );
}
