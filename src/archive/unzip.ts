// For a ZIP that is in memory.
import { filesInZip, listZip, UnzipError, type ZippedFile, type ZipSource } from './zip-files.js';

export { UnzipError };

export interface UnzipLimits {
  maxFiles: number;
  /** Unpacked, as is `maxTotalBytes`. */
  maxFileBytes: number;
  maxTotalBytes: number;
}

export interface UnzippedFile extends Pick<ZippedFile, 'path' | 'name'> {
  bytes: Buffer;
}

/** False for a document that is a ZIP inside, and must stay whole. True for a damaged ZIP, so that `unzip` says why. */
export async function isZipOfFiles(bytes: Buffer): Promise<boolean> {
  try {
    return (await filesInZip(sourceOf(bytes))) !== undefined;
  } catch (error) {
    if (error instanceof UnzipError) return true;
    throw error;
  }
}

/**
 * The files of a ZIP, unpacked one at a time. Passwords and limits are checked before the first file, so only
 * `damaged` can be thrown after it.
 */
export async function* unzip(bytes: Buffer, limits: UnzipLimits): AsyncGenerator<UnzippedFile, void> {
  const { files } = await listZip(sourceOf(bytes));

  check(files, limits);

  for (const { path, name, size, content } of files) {
    const whole = Buffer.allocUnsafe(size);
    let filled = 0;

    for await (const piece of content()) filled += piece.copy(whole, filled);

    yield { path, name, bytes: whole };
  }
}

function sourceOf(bytes: Buffer): ZipSource {
  return { size: bytes.length, read: (start, end) => bytes.subarray(start, end) };
}

function check(files: ZippedFile[], { maxFiles, maxFileBytes, maxTotalBytes }: UnzipLimits): void {
  if (files.length > maxFiles) throw new UnzipError('too_large', `The ZIP has more than ${maxFiles} files.`);

  let totalBytes = 0;

  for (const { path, size, fault } of files) {
    if (fault) throw fault;
    if (size > maxFileBytes)
      throw new UnzipError('too_large', `${path}, in the ZIP, is larger than ${maxFileBytes} bytes.`);

    totalBytes += size;
  }

  if (totalBytes > maxTotalBytes) throw new UnzipError('too_large', `The ZIP unpacks to over ${maxTotalBytes} bytes.`);
}
