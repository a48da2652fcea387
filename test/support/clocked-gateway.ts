import { pino } from 'pino';
import { afterAll } from 'vitest';
import { readSettings } from '../../src/server/read-settings.js';
import { start } from '../../src/server/start.js';
import { createTestDatabase } from './database.js';
import { Deployment } from './deployment.js';
import type { Environment } from './valija-process.js';

export const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];

/** A gateway for a whole file, inside the test's process, whose clock stands still until it is moved. */
export async function clockedGateway(env: Environment = {}) {
  const site = new Deployment(await createTestDatabase(), env);
  let nowMs = Date.now();

  // The process is never started: it only lends its ports.
  const settings = readSettings([], (await site.prepare()).env, { envFile: '' });
  const running = await start(settings, pino({ level: 'error' }), { now: () => new Date(nowMs) });
  afterAll(() => running.stop());

  const clock = {
    get now() {
      return nowMs;
    },

    /** Also does at once what the next sweep would: it wakes the endpoints. */
    async pass(ms: number) {
      nowMs += ms;

      const lanes = await site.sql(`select distinct lane_id from webhook_calls`);
      running.queue.signals.wake(lanes.map((lane) => ({ laneId: lane.lane_id, owner: null, due: true })));
    },
  };

  return { site, clock, queue: running.queue };
}
