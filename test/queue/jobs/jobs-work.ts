import { execFile } from 'node:child_process';
import { expect } from 'vitest';
import { becomes, pair } from '../../support/fixtures.js';
import { MAIN } from '../../support/valija-process.js';

export const QUICK_CHECKS = { timings: { jobsCheckMs: 2000, cleanupMs: 300 } };

export async function sendOnNewLane(site) {
  const { sender, receiver } = await pair(site, site, 'dynamic');

  return { sender, document: await becomes(sender, await sender.send(receiver, 'x'), 'delivered') };
}

/** Waits until the gateway says that its jobs work, and a job has really started a lane. */
export async function expectJobsToWork(site) {
  const byJob = () => site.main.metric('valija_lane_starts_total{via="job"}');
  await expect.poll(() => site.operator.get('/readyz')).toEqual({ status: 'ready', jobs: 'working' });
  const before = await byJob();

  await expect.poll(async () => (await sendOnNewLane(site), byJob())).toBeGreaterThan(before);
  expect(await site.main.metric('valija_jobs_up')).toBe(1);
}

/** Waits until the gateway says why its jobs fail, and checks that documents move all the same. */
export async function expectJobsToFail(site, cause, remedy) {
  const trouble = { cause: expect.stringMatching(cause), remedy: expect.stringContaining(remedy) };
  await expect.poll(() => site.operator.get('/v1/deployment')).toMatchObject({ jobs: { trouble } });

  expect(await site.operator.get('/readyz')).toEqual({ status: 'ready', jobs: 'failing' });
  expect(await site.main.metric('valija_jobs_up')).toBe(0);

  return sendOnNewLane(site);
}

export function doctorOf({ main }) {
  return new Promise((resolve) =>
    execFile(process.execPath, [MAIN, 'doctor'], { env: main.env }, (error, stdout) =>
      resolve({ code: error?.code ?? 0, stdout }),
    ),
  );
}
