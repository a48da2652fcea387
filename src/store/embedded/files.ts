import { open, readFile, rename } from 'node:fs/promises';
import path from 'node:path';

export function hasErrorCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && 'code' in error && codes.includes(String(error.code));
}

/** Resolves to `undefined` if the operation fails because its file does not exist. */
export async function unlessMissing<Result>(operation: Promise<Result>): Promise<Result | undefined> {
  try {
    return await operation;
  } catch (error) {
    // A file below /proc fails with ESRCH when its process ends between the open and the read.
    if (hasErrorCode(error, 'ENOENT', 'ESRCH')) return undefined;
    throw error;
  }
}

export function readIfPresent(file: string): Promise<string | undefined> {
  return unlessMissing(readFile(file, 'utf8'));
}

export async function flushToDisk(fileOrDirectory: string): Promise<void> {
  // Windows cannot flush a directory, nor a file that is open only for reading.
  if (process.platform === 'win32') return;

  const handle = await open(fileOrDirectory, 'r');
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** After a power cut, `destination` is either absent or complete, provided that `source` had been flushed. */
export async function renameDurably(source: string, destination: string): Promise<void> {
  await rename(source, destination);
  await flushToDisk(path.dirname(destination));
}
