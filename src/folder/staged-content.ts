import { createHash } from 'node:crypto';
import type { FileHandle } from 'node:fs/promises';
import { basename } from 'node:path';
import { contentTypeOf } from '../base/content-types.js';
import { openPlainFile } from './completeness.js';
import { statsOf } from './disk.js';
import { hasErrorCode } from './errors.js';
import type { Tray } from './layout.js';
import { printable } from './names.js';
import { flushStaging, pathOf, type StagedFile } from './staging.js';

const CHUNK_BYTES = 256 * 1024;

export interface Failure {
  /** The reason that goes with the file to failed/. */
  failure: string;
}

export interface Content {
  /** For a request. Its body breaks off, so that nothing is stored, if the file's size or `sha256` no longer fits. */
  request: (sha256?: string) => {
    body: () => AsyncGenerator<Uint8Array>;
    size: number;
    filename: string;
    contentType: string;
  };
  /** Of what the file holds now. */
  sha256: () => Promise<string>;
}

class Changed extends Error {}

/** Opens a staged file for `use`. `isRepeat` means that the gateway may have stored an earlier attempt. */
export async function withContent<Result>(
  layout: Tray,
  staged: StagedFile,
  isRepeat: boolean,
  use: (content: Content) => Promise<Result>,
): Promise<Result | Failure> {
  const { name, size } = staged;
  const path = pathOf(layout, staged);
  if (!(await statsOf(path))?.isFile()) return { failure: 'It was replaced by something that is not a plain file.' };

  await flushStaging(layout, staged);
  const handle = await openPlainFile(path);

  try {
    await flushFile(handle);

    return await use({
      request: (sha256) => ({
        body: () => unchangedChunks(handle, size, sha256),
        size,
        filename: printable(name),
        contentType: contentTypeOf(name),
      }),
      sha256: () => sha256Of(handle),
    });
  } catch (error) {
    if (!(error instanceof Changed)) throw error;

    return stillWritten(layout, isRepeat ? 'Its start may have been sent.' : 'Nothing was sent.');
  } finally {
    await handle.close();
  }
}

/** The failure of a file that changed in sending/. */
export function stillWritten({ outbox }: Tray, consequence: string): Failure {
  return {
    failure:
      `It was still being written after it had been taken from ${basename(outbox)}/. ${consequence} ` +
      'Have the program write under a name that ends in .tmp and rename it, or raise --settle.',
  };
}

/** Flushes the file, so that a retry after a power cut sends the same bytes under the same idempotency key. */
async function flushFile(handle: FileHandle): Promise<void> {
  await handle.sync().catch((error: unknown) => {
    // Windows and some shares flush only a file that is open for writing.
    if (!hasErrorCode(error, 'EPERM', 'EBADF', 'EINVAL', 'ENOTSUP')) throw error;
  });
}

/** Throws before the last chunk if the file has changed, so that the gateway stores nothing. */
async function* unchangedChunks(handle: FileHandle, size: number, sha256?: string): AsyncGenerator<Uint8Array> {
  const hash = sha256 === undefined ? undefined : createHash('sha256');
  let readBytes = 0;

  for await (const chunk of chunksOf(handle)) {
    readBytes += chunk.length;
    hash?.update(chunk);

    if (readBytes >= size) {
      if (readBytes > size || (await handle.stat()).size !== size || hash?.digest('hex') !== sha256)
        throw new Changed();
    }

    yield chunk;
  }

  if (readBytes < size) throw new Changed();
}

async function* chunksOf(handle: FileHandle): AsyncGenerator<Uint8Array> {
  for (let position = 0; ;) {
    const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(CHUNK_BYTES), 0, CHUNK_BYTES, position);
    if (bytesRead === 0) return;

    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

async function sha256Of(handle: FileHandle): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of chunksOf(handle)) hash.update(chunk);

  return hash.digest('hex');
}
