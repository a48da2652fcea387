import { setFlagsFromString } from 'node:v8';
import { setTimeout as delay } from 'node:timers/promises';
import { deferred } from '../base/deferred.js';
import { banner } from './banner.js';
import { createLog } from './log.js';
import type { Settings } from './settings.js';
import { start, type StartOptions } from './start.js';

/** Time allowed after the drain for closing connections and stopping the embedded database. */
const CLOSING_SECONDS = 10;

/** Runs until it is told to stop, and returns the exit code. */
export async function serve(settings: Settings, options?: StartOptions): Promise<number> {
  // Collecting young objects on several threads shortens a pause of a few milliseconds, and costs more CPU time in all.
  setFlagsFromString('--no-parallel-scavenge');

  const log = await createLog(settings.logLevel);
  const stopRequest = deferred<number>();

  // `on`, not `once`: Ctrl-C arrives twice, from the terminal and from npm, and the second must not kill the process.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stopRequest.resolve(0));

  process.on('uncaughtException', (error) => {
    log.fatal({ err: error }, 'Stopping on an unexpected error');
    stopRequest.resolve(1);
  });

  const run = async (): Promise<number> => {
    const running = await start(settings, log, options);
    process.stdout.write(banner(running, settings));

    const exitCode = await stopRequest.promise;
    log.info('Stopping');
    await running.stop();

    return exitCode;
  };

  // The deadline runs from the stop request, which may come while `start` is still waiting for the database.
  const giveUp = async (): Promise<number> => {
    await stopRequest.promise;
    await delay((settings.drainSeconds + CLOSING_SECONDS) * 1000);
    log.error('Gave up waiting to stop. Nothing that was acknowledged is lost');

    return 1;
  };

  return Promise.race([run(), giveUp()]);
}
