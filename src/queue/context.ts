import type { InvoiceReader } from '../invoice/reader.js';
import type { Testers } from '../peers/connection-tests.js';
import type { Store } from '../store/store.js';
import type { Jobs } from './jobs/jobs.js';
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

export function testersOf({ signals, timings }: QueueContext): Testers {
  return { notify: () => signals.requestTest(), pickupMs: timings.testPickupMs, deadlineMs: timings.testDeadlineMs };
}
