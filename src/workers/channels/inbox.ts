import { usageLookup } from '../../accounts/usage.js';
import type { QueueContext } from '../../queue/context.js';
import { arrivalStorer } from '../../queue/inbox/receive.js';
import type { InboxReader } from '../inbox-reader.js';
import type { WorkerMetrics } from '../metrics.js';
import type { Source } from './incoming.js';
import { Reception, type ReceptionSteps } from './reception.js';

/** The receiving side, as a channel sees it. All of a process's channels share one, and so share commits. */
export class Inbox {
  readonly #steps: ReceptionSteps;

  constructor(queue: QueueContext, reader: InboxReader, maxDocumentBytes: number, metrics: WorkerMetrics) {
    const { store } = queue;

    this.#steps = {
      store,
      maxDocumentBytes,
      metrics,
      reader,
      storeArrivals: arrivalStorer(queue),
      usageOf: usageLookup(store),
    };
  }

  /** For the documents of one connection or request, from a peer that the channel has recognised. */
  receiveFrom(source: Source): Reception {
    return new Reception(this.#steps, source);
  }
}
