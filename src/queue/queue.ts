import type { Store } from '../store/store.js';
import type { Jobs } from './jobs.js';
import type { LaneSignals } from './signals.js';

/** What a change of state needs: the database, and the ways to tell workers about it. */
export interface Queue {
  store: Store;
  jobs: Jobs;
  signals: LaneSignals;
}

/** Bounds one group commit. */
export const BATCH_LIMITS = { maxItems: 256, maxBytes: 2 * 1024 * 1024 };
