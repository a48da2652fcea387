import { rm } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import lockfile from 'proper-lockfile';
import { pause } from '../client/retry.js';
import { readIfPresent, statsOf, writeAtomically } from './disk.js';
import { FolderError, hasErrorCode } from './errors.js';
import type { Layout } from './layout.js';

const STALE_SECONDS = 30;
const HEARTBEAT_MS = 5000;

/** How long a doubtful heartbeat is watched. */
const WATCH_MS = 3 * HEARTBEAT_MS;

/** Resolves to the function that unlocks the directory, or to nothing if another process has it. */
export type KernelLock = (directory: string) => Promise<(() => void) | undefined>;

/**
 * Keeps other instances out until the returned function is called. A kernel lock ends with the process, so a restart
 * need not wait. Some shares do not pass that lock to other machines, so a heartbeat lock is held as well.
 */
export async function lockFolder(
  layout: Layout,
  lockInKernel: KernelLock,
  onLost: (error: FolderError) => void,
  signal: AbortSignal,
  watchMs = WATCH_MS,
): Promise<() => Promise<void>> {
  const { root, state } = layout;
  const [hostFile, lockfilePath] = [join(state, 'host'), join(state, 'heartbeat')];

  const inUse = async (advice = ''): Promise<FolderError> => {
    const host = (await readIfPresent(hostFile)) ?? hostname();

    return new FolderError(`${root} is in use by another "valija folder", on ${host}. Stop that one first.${advice}`);
  };

  const unlock = await lockInKernel(state);
  if (!unlock) throw await inUse();

  try {
    const heartbeat =
      (await readIfPresent(hostFile)) === hostname() ? 'stopped' : await examine(lockfilePath, watchMs, signal);

    if (heartbeat === 'beating') throw await inUse();
    if (heartbeat === 'stopped') await rm(lockfilePath, { recursive: true, force: true });

    const release = await lockfile.lock(state, {
      lockfilePath,
      stale: STALE_SECONDS * 1000,
      update: HEARTBEAT_MS,
      onCompromised: ({ message }) => onLost(new FolderError(`${root} has gone, or was taken over: ${message}.`)),
    });
    if ((await readIfPresent(hostFile)) !== hostname()) await writeAtomically(hostFile, hostname());

    return async () => {
      try {
        await release();
      } catch (error) {
        if (!hasErrorCode(error, 'ERELEASED')) throw error;
      } finally {
        unlock();
      }
    };
  } catch (error) {
    unlock();

    throw hasErrorCode(error, 'ELOCKED') ? await inUse(` If it has stopped, try again in ${STALE_SECONDS} s.`) : error;
  }
}

/**
 * A heartbeat holds the other machine's time of day, and either clock may be wrong. So one that seems old, or lies in
 * the future, is watched to see whether it beats again. `undecided` leaves the matter to the attempt to lock.
 */
async function examine(
  heartbeat: string,
  watchMs: number,
  signal: AbortSignal,
): Promise<'beating' | 'stopped' | 'undecided'> {
  const before = await statsOf(heartbeat);
  if (!before) return 'undecided';

  const ageMs = Date.now() - before.mtimeMs;
  if (ageMs > -HEARTBEAT_MS && ageMs < STALE_SECONDS * 1000) return 'undecided';

  await pause(watchMs, signal);

  const after = await statsOf(heartbeat);
  if (!after) return 'undecided';

  return after.mtimeMs === before.mtimeMs ? 'stopped' : 'beating';
}
