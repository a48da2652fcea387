import { shortenSignIns } from '../accounts/sign-ins.js';
import { shortenLinks } from '../accounts/user-links.js';
import { repeat } from '../base/repeat.js';
import type { Service } from '../base/service.js';
import { shortenMailRates } from '../peers/mail/rate.js';
import { redateInvitations } from '../peers/pairing/invitations.js';
import type { QueueContext } from '../queue/context.js';
import { shortenTimesToLive } from '../queue/outbox/time-to-live.js';
import { acceptStepBack, CLOCK_STEPS, lookAtClock } from '../store/clock.js';
import { shortenGuestLinks } from '../peers/guests/link-upkeep.js';
import { shortenProofWaits } from '../queue/outbox/awaited-proofs.js';

/** Partners check the time of a webhook call against their own, and allow five minutes. */
const WARN_OF_OFFSET_MS = 60_000;

/**
 * Notices when the database's clock is set, while Valija runs or between two runs. After a step forward, `trustedNow`
 * holds expiry and erasure. After a step back, the waits that were stored under the fast clock are cut short.
 */
export function watchClock(queue: QueueContext): Service {
  const { store, timings } = queue;
  const { log, clock } = store;
  let wasOffset = false;

  return repeat('The watch on the clock', timings.expiryMs, log, async () => {
    const movedMs = await lookAtClock(store);
    const seconds = Math.round(movedMs / 1000);

    if (movedMs >= CLOCK_STEPS.forwardMs) {
      log.warn(
        { seconds },
        'The clock was set forward, or Valija was not running. For 24 hours the skipped time makes nothing expire and erases nothing. If the clock is wrong, correct it',
      );
    }

    if (movedMs <= -CLOCK_STEPS.backMs) {
      await endStoredWaits(queue);
      await acceptStepBack(store);
      log.warn({ seconds }, 'The clock was set back. What was waiting for a time goes on now');
    }

    const isOffset = Math.abs(clock.offsetMs) > WARN_OF_OFFSET_MS;

    if (isOffset && !wasOffset) {
      log.warn(
        { seconds: Math.round(clock.offsetMs / 1000) },
        "This machine's clock and the database's differ. Correct one",
      );
    }

    wasOffset = isOffset;
  });
}

/**
 * A try that comes early does no harm, so retries are due at once. A time to live or a sign-in must not end early, so
 * each is cut only to its full length. It is safe to do all this twice.
 */
async function endStoredWaits({ store, timings }: QueueContext): Promise<void> {
  const { reportSql: sql } = store;
  const leaseEnd = sql`now() + make_interval(secs => ${timings.leaseMs / 1000})`;

  await sql`update workers set expires_at = ${leaseEnd} where expires_at > ${leaseEnd}`;
  // Discovery confirms the addresses that are still good within that time.
  await sql`update device_addresses set retry_at = null, expires_at = least(expires_at, now() + interval '5 minutes')`;
  await sql`delete from device_lookups where look_up_after > now()`;
  await sql`delete from connection_tests where requested_at > now()`;

  await sql`
    update lanes
    set retry_at = null, reconnect_at = case when reconnect_at is not null then now() end,
      waiting_since = case when waiting_since > now() then now() else waiting_since end
    where id in (
      select id from lanes where greatest(retry_at, reconnect_at, waiting_since) > now() order by id for no key update
    )`;
  await sql`update webhook_calls set due_at = now() where due_at > now()`;
  await sql`update owed_mdns set due_at = now() where due_at > now()`;

  await shortenProofWaits(store);
  await shortenSignIns(store);
  await shortenLinks(store);
  await shortenMailRates(store);
  await shortenGuestLinks(store);
  await redateInvitations(store);
  await shortenTimesToLive(store);
}
