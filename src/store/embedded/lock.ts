import { spawnSync } from 'node:child_process';
import { closeSync, constants, openSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { StartupError } from '../../base/startup-error.js';
import { hasErrorCode, readIfPresent } from './files.js';

/** Long enough for a killed holder to be gone, or for a new holder to have written its pid. */
const PATIENCE_MS = 500;
const RETRY_MS = 50;

/** Flags of open() that take the lock. Node passes them on but does not name them. */
const MACOS_O_EXLOCK = 0x20;
const WINDOWS_UV_FS_O_EXLOCK = 0x1000_0000;

export class DirectoryInUse extends StartupError {}

/**
 * Keeps other gateways out of the directory until the returned function is called. The kernel holds the lock, so it
 * ends with the process, however that ends, and it also holds between containers that share a volume.
 */
export async function lockDataDirectory(dataDir: string): Promise<() => void> {
  const lockFile = path.join(dataDir, 'gateway.lock');
  const pidFile = path.join(dataDir, 'gateway.pid');
  const deadline = performance.now() + PATIENCE_MS;

  do {
    const descriptor = process.platform === 'linux' ? lockWithFlock(lockFile) : lockWhileOpening(lockFile);

    if (descriptor !== undefined) {
      try {
        writeFileSync(pidFile, `${process.pid}\n`, { mode: 0o600 });
      } catch (error) {
        closeSync(descriptor);
        throw error;
      }

      return () => closeSync(descriptor);
    }

    await delay(RETRY_MS);
  } while (performance.now() < deadline);

  const holder = (await readIfPresent(pidFile))?.trim() ?? 'unknown';
  throw new DirectoryInUse(
    `The data directory ${dataDir} is in use by another Valija (pid ${holder}). ` +
      'Stop that one, or set VALIJA_DATA_DIR to another directory.',
  );
}

/**
 * Node has no flock(2), so the flock command locks our descriptor. The lock stays with the open file after it exits.
 */
function lockWithFlock(file: string): number | undefined {
  const descriptor = openSync(file, 'a', 0o600);
  const result = spawnSync('flock', ['-n', '3'], {
    stdio: ['ignore', 'ignore', 'pipe', descriptor],
    env: { PATH: `${process.env.PATH ?? '/bin'}:/usr/bin:/bin` },
    encoding: 'utf8',
  });
  if (result.status === 0) return descriptor;

  closeSync(descriptor);
  if (result.status === 1 && result.stderr === '') return undefined;

  throw new StartupError(
    `Cannot lock ${file} with the flock command of util-linux: ${result.error?.message ?? result.stderr.trim()}`,
  );
}

function lockWhileOpening(file: string): number | undefined {
  const exclusive = process.platform === 'win32' ? WINDOWS_UV_FS_O_EXLOCK : MACOS_O_EXLOCK | constants.O_NONBLOCK;

  try {
    return openSync(file, constants.O_RDWR | constants.O_CREAT | exclusive, 0o600);
  } catch (error) {
    if (hasErrorCode(error, 'EAGAIN', 'EBUSY')) return undefined;
    throw error;
  }
}
