import type { InvoiceReader } from '../invoice/reader.js';
import type { Testers } from '../peers/connection-tests.js';
import type { Store } from '../store/store.js';
import type { Jobs } from './lanes/jobs.js';
import type { LaneSignals } from './lanes/signals.js';
import type { Timings } from './timings.js';

/** What a change of state needs: the database, the ways to tell workers about it, and the reader of invoices. */
export interface QueueContext {
  store: Store;
  jobs: Jobs;
  signals: LaneSignals;
  reader: InvoiceReader;
  timings: Timings;
}

/** See `BatchLimits.gatherMs`. Under load, it is what a document may wait before it is sent. */
export const GATHER_MS = 50;

/** Bounds one group commit. */
export const BATCH_LIMITS = { maxItems: 256, maxBytes: 2 * 1024 * 1024 };

export function testersOf({ signals, timings }: QueueContext): Testers {
  return { notify: () => signals.requestTest(), pickupMs: timings.testPickupMs, deadlineMs: timings.testDeadlineMs };
}
