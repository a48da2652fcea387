import { forgetExpiredSignIns } from '../accounts/sign-ins.js';
import { repeat } from '../base/repeat.js';
import { within, type Service } from '../base/service.js';
import { removeOrphans } from '../lifecycle/pairing/introduce.js';
import { finishRefusedJoins } from '../lifecycle/pairing/join.js';
import { purgeDeletedTenants } from '../lifecycle/purge.js';
import { eraseExpiredBodies } from '../lifecycle/retention.js';
import { forgetExpiredAddresses } from '../peers/address-book.js';
import { forgetConnectionTests } from '../peers/connection-tests.js';
import { forgetAcceptedInvitations } from '../peers/pairing/accepted-invitations.js';
import { forgetOldInvitations } from '../peers/pairing/invitations.js';
import { forgetLookups } from '../peers/pairing/party-lookups.js';
import type { QueueContext } from '../queue/context.js';
import { discardAbandonedUploads } from '../queue/documents/bodies.js';
import { mergeTallies } from '../queue/documents/tallies.js';
import { rereadHistory } from '../queue/invoices/reread.js';
import { reviewInvoices } from '../queue/invoices/review.js';
import { matchStatuses } from '../queue/invoices/unmatched-statuses.js';
import { isFirstWorker } from '../queue/lanes/sweep.js';
import { raiseUnreachablePeers } from '../queue/lanes/unreachable.js';
import { resendUnproved } from '../queue/outbox/awaited-proofs.js';
import { failExpired } from '../queue/outbox/expiry.js';
import { forgetOldClockSteps } from '../store/clock.js';
import { isSendingPaused } from '../store/deployment.js';
import { forgetExpiredGuestLinks } from '../peers/guests/link-upkeep.js';
import { updateRegisters } from '../queue/register/update.js';
import { answerTestInvoices } from '../lifecycle/test-partner/answers.js';
import { deleteUnusedTestPartners } from '../lifecycle/test-partner/partner.js';
import { documentAcceptor } from '../queue/outbox/accept.js';
import { summariseBlocks } from '../queue/search/summarise-blocks.js';

/**
 * Starts the periodic tasks. Every worker runs them all, on its own timers, so they need nothing but Postgres and no
 * change of the clock can stop them. Each is safe to run twice at once, and waits for no other.
 */
export function startMaintenance(queue: QueueContext, workerId: string, stopping: AbortSignal): Service[] {
  const { store, timings } = queue;
  const { log } = store;
  const accept = documentAcceptor(queue);

  return [
    repeat('The merging of counts', timings.expiryMs, log, () => mergeTallies(store)),

    repeat('Expiry', timings.expiryMs, log, async () => {
      if (await isSendingPaused(store)) return;

      await failExpired(queue, stopping);
      await resendUnproved(queue, stopping);
      await raiseUnreachablePeers(queue);
    }),

    repeat('The clean-up', timings.cleanupMs, log, async () => {
      await discardAbandonedUploads(store);
      await forgetExpiredAddresses(store);
      await forgetConnectionTests(store);
      await forgetExpiredSignIns(store);
      await forgetExpiredGuestLinks(store);
      await forgetOldClockSteps(store);
    }),

    repeat('The upkeep of pairing', timings.cleanupMs, log, async () => {
      await finishRefusedJoins(queue);
      await removeOrphans(queue, stopping);
      await forgetOldInvitations(store);
      await forgetAcceptedInvitations(store);
      await forgetLookups(store);
    }),

    repeat('The matching of statuses', timings.expiryMs, log, () => matchStatuses(queue)),

    // Running these twice would only waste work, so they are left to one worker.
    repeat('The review of warnings', timings.expiryMs, log, async () => {
      if (await isFirstWorker(store, workerId)) await reviewInvoices(store, stopping);
    }),
    repeat('The register', timings.expiryMs, log, async () => {
      if (await isFirstWorker(store, workerId)) await updateRegisters(store, stopping);
    }),
    repeat('The summaries for searching', timings.cleanupMs, log, async () => {
      if (await isFirstWorker(store, workerId)) await summariseBlocks(store, stopping);
    }),
    repeat('The test partners', timings.sweepMs, log, async () => {
      if (!(await store.prisma.testPartner.findFirst()) || !(await isFirstWorker(store, workerId))) return;

      await deleteUnusedTestPartners(queue);
      await answerTestInvoices(queue, accept, stopping);
    }),
    repeat('The reading of history', timings.expiryMs, log, async () => {
      while ((await isFirstWorker(store, workerId)) && (await rereadHistory(queue, stopping)));
    }),

    repeat('Retention', timings.cleanupMs, log, () => eraseExpiredBodies(queue, stopping)),
    repeat('The purge of deleted tenants', timings.cleanupMs, log, () => purgeDeletedTenants(store, stopping)),
  ];
}

/** Work for each tenant that calls the tenant's own servers, and so may outlast the round that starts it. */
interface TenantRounds {
  startRound(): Promise<void>;
  finished(): Promise<void>;
}

/** Left to one worker, so that a server that is down is not tried by each, and no refresh token is used twice. */
export function startTenantRounds(
  { store }: QueueContext,
  workerId: string,
  { name, everyMs, work }: { name: string; everyMs: number; work: TenantRounds },
): Service {
  const rounds = repeat(name, everyMs, store.log, async () => {
    if (await isFirstWorker(store, workerId)) await work.startRound();
  });

  return {
    async stop(deadline) {
      await rounds.stop(deadline);
      await within(deadline, work.finished());
    },
  };
}
