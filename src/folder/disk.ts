import { constants, type Stats } from 'node:fs';
import { lstat, mkdir, open, readFile, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { hasErrorCode, notADirectory } from './errors.js';

/** Turns ENOENT into `undefined`, because users and their programs may move a file at any moment. */
export function unlessMissing<Result>(operation: Promise<Result>): Promise<Result | undefined> {
  return operation.catch((error: unknown) => {
    if (!hasErrorCode(error, 'ENOENT')) throw error;

    return undefined;
  });
}

export function readIfPresent(path: string): Promise<string | undefined> {
  return unlessMissing(readFile(path, { encoding: 'utf8', flag: constants.O_RDONLY | constants.O_NOFOLLOW }));
}

/** Does not follow symbolic links. Resolves to `undefined` if the path does not exist. */
export function statsOf(path: string | Buffer): Promise<Stats | undefined> {
  return unlessMissing(lstat(path));
}

/** Not recursive, so that nothing is created on the bare mount point of a share that has gone. */
export async function ensureDirectory(path: string): Promise<string> {
  const stats = await statsOf(path);

  if (!stats) {
    await mkdir(path).catch((error: unknown) => {
      if (!hasErrorCode(error, 'EEXIST')) throw error;
    });
    await flushDirectory(dirname(path));
  } else if (!stats.isDirectory()) {
    throw notADirectory(path);
  }

  return path;
}

export async function flushDirectory(path: string): Promise<void> {
  // Windows cannot open a directory.
  if (process.platform === 'win32') return;

  const directory = await open(path, constants.O_RDONLY | constants.O_DIRECTORY);

  try {
    await directory.sync();
  } catch (error) {
    // Many network shares cannot flush a directory. There, the file server decides when a rename is durable.
    if (!hasErrorCode(error, 'EINVAL', 'ENOTSUP', 'ENOSYS')) throw error;
  } finally {
    await directory.close();
  }
}

/** Writes and flushes a new file. An existing entry is removed first, so that a symbolic link is never followed. */
export async function writeFlushed(path: string, content: string | AsyncIterable<Uint8Array>): Promise<void> {
  await rm(path, { force: true });
  const handle = await open(path, 'wx');

  try {
    for await (const chunk of typeof content === 'string' ? [content] : content) await handle.writeFile(chunk);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** After a crash, the file has its old content or all of the new. */
export async function writeAtomically(path: string, content: string, draft = `${path}.draft`): Promise<void> {
  await writeFlushed(draft, content);
  await move(draft, path);
}

/** Both directories are flushed: a file that a power cut put back where it was would be handled again. */
export async function move(source: string, destination: string): Promise<void> {
  await rename(source, destination);

  for (const directory of new Set([dirname(destination), dirname(source)])) await flushDirectory(directory);
}
