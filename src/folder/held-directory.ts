// Whoever can write to a folder can replace one of its directories by a link, at any instant. Checking a path and then
// using it leaves a gap. So a directory is opened without following a link, and then used through that descriptor.
import { constants, existsSync } from 'node:fs';
import { lstat, open } from 'node:fs/promises';
import { ensureDirectory } from './disk.js';
import { hasErrorCode, notADirectory } from './errors.js';

/** Node has no openat(2), but on Linux a path through /proc does the same. Elsewhere the path can only be checked. */
const DESCRIPTORS = '/proc/self/fd';
const CAN_HOLD = process.platform === 'linux' && existsSync(DESCRIPTORS);

/**
 * Runs `use` with a path that stays this very directory until `use` ends. Rejects if the last name of `directory` is a
 * link. The names before it must be ours alone, or a path that an outer call has given.
 */
export async function within<Result>(
  directory: string | Buffer,
  use: (held: string) => Promise<Result>,
): Promise<Result> {
  const shown = directory.toString();

  if (!CAN_HOLD) {
    if (!(await lstat(directory)).isDirectory()) throw notADirectory(shown);

    return use(shown);
  }

  const flags = constants.O_RDONLY | constants.O_DIRECTORY | constants.O_NOFOLLOW;
  const handle = await open(directory, flags).catch((error: unknown) => {
    throw hasErrorCode(error, 'ENOTDIR', 'ELOOP') ? notADirectory(shown) : error;
  });
  const held = `${DESCRIPTORS}/${handle.fd}`;

  try {
    return await use(held);
  } catch (error) {
    // People read these messages, so they must name the directory and not its descriptor.
    if (error instanceof Error && error.message.includes(held))
      error.message = error.message.replace(new RegExp(`${held}\\b`, 'g'), () => shown);

    throw error;
  } finally {
    await handle.close();
  }
}

/** Like `within`, and creates the directory if it is missing. */
export async function withinMade<Result>(directory: string, use: (held: string) => Promise<Result>): Promise<Result> {
  return within(await ensureDirectory(directory), use);
}
