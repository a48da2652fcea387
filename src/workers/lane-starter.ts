import type { QueueContext } from '../queue/context.js';
import { laneAcquirer } from '../queue/lanes/leases.js';
import type { LaneHost } from './lane-host.js';
import type { LaneRun } from './lane-run.js';
import type { WorkerMetrics } from './metrics.js';

/** Takes a lane and runs it. If the lane has an owner, wakes that worker; if it is backing off, adds a delayed job. */
export type StartLane = (laneId: string, via: 'job' | 'sweep') => Promise<void>;

export function laneStarter(
  { store, jobs, signals }: QueueContext,
  host: LaneHost,
  metrics: WorkerMetrics,
  drive: (run: LaneRun) => Promise<void>,
): StartLane {
  const acquire = laneAcquirer(store, host.workerId);

  return async (laneId, via) => {
    if (host.stopping.aborted || host.wake(laneId)) return;

    const acquired = await acquire(laneId);
    if (!acquired) return;

    if ('lease' in acquired) {
      metrics.laneStarts.inc({ via });
      host.run(acquired.lease, drive);
    } else if ('dueInMs' in acquired) {
      jobs.scheduleLane(laneId, acquired.dueInMs);
    } else if (acquired.owner === host.workerId) {
      host.wake(laneId);
    } else {
      signals.wake([{ laneId, owner: acquired.owner, due: true }]);
    }
  };
}
