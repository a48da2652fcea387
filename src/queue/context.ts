import type { InvoiceReader } from '../invoice/reader.js';
import type { Testers } from '../peers/connection-tests.js';
import type { Askers } from '../peers/pairing/party-lookups.js';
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

export function askersOf({ signals, timings }: QueueContext): Askers {
  return { notify: () => signals.nudge('zcatp2p', 'lookups'), deadlineMs: timings.answerMs };
}

/** Has the workers tell their peers now, and not at their next look, what has changed in a company's card or introductions. */
export function retellCards({ signals }: QueueContext): void {
  signals.nudge('zcatp2p', 'cards');
}
