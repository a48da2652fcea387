import type { Logger } from 'pino';
import { within, type Service } from './service.js';

/** Runs a task at once, and again after each pause. When it fails repeatedly, only the first failure is logged. */
export function repeat(name: string, pauseMs: number, log: Logger, task: () => Promise<void>): Service {
  let stopped = false;
  let failing = false;
  let timer: NodeJS.Timeout | undefined;

  const runOnce = async (): Promise<void> => {
    try {
      await task();

      if (failing) log.info(`${name} works again`);
      failing = false;
    } catch (error) {
      if (!failing && !stopped) log.warn({ err: error }, `${name} failed and will be tried again`);
      failing = true;
    }

    if (!stopped) timer = setTimeout(() => void (running = runOnce()), pauseMs);
  };

  let running = runOnce();

  return {
    async stop(deadline) {
      stopped = true;
      clearTimeout(timer);
      await within(deadline, running);
    },
  };
}
