import type { InvoiceReader } from '../invoice/reader.js';
import type { Store } from '../store/store.js';
import type { Jobs } from './lanes/jobs.js';
import type { LaneSignals } from './lanes/signals.js';

/** What a change of state needs: the database, the ways to tell workers about it, and the reader of invoices. */
export interface QueueContext {
  store: Store;
  jobs: Jobs;
  signals: LaneSignals;
  reader: InvoiceReader;
}

/** See `BatchLimits.gatherMs`. Under load, it is what a document may wait before it is sent. */
export const GATHER_MS = 50;

/** Bounds one group commit. */
export const BATCH_LIMITS = { maxItems: 256, maxBytes: 2 * 1024 * 1024 };
