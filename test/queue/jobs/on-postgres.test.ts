import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { createEmptyDatabase, createTestDatabase, query } from '../../support/database.js';
import { gateway } from '../../support/fixtures.js';
import { doctorOf, expectJobsToFail, expectJobsToWork, QUICK_CHECKS } from './jobs-work.js';

test('a user without the CREATE right is told so, and needs it only once', async () => {
  const adminUrl = await createEmptyDatabase();
  const url = new URL(adminUrl);
  const [user, database] = [`limited_${randomBytes(6).toString('hex')}`, url.pathname.slice(1)];
  await query(
    adminUrl,
    `create role ${user} login password 'x'; grant all on schema public to ${user}; create extension pg_trgm`,
  );
  Object.assign(url, { username: user, password: 'x' });

  const site = await gateway({}, { ...QUICK_CHECKS, databaseUrl: url.href });
  await expectJobsToFail(site, /permission denied/, 'Grant');
  expect(await doctorOf(site)).toEqual({
    code: 1,
    stdout: expect.stringMatching(/FAILED +Run jobs in Postgres.*Grant/s),
  });
  expect(site.main.output.match(/Jobs are failing/g)).toHaveLength(1);

  await query(adminUrl, `grant create on database ${database} to ${user}`);
  await expectJobsToWork(site);

  await site.main.stop();
  await query(adminUrl, `revoke create on database ${database} from ${user}`);
  await site.main.start();
  await expectJobsToWork(site);
});

test.for([
  ['cancelled', 'pg_cancel_backend', /canceling statement/],
  ['cut off', 'pg_terminate_backend', /terminat/],
])("BullMQ's migration that is %s is tried again", async ([, end, cause]) => {
  const databaseUrl = await createTestDatabase();
  await query(databaseUrl, 'drop schema if exists bullmq cascade');

  // BullMQ waits to see whether this commits.
  const blocker = new pg.Client(databaseUrl);
  await blocker.connect();
  onTestFinished(() => blocker.end());
  await blocker.query('begin; create schema bullmq');

  const site = await gateway({}, { databaseUrl, timings: { jobsCheckMs: 200_000 } });
  const endWaiting = `
    select ${end}(pid) from pg_stat_activity where datname = current_database() and wait_event = 'transactionid'`;
  await expect.poll(() => site.sql(endWaiting)).toHaveLength(1);
  await expectJobsToFail(site, cause, 'DATABASE_URL');

  await blocker.query('rollback');
  await expectJobsToWork(site);
});
