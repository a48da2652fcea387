import type { Schemas } from '../../client/index.js';
import { failed, passed, type Step } from '../../peers/connection-tests.js';

const HOUR_SECONDS = 3600;

/** What the gateway reports of its jobs and its clock. */
export function describeBackground({ jobs, clockHold }: Schemas['Deployment']): Step[] {
  const runJobs = `Run jobs in ${jobs.backend === 'redis' ? 'Redis' : 'Postgres'}`;

  return [
    jobs.trouble ? failed(runJobs, jobs.trouble.cause, jobs.trouble.remedy) : passed(runJobs, 'They work.'),
    describeClock(clockHold),
  ];
}

function describeClock(hold: Schemas['Deployment']['clockHold']): Step {
  const step = 'Watch the clock';
  if (!hold) return passed(step, 'No step forward is holding back expiry or erasure.');

  const hours = (hold.skippedSeconds / HOUR_SECONDS).toFixed(1);

  return {
    step,
    outcome: 'skipped',
    detail: `It was set forward by ${hours} hours, or Valija did not run. That time makes nothing expire and erases nothing until ${hold.until}.`,
    advice: 'If the clock is wrong, correct it before then.',
  };
}
