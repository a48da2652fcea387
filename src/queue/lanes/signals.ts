import { Batcher } from '../../store/batcher.js';
import type { Store } from '../../store/store.js';
import type { ClaimRequest, Window } from '../outbox/claim.js';
import type { Jobs } from '../jobs/jobs.js';
import type { LaneState } from './lanes.js';

const NOTIFY_CHANNEL = 'valija_lanes';

/** Keeps a payload under NOTIFY's 8000 bytes. */
const SIGNALS_PER_NOTIFY = 64;

/**
 * The delay of the job that is added when a worker is woken for a lane that it is not running. Without a delay, job and
 * NOTIFY would trigger each other at full speed until the lease is released.
 */
const BOUNCE_MS = 100;

/** A peer's lane that this process is running, and that has sent all there was. */
export interface IdleLane extends ClaimRequest {
  /** Hands the lane its next window. False if it has stopped waiting, and will claim for itself. */
  offer(window: Window): boolean;
}

/** What `LaneSignals` needs of this process's worker. */
export interface LaneListener {
  workerId: string;
  /** Returns whether this worker is running the lane. */
  wake(laneId: string): boolean;
  /** Leases on the lane from before this epoch are void. */
  revoke(laneId: string, epoch: number): void;
  idleLane(laneId: string): IdleLane | undefined;
}

/**
 * Tells a lane's owner about new work or a lost lease: by a call in this process, by NOTIFY in another, by a job when
 * there is no owner. All are hints, sent after the commit; the sweep makes up for any that are lost.
 */
export class LaneSignals {
  /** Set by the worker of this process, if it has one. */
  onTestRequest: (() => void) | undefined;
  onNudge: ((channel: string, topic: string | undefined) => void) | undefined;

  readonly #store: Store;
  readonly #jobs: Jobs;
  readonly #channel: string;
  readonly #notifier: Batcher<string, undefined>;
  #listener: LaneListener | undefined;

  constructor(store: Store, jobs: Jobs) {
    this.#store = store;
    this.#jobs = jobs;
    this.#channel = NOTIFY_CHANNEL + store.database.nameSuffix;
    this.#notifier = new Batcher<string, undefined>({ maxItems: SIGNALS_PER_NOTIFY }, async (signals: string[]) => {
      await store.sql`select pg_notify(${this.#channel}, ${[...new Set(signals)].join(',')})`;

      return [];
    });
  }

  wake(lanes: LaneState[]): void {
    for (const { laneId, owner, due } of lanes) {
      if (owner !== null && owner !== this.#listener?.workerId) this.#notify(`wake ${laneId} ${owner}`);
      else if (!this.#listener?.wake(laneId) && due) this.#jobs.scheduleLane(laneId);
    }
  }

  revoke(laneId: string, epoch: number): void {
    this.#listener?.revoke(laneId, epoch);
    this.#notify(`revoke ${laneId} ${epoch}`);
  }

  idleLane(laneId: string): IdleLane | undefined {
    return this.#listener?.idleLane(laneId);
  }

  /** Tells every worker that a connection test waits to be taken. */
  requestTest(): void {
    this.#notify('test');
  }

  /** Tells a channel, on every worker, that it has work which is in no lane. `topic` is one word that says which. */
  nudge(channel: string, topic?: string): void {
    this.#notify(['nudge', channel, topic].join(' ').trimEnd());
  }

  /** Passes signals to this process's worker. The listening connection reconnects by itself after an outage. */
  async listen(listener: LaneListener): Promise<void> {
    this.#listener = listener;

    await this.#store.sql.listen(this.#channel, (payload) => {
      for (const signal of payload.split(',')) {
        const [verb, subject = '', detail] = signal.split(' ');

        if (verb === 'test') this.onTestRequest?.();
        else if (verb === 'nudge') this.onNudge?.(subject, detail);
        else if (verb === 'revoke') listener.revoke(subject, Number(detail));
        else if (detail === listener.workerId && !listener.wake(subject)) this.#jobs.scheduleLane(subject, BOUNCE_MS);
      }
    });
  }

  #notify(signal: string): void {
    this.#notifier.submit(signal).catch((error: unknown) => {
      this.#store.log.debug({ err: error }, 'A lane signal was lost');
    });
  }
}
