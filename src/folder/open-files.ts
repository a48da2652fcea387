import { lstatSync, readdirSync, readlinkSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { hasErrorCode } from './errors.js';

/** The mode of a link in /proc/…/fd says how its file was opened. */
const OPEN_FOR_WRITING = 0o200;

/**
 * The inodes of the files with these names that some process has open for writing. Works only on Linux, and only for
 * processes that this user may inspect. It compares names, because paths differ inside a container.
 */
export async function inodesBeingWritten(names: Set<string>): Promise<Set<number>> {
  const inodes = new Set<number>();
  if (process.platform !== 'linux') return inodes;

  for (const pid of (ifVisible(() => readdirSync('/proc')) ?? []).filter((entry) => /^\d+$/.test(entry))) {
    for (const descriptor of ifVisible(() => readdirSync(`/proc/${pid}/fd`)) ?? []) {
      const link = `/proc/${pid}/fd/${descriptor}`;

      ifVisible(() => {
        if (names.has(basename(readlinkSync(link))) && lstatSync(link).mode & OPEN_FOR_WRITING)
          inodes.add(statSync(link).ino);
      });
    }

    // Yield after each process. The calls above are synchronous: there are thousands, and /proc answers from memory.
    await setImmediate();
  }

  return inodes;
}

/** Ignores the errors that are normal in /proc: the process ended, the file was closed, or it is another user's. */
function ifVisible<Value>(look: () => Value): Value | undefined {
  try {
    return look();
  } catch (error) {
    if (hasErrorCode(error, 'ENOENT', 'ESRCH', 'EACCES', 'EPERM', 'ESTALE', 'ENAMETOOLONG')) return undefined;

    throw error;
  }
}
