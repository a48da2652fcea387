import { EXPIRY_WARNING_DAYS } from '../../base/as2/options.js';
import type { Schemas } from '../../client/index.js';
import { failed, passed, type Step } from '../../peers/connection-tests.js';

const HOUR_SECONDS = 3600;

/** A warning needs a look, and does not make the doctor fail. */
export type DoctorStep = Omit<Step, 'outcome'> & { outcome: Step['outcome'] | 'warning' };

const PAUSED: DoctorStep = {
  step: 'Send documents',
  outcome: 'warning',
  detail: 'Sending is paused, by the operator or by a restore. No document leaves, and no peer is dialled.',
  advice: 'Run "valija resume".',
};

/** What the gateway reports of its jobs, a pause, its clock, its mailboxes, its ledgers and its AS2 certificates. */
export function describeBackground({
  jobs,
  sendingPaused,
  clockHold,
  failingMailboxes,
  expiringCertificates,
  ledgersNeedingAttention,
}: Schemas['Deployment']): DoctorStep[] {
  const runJobs = `Run jobs in ${jobs.backend === 'redis' ? 'Redis' : 'Postgres'}`;

  return [
    jobs.trouble ? failed(runJobs, jobs.trouble.cause, jobs.trouble.remedy) : passed(runJobs, 'They work.'),
    ...(sendingPaused ? [PAUSED] : []),
    describeClock(clockHold),
    ...describeCertificates(expiringCertificates),
    ...describeMailboxes(failingMailboxes),
    ...describeLedgers(ledgersNeedingAttention),
  ];
}

function describeClock(hold: Schemas['Deployment']['clockHold']): DoctorStep {
  const step = 'Watch the clock';
  if (!hold) return passed(step, 'No step forward is holding back expiry or erasure.');

  const hours = (hold.skippedSeconds / HOUR_SECONDS).toFixed(1);

  return {
    step,
    outcome: 'warning',
    detail: `It was set forward by ${hours} hours, or Valija did not run. That time makes nothing expire and erases nothing until ${hold.until}.`,
    advice: 'If the clock is wrong, correct it before then.',
  };
}

/** A mailbox is its tenant's to mend, so its failure is only a warning here. */
function describeMailboxes({ count, data }: Schemas['Deployment']['failingMailboxes']): DoctorStep[] {
  const step = 'Read the mailboxes';
  if (count === 0) return [passed(step, 'None is failing.')];

  const advice = 'Its tenant sees this on the overview, and can mend it under Mail.';
  const steps = data.map(({ address, tenantId, lastError }): DoctorStep => ({
    step: `Read the mailbox ${address} of ${tenantId}`,
    outcome: 'warning',
    detail: lastError.message,
    advice,
  }));
  const rest: DoctorStep = {
    step,
    outcome: 'warning',
    detail: `${count - data.length} more are failing.`,
    advice: null,
  };

  return count > data.length ? [...steps, rest] : steps;
}

/** A ledger is its tenant's to decide on, so it is only a warning here. */
function describeLedgers({ stopped, differs, data }: Schemas['Deployment']['ledgersNeedingAttention']): DoctorStep[] {
  const step = 'Compare the ledgers';
  if (data.length === 0) return [passed(step, 'None needs attention.')];

  const steps = data.map(({ tenantId, companyId, peerId, state }): DoctorStep => ({
    step: `Compare the ledger with ${peerId} of ${tenantId}`,
    outcome: 'warning',
    detail:
      state === 'stopped'
        ? 'An alarm has stopped its healing: one side was rolled back, or runs twice.'
        : 'Some documents differ, and could not be healed.',
    advice: `With a key of that tenant, "valija ledger ${peerId} --company ${companyId}" says what to do.`,
  }));
  const more = stopped + differs - data.length;

  return more > 0
    ? [...steps, { step, outcome: 'warning', detail: `${more} more need attention.`, advice: null }]
    : steps;
}

function describeCertificates({ company, peer }: Schemas['Deployment']['expiringCertificates']): DoctorStep[] {
  if (company + peer === 0) return [];

  return [
    {
      step: 'Watch the AS2 certificates',
      outcome: 'warning',
      detail: `Expired, or expiring within ${EXPIRY_WARNING_DAYS} days: ${company} of companies here, and ${peer} of their peers.`,
      advice: 'Each tenant\'s overview and "valija status" name them. Roll them over before they expire.',
    },
  ];
}
