import { expect, test } from 'vitest';
import { DEFAULT_TIMINGS } from '../../src/queue/timings.js';
import { renewWorker } from '../../src/queue/lanes/sweep.js';
import { LaneHost } from '../../src/workers/lane-host.js';
import { Sweeper } from '../../src/workers/sweeper.js';
import { emptyDeployment, plainPeer } from '../support/fixtures.js';

/** The promise of docs/reliability.md, checked in leases and sweeps so that a slow machine cannot fail it. */
test("a dead worker's lease ends 8 s after its heartbeat, and two sweeps, or 4 s, later its lane has moved", async () => {
  const site = await emptyDeployment();
  const { queue } = await site.add('gateway');
  const [company, peer] = [await site.company(), plainPeer()];
  await company.trust(peer);
  const { peerId } = await company.send(peer, 'x');

  const [{ now: before }] = await site.sql(`select date_trunc('milliseconds', now()) as now`);
  await renewWorker(queue, 'dead');
  const [{ now: after, expires_at: expiresAt }] = await site.sql('select now(), expires_at from workers');

  expect(expiresAt - before).toBeGreaterThanOrEqual(8000);
  expect(expiresAt - after).toBeLessThanOrEqual(8001);

  // No worker runs here, so no job comes, and only the sweep can take the lane.
  const taken = [];
  const sweeper = new Sweeper(queue, new LaneHost(queue, 'survivor'), (laneId) => taken.push(laneId));
  await site.sql(`update lanes set owner = 'dead'; update workers set expires_at = now() + interval '1 hour'`);

  for (let count = 0; count < 3; count++) await sweeper.sweep();
  expect(taken).toEqual([]);

  await site.sql('update workers set expires_at = now()');
  for (let elapsedMs = DEFAULT_TIMINGS.sweepMs; elapsedMs <= 4000; elapsedMs += DEFAULT_TIMINGS.sweepMs)
    await sweeper.sweep();
  expect(taken).toEqual([peerId]);
});
