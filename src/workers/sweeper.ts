import type { QueueContext } from '../queue/context.js';
import type { Lease } from '../queue/lanes/lanes.js';
import { releaseLane } from '../queue/lanes/leases.js';
import { endStuckTransactions, findWantedLanes, leasesOf } from '../queue/lanes/sweep.js';
import type { LaneHost } from './lane-host.js';

/** Makes up for lost jobs and signals. It needs only Postgres, so losing Redis or a NOTIFY merely delays work. */
export class Sweeper {
  readonly #queue: QueueContext;
  readonly #host: LaneHost;
  readonly #startLane: (laneId: string) => void;
  #unowned = new Set<string>();
  #forgotten = new Set<string>();

  constructor(queue: QueueContext, host: LaneHost, startLane: (laneId: string) => void) {
    this.#queue = queue;
    this.#host = host;
    this.#startLane = startLane;
  }

  async sweep(): Promise<void> {
    const { store } = this.#queue;

    const ended = await endStuckTransactions(this.#queue);
    if (ended > 0) store.log.warn({ ended }, 'Ended the transactions of a process that stopped answering');

    await this.#reconcileLeases();
    await this.#rouseWantedLanes();
  }

  async #reconcileLeases(): Promise<void> {
    const keyOf = ({ laneId, epoch }: Pick<Lease, 'laneId' | 'epoch'>): string => `${laneId} ${epoch}`;
    const running = this.#host.leases;
    const recorded = await leasesOf(this.#queue.store, this.#host.workerId);
    const recordedKeys = new Set(recorded.map(keyOf));

    for (const lease of running) {
      if (!recordedKeys.has(keyOf(lease))) this.#host.revoke(lease.laneId, lease.epoch + 1);
    }

    // Release the leases that this worker holds and is not running. A lease that was granted a moment ago looks the
    // same, so two sweeps in a row must see it.
    const runningKeys = new Set(running.map(keyOf));
    const idle = recorded.filter((lease) => !runningKeys.has(keyOf(lease)));
    const forgotten = idle.filter((lease) => this.#forgotten.has(keyOf(lease)));
    this.#forgotten = new Set(idle.map(keyOf));

    await Promise.all(forgotten.map((lease) => releaseLane(this.#queue.store, lease)));
  }

  async #rouseWantedLanes(): Promise<void> {
    const lanes = await findWantedLanes(this.#queue.store);
    const unowned = lanes.filter(({ owner }) => owner === null).map(({ laneId }) => laneId);

    for (const { laneId, owner } of lanes) if (owner === this.#host.workerId) this.#host.wake(laneId);

    for (const laneId of unowned) {
      // Still unowned one sweep after its job was added: jobs are not getting through, so take the lane directly.
      if (this.#unowned.has(laneId)) this.#startLane(laneId);
      else this.#queue.jobs.scheduleLane(laneId);
    }

    this.#unowned = new Set(unowned.filter((laneId) => !this.#unowned.has(laneId)));
  }
}
