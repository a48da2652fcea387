import { forgetExpiredSignIns } from '../accounts/sign-ins.js';
import { purgeDeletedTenants } from '../lifecycle/purge.js';
import { eraseExpiredBodies } from '../lifecycle/retention.js';
import { forgetExpiredAddresses } from '../peers/address-book.js';
import { forgetConnectionTests } from '../peers/connection-tests.js';
import type { QueueContext } from '../queue/context.js';
import { discardAbandonedUploads } from '../queue/documents/bodies.js';
import { mergeTallies } from '../queue/documents/tallies.js';
import { raiseUnreachablePeers } from '../queue/lanes/unreachable.js';
import { resendUnproved } from '../queue/outbox/awaited-proofs.js';
import { failExpired } from '../queue/outbox/fail.js';
import type { Timings } from '../queue/timings.js';
import { isSendingPaused } from '../store/deployment.js';

export interface PeriodicTask {
  every: keyof Timings;
  run(queue: QueueContext, stopping: AbortSignal): Promise<void>;
}

/** Each runs as a BullMQ job scheduler, on one worker at a time. All are safe to run twice at once. */
export const PERIODIC_TASKS: Record<string, PeriodicTask | undefined> = {
  expiry: {
    every: 'expiryMs',
    async run(queue, stopping) {
      await mergeTallies(queue.store);
      if (await isSendingPaused(queue.store)) return;

      await failExpired(queue, stopping);
      await resendUnproved(queue, stopping);
      await raiseUnreachablePeers(queue);
    },
  },
  cleanup: {
    every: 'cleanupMs',
    async run({ store }) {
      await discardAbandonedUploads(store);
      await forgetExpiredAddresses(store);
      await forgetConnectionTests(store);
      await forgetExpiredSignIns(store);
    },
  },
  // These two can take long, so each is a task of its own and delays no other.
  retention: { every: 'cleanupMs', run: ({ store }, stopping) => eraseExpiredBodies(store, stopping) },
  purge: { every: 'cleanupMs', run: ({ store }, stopping) => purgeDeletedTenants(store, stopping) },
};

/** Returns the function that runs a task by its name, unless this worker is still busy with its last round. */
export function periodicRunner(queue: QueueContext, stopping: AbortSignal): (name: string) => Promise<void> {
  const running = new Set<string>();

  return async (name) => {
    if (running.has(name)) return;

    running.add(name);

    try {
      await PERIODIC_TASKS[name]?.run(queue, stopping);
    } finally {
      running.delete(name);
    }
  };
}
