import { sharedGateway, type SiteOptions } from './fixtures.js';
import type { ValijaInProcess } from './valija-in-process.js';
import type { Environment } from './valija.js';

export const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];

/** A gateway for a whole file, whose clock stands still until it is moved. */
export async function clockedGateway(env: Environment = {}, options: SiteOptions = {}) {
  let nowMs = Date.now();

  const site = await sharedGateway(env, { ...options, now: () => new Date(nowMs) });
  const { queue } = site.main as ValijaInProcess;

  const clock = {
    get now() {
      return nowMs;
    },

    /** Also does at once what the next sweep would: it wakes the endpoints. */
    async pass(ms: number) {
      nowMs += ms;

      const lanes = await site.sql(`select distinct lane_id from webhook_calls`);
      queue.signals.wake(lanes.map((lane) => ({ laneId: lane.lane_id, owner: null, due: true })));
    },
  };

  return { site, clock, queue };
}
