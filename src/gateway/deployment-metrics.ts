import { REMEDIES } from '../lifecycle/backup/failures.js';
import { BACKUP_STATES, describeBackups } from '../lifecycle/backup/status.js';
import type { Transport } from '../p2p/session/types.js';
import { countLinks, measureBacklog } from '../reports/backlog.js';
import { findTroubledLedgers } from '../reports/ledger/deployment-ledgers.js';
import { countMailboxes } from '../reports/mail/mailboxes.js';
import { getClockHold } from '../store/clock.js';
import type { Store } from '../store/store.js';
import { EXPIRY_WARNING_DAYS } from '../base/as2/options.js';
import { countExpiringCertificates } from '../reports/as2/expiring.js';

const TRANSPORTS: Transport[] = ['tcp', 'punched', 'relay', 'local'];
const WEBHOOK_STATES = ['working', 'failing', 'disabled'];

type Samples = Record<string, number>;

/**
 * The metrics that come from the database, and so are the same from every process. They are formatted by hand because
 * prom-client can neither fill a histogram from counts nor leave out a gauge that could not be measured.
 */
export async function describeDeployment(store: Store): Promise<string> {
  const [backlog, { peers, webhooks }, mailboxes, hold] = await Promise.all([
    measureBacklog(store),
    countLinks(store),
    countMailboxes(store),
    getClockHold(store),
  ]);
  const expiring = await countExpiringCertificates(store.reportSql);
  const ledgers = await findTroubledLedgers(store, 0);
  const backups = await describeBackups(store);
  const { oldestQueuedAt, deliveryTimes: times } = backlog;
  const ageMs = oldestQueuedAt === null ? 0 : Math.max(0, store.now().getTime() - oldestQueuedAt.getTime());

  return [
    gauge('valija_backlog_documents', 'Documents that wait to be delivered, or to be read after arriving.', {
      '{state="queued"}': backlog.documents,
      '{state="unread"}': backlog.unread,
    }),
    gauge('valija_backlog_webhook_calls', 'Webhook calls that wait.', { '': backlog.webhookCalls }),
    gauge('valija_oldest_queued_document_age_seconds', '0 when none is queued.', { '': ageMs / 1000 }),
    gauge('valija_sending_paused', 'Whether sending is paused, as after a restore.', {
      '': Number(backlog.sendingPaused),
    }),
    gauge('valija_clock_skipped_seconds', 'Time that the clock skipped, for which expiry and erasure are held.', {
      '': hold?.skippedSeconds ?? 0,
    }),
    gauge('valija_workers', 'Workers with a live lease.', { '': backlog.workers }),
    gauge(
      'valija_connected_peers',
      'Peers with an open session, on any worker.',
      Object.fromEntries(TRANSPORTS.map((transport) => [`{transport="${transport}"}`, peers?.[transport] ?? 0])),
    ),
    gauge(
      'valija_webhooks',
      'Webhook endpoints.',
      Object.fromEntries(WEBHOOK_STATES.map((state) => [`{state="${state}"}`, webhooks?.[state] ?? 0])),
    ),
    gauge(
      'valija_expiring_certificates',
      `AS2 certificates that have expired, or will within ${EXPIRY_WARNING_DAYS} days.`,
      {
        '{owner="company"}': expiring.company,
        '{owner="peer"}': expiring.peer,
      },
    ),
    gauge(
      'valija_mailboxes',
      'Mailboxes. One is failing after a wrong password, for example, or with a full quota.',
      Object.fromEntries(Object.entries(mailboxes).map(([state, count]) => [`{state="${state}"}`, count])),
    ),
    gauge('valija_ledgers_needing_attention', 'Ledgers with an alarm, or with differences that nobody has dismissed.', {
      '{state="stopped"}': ledgers.stopped,
      '{state="differs"}': ledgers.differs,
    }),
    gauge('valija_backup_age_seconds', 'The age of the last good backup. +Inf when there is none.', {
      '': backups.lastGood?.ageSeconds ?? Infinity,
    }),
    gauge(
      'valija_backup_state',
      '1 for the state that backups are in.',
      Object.fromEntries(BACKUP_STATES.map((state) => [`{state="${state}"}`, Number(state === backups.state)])),
    ),
    gauge(
      'valija_backup_failing',
      '1 for the cause of a failed backup, until one is good again.',
      Object.fromEntries(
        Object.keys(REMEDIES).map((code) => [`{cause="${code}"}`, Number(code === backups.failure?.code)]),
      ),
    ),
    family('valija_delivery_duration_seconds', 'histogram', 'Time from acceptance to acknowledgement.', {
      '_bucket{le="1"}': times.second,
      '_bucket{le="60"}': times.minute,
      '_bucket{le="3600"}': times.hour,
      '_bucket{le="86400"}': times.day,
      '_bucket{le="+Inf"}': times.all,
      _sum: times.totalMs / 1000,
      _count: times.all,
    }),
  ].join('');
}

function gauge(name: string, help: string, samples: Samples): string {
  return family(name, 'gauge', help, samples);
}

/** Each key of `samples` is what follows the name on its line. */
function family(name: string, type: string, help: string, samples: Samples): string {
  const lines = Object.entries(samples).map(
    ([suffix, value]) => `${name}${suffix} ${value === Infinity ? '+Inf' : value}\n`,
  );

  return `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n${lines.join('')}\n`;
}
