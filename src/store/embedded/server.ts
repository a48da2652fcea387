import { once } from 'node:events';
import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from 'pino';

import { StartupError } from '../../base/startup-error.js';
import { connectionUrl, openCluster } from './cluster.js';
import { hasErrorCode } from './files.js';
import { lockDataDirectory } from './lock.js';
import { choosePort } from './port.js';
import { type Postmaster, startPostmaster } from './postmaster.js';

const RESTART_RETRY_MS = 1_000;

/** The lines that are logged as warnings. The others are routine, or errors that the client concerned also receives. */
const ALARMING_LINE = /^(PANIC|WARNING):|terminated by|could not (write|fsync|extend|fork)/;

export interface EmbeddedPostgres {
  url: string;
  stop(): Promise<void>;
}

export interface EmbeddedOptions {
  dataDir: string;
  /** An installed Postgres to run, in place of the bundled one. */
  postgresPrefix?: string | undefined;
  /** Starts and stops the server through pg_ctl. By default only on Windows, which needs it. */
  usesPgCtl?: boolean;
  log: Logger;
}

/** Runs a private Postgres in `<dataDir>/postgres`, and keeps it running at the same URL until `stop` is called. */
export async function startEmbeddedPostgres(options: EmbeddedOptions): Promise<EmbeddedPostgres> {
  const dataDir = path.resolve(options.dataDir);
  let unlock: (() => void) | undefined;

  try {
    await mkdir(dataDir, { recursive: true, mode: 0o700 });
    unlock = await lockDataDirectory(dataDir);

    return await serve({ ...options, dataDir }, unlock);
  } catch (error) {
    unlock?.();

    if (!hasErrorCode(error, 'EACCES', 'EPERM', 'EROFS', 'ENOSPC', 'ENOTDIR', 'EEXIST', 'EBUSY', 'ENAMETOOLONG'))
      throw error;

    throw new StartupError(
      `Cannot use the data directory ${dataDir} (${String(error)}). Correct that, or set VALIJA_DATA_DIR to another.`,
      { cause: error },
    );
  }
}

async function serve(options: EmbeddedOptions, unlock: () => void): Promise<EmbeddedPostgres> {
  const { dataDir, postgresPrefix, usesPgCtl, log } = options;
  const cluster = await openCluster(dataDir, postgresPrefix, usesPgCtl);
  const port = await choosePort();
  const stopping = new AbortController();

  const onLine = (line: string): void => log[ALARMING_LINE.test(line) ? 'warn' : 'debug'](`Postgres: ${line}`);
  const start = (): Promise<Postmaster> => startPostmaster(cluster, { port, onLine, signal: stopping.signal });

  const supervision = supervise(await start(), start, stopping.signal, log).finally(unlock);
  log.debug({ directory: cluster.directory, port }, 'The embedded Postgres is ready');

  return {
    url: connectionUrl(cluster, port),
    stop: () => {
      stopping.abort();
      return supervision;
    },
  };
}

/** Replaces the server whenever it ends. Resolves once `stopping` has fired and no server is left. */
async function supervise(
  first: Postmaster,
  start: () => Promise<Postmaster>,
  stopping: AbortSignal,
  log: Logger,
): Promise<void> {
  const stopRequested = once(stopping, 'abort');
  let current: Postmaster | undefined = first;

  while (current !== undefined) {
    await Promise.race([current.exited, stopRequested]);
    if (stopping.aborted) return current.stop();

    log.error({ output: current.output() }, 'The embedded Postgres ended unexpectedly; starting it again');
    current = await restart(start, stopping, log);
  }
}

async function restart(
  start: () => Promise<Postmaster>,
  stopping: AbortSignal,
  log: Logger,
): Promise<Postmaster | undefined> {
  while (!stopping.aborted) {
    try {
      const postmaster = await start();
      log.info('The embedded Postgres is running again');

      return postmaster;
    } catch (error) {
      if (error === stopping.reason) break;

      log.error({ err: error }, 'The embedded Postgres did not start; trying again');
      await delay(RESTART_RETRY_MS);
    }
  }

  return undefined;
}
