import { execFileSync, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { describeBackups } from '../../../src/cli/commands/doctor-backups.js';
import { backUp } from '../../../src/lifecycle/backup/back-up.js';
import { verifyBackup } from '../../../src/lifecycle/backup/backup-file.js';
import { generateKeyPair, secretKeysIn } from '../../../src/lifecycle/backup/encryption.js';
import { failureOf } from '../../../src/lifecycle/backup/failures.js';
import { nextBackupAt } from '../../../src/lifecycle/backup/timetable.js';
import { readSettings } from '../../../src/server/read-settings.js';
import { createTestDatabase } from '../../support/database.js';
import { emptyDeployment, expectProblem, gateway } from '../../support/fixtures.js';
import { locked } from '../../support/locks.js';
import { codeBlocks } from '../../support/manual.js';
import { requires } from '../../support/requires.js';

const root = mkdtempSync(join(tmpdir(), 'valija-schedule-'));
const newDirectory = () => mkdtempSync(join(root, 'd'));
afterAll(() => rmSync(root, { recursive: true }));

const QUICK = { timings: { expiryMs: 200 } };

const statusOf = async (site) => (await site.operator.get('/v1/deployment')).backups;
const metricsOf = async (site) => String((await site.operator.attempt('GET', '/metrics')).bytes);
const numbersIn = (directory) =>
  readdirSync(directory).flatMap((name) => /^valija-(?!0{8})\w+-0*(\d+)-/.exec(name)?.[1] ?? []);
const shift = (site, by) =>
  site.sql(
    `update backups set started_at = started_at + interval '${by}', finished_at = finished_at + interval '${by}'`,
  );

async function becomes(site, fields) {
  await expect.poll(() => statusOf(site)).toMatchObject({ runningSince: null, ...fields });

  return statusOf(site);
}

const numbered = (number) => ({ lastGood: { path: expect.stringContaining(`-00000${number}-`) } });

test.each([
  ['03:00', 24, '2027-01-02T01:59:00Z', '2027-01-02T02:00:00Z'],
  ['03:00', 24, '2027-01-02T02:00:00Z', '2027-01-03T02:00:00Z'],
  ['22:30', 6, '2027-01-02T23:00:00Z', '2027-01-03T03:30:00Z'],
  // The clocks skip 02:30 in March, and show it twice in October.
  ['02:30', 24, '2027-03-27T01:30:01Z', '2027-03-28T01:00:00Z'],
  ['02:30', 24, '2027-03-28T01:00:01Z', '2027-03-29T00:30:00Z'],
  ['02:30', 24, '2027-10-31T00:30:01Z', '2027-11-01T01:30:00Z'],
  ['02:30', 24, '2027-10-31T01:30:01Z', '2027-11-01T01:30:00Z'],
])('at %s in Madrid, every %i hours, a backup of %s is followed at %s', (time, everyHours, last, next) => {
  const attempts = [{ scheduled: true, startedAt: new Date(last), finishedAt: new Date(last), failure: null }];

  expect(nextBackupAt({ time, everyHours, timeZone: 'Europe/Madrid' }, attempts, new Date(last))).toEqual(
    new Date(next),
  );
});

test('a bad setting stops the start, and a secret key is not repeated', async () => {
  const { recipient, identityFile } = await generateKeyPair();

  for (const [env, cause] of [
    [{ VALIJA_BACKUP_AT: '03:00' }, 'a time of day and its zone'],
    [{ VALIJA_BACKUP_AT: '24:00 UTC' }, 'a time of day and its zone'],
    [{ VALIJA_BACKUP_AT: '03:00 Europe/Madird' }, 'a time of day and its zone'],
    [{ VALIJA_BACKUP_EVERY_HOURS: '5' }, 'one of: 1, 2, 3, 4, 6, 8, 12, 24'],
    [{ VALIJA_BACKUP_KEEP: '0' }, 'from 1 to'],
    [{ VALIJA_BACKUP_WARN_HOURS: '24' }, 'would warn before each backup'],
    [{ VALIJA_BACKUP_ELSEWHERE: 'true' }, 'Keep one'],
    [{ VALIJA_BACKUP_RECIPIENTS: '# nobody' }, 'public keys'],
    [{ VALIJA_BACKUP_RECIPIENTS: identityFile }, /^(?!.*AGE-SECRET).*That is a secret key/],
  ])
    expect(() => readSettings([], { VALIJA_BACKUP_DIR: root, ...env }, { envFile: '' })).toThrow(cause);

  const site = await emptyDeployment({}, { databaseUrl: await createTestDatabase() });
  await expect(site.add('all', { VALIJA_BACKUP_DIR: join(root, 'unmounted/b') })).rejects.toThrow('cannot be used');
  await expect(site.add('all', { VALIJA_BACKUP_RECIPIENTS: recipient.slice(0, -1) })).rejects.toThrow('mistyped');
});

test("the page's schedule: two workers make one backup each time, and prune only their own, whatever the clock does", async () => {
  const directory = newDirectory();
  const { recipient, identityFile } = await generateKeyPair();
  const foreign = ['notes.txt', 'valija-00000000-000001-20200101T0000Z.zip'];
  for (const name of foreign) writeFileSync(join(directory, name), '');

  const site = await emptyDeployment({}, { databaseUrl: await createTestDatabase(), ...QUICK });
  await site.add('gateway');
  expect(describeBackups(await becomes(site, { state: 'none', lastGood: null, schedule: null }))).toMatchObject([
    { outcome: 'warning', advice: expect.stringContaining('Set VALIJA_BACKUP_DIR') },
  ]);
  expect(await metricsOf(site)).toContain('valija_backup_age_seconds +Inf\n');
  expectProblem(await site.operator.attempt('POST', '/v1/deployment/backups'), 409, 'no_backup_schedule');

  const env = {
    ...parseEnv(codeBlocks('docs/backup.md', 'ini')[0]),
    ...{ VALIJA_BACKUP_DIR: directory, VALIJA_BACKUP_KEEP: '2', VALIJA_BACKUP_RECIPIENTS: recipient },
  };
  const workers = await Promise.all([site.add('worker', env), site.add('worker', env)]);
  const first = await becomes(site, { state: 'fresh', warnHours: 14, failure: null, ...numbered(1) });
  expect(first.schedule.nextAt).toMatch(/T(01|02|13|14):00:00/);
  expect(describeBackups(first)).toMatchObject([{ outcome: 'ok', detail: expect.stringContaining('0.0 hours old') }]);
  expect(await verifyBackup(first.lastGood.path, await secretKeysIn(identityFile, 'key'))).toMatchObject({
    encrypted: true,
    bytes: first.lastGood.bytes,
    manifest: { takenAt: first.lastGood.takenAt },
  });

  // As if the clock had been years ahead: the file and its row are dated in the future, and still the oldest.
  renameSync(first.lastGood.path, first.lastGood.path.replace(/-\d{8}T/, '-20990101T'));
  await shift(site, '70 years');
  await becomes(site, { state: 'fresh', ...numbered(2) });

  // Many times were missed.
  await shift(site, '-9 days');
  await becomes(site, { state: 'fresh', ...numbered(3) });
  await Promise.all(workers.map((worker) => worker.stop()));

  expect(numbersIn(directory)).toEqual(['2', '3']);
  expect(readdirSync(directory)).toEqual(expect.arrayContaining(foreign));
  expect(await site.sql('select from backups')).toHaveLength(3);

  await shift(site, '-27 hours');
  expect(describeBackups(await becomes(site, { state: 'overdue', schedule: null }))).toMatchObject([
    { outcome: 'warning', detail: expect.stringContaining('27.0 hours old, and was overdue at 26') },
  ]);
  expect(await metricsOf(site)).toMatch(/^valija_backup_age_seconds 97\d\d\d$[^]*state="overdue"} 1$/m);

  await site.add('worker', { VALIJA_BACKUP_ELSEWHERE: 'true' });
  expect(describeBackups(await becomes(site, { state: 'elsewhere' }))).toMatchObject([{ outcome: 'skipped' }]);
});

test('a backup that is stopped, cut off or killed leaves no file, and only the last two have failed', async () => {
  const directory = newDirectory();
  const site = await emptyDeployment({}, { databaseUrl: await createTestDatabase(), ...QUICK });
  await site.add('gateway');

  // Only a backup reads this table, so each gets as far as that, and waits.
  await site.sql('create table stalling (id int)');
  const stall = await locked(site, 'stalling');
  const stalls = async () => {
    await stall.reached();
    await expect.poll(() => readdirSync(directory)).toEqual([expect.stringMatching(/\.partial$/)]);
  };

  const worker = await site.add('worker', { VALIJA_BACKUP_DIR: directory });
  await stalls();
  expect(await site.operator.post('/v1/deployment/backups')).toMatchObject({ runningSince: expect.any(String) });
  await worker.stop();
  expect(readdirSync(directory)).toEqual([]);
  expect(await statusOf(site)).toMatchObject({ state: 'none', failure: null, runningSince: null });
  await stall.failWaiters();

  await worker.start();
  await stalls();
  await stall.failWaiters();
  const { failure, schedule } = await becomes(site, { failure: { code: 'database' } });
  const [{ finished_at: failedAt }] = await site.sql('select finished_at from backups');
  expect(Date.parse(schedule.nextAt) - failedAt).toBe(30 * 60_000);
  expect(worker.output).toContain(failure.remedy);
  expect(readdirSync(directory)).toEqual([]);
  await worker.stop();

  await shift(site, '-30 minutes');
  const doomed = await site.add('worker', { VALIJA_BACKUP_DIR: directory }, { spawned: true });
  await stalls();
  const [draft] = readdirSync(directory);
  await doomed.kill();
  await becomes(site, { state: 'none', failure: { code: 'interrupted' } });
  await expect.poll(() => readdirSync(directory)).toEqual([]);

  // After a power cut, the writer could not have deleted its draft.
  writeFileSync(join(directory, draft), 'half');
  await worker.start();
  await expect.poll(() => readdirSync(directory)).toEqual([]);
});

const canMount = process.getuid?.() === 0 && spawnSync('unshare', ['--mount', 'true']).status === 0;

describe.runIf(requires('a full backup disk', canMount, 'mounting a small file system needs root'))(
  'a full disk',
  () => {
    test('spoils no older backup, is never filled to the end, and is named until there is room', async () => {
      const disk = newDirectory();
      execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=4m', 'tmpfs', disk]);
      onTestFinished(() => void execFileSync('umount', ['--lazy', disk]));

      const site = await gateway({ VALIJA_BACKUP_DIR: disk, VALIJA_BACKUP_KEEP: '1' }, QUICK);
      const { lastGood } = await becomes(site, numbered(1));
      const before = readFileSync(lastGood.path);

      // This backup would fit, but not with a tenth of the disk to spare.
      await (await site.company()).upload(randomBytes(500_000), 'direction=outbound');
      writeFileSync(join(disk, 'filler'), Buffer.alloc(3_300_000));
      await site.operator.post('/v1/deployment/backups');

      const failed = await becomes(site, { state: 'fresh', ...numbered(1), failure: { code: 'disk_full' } });
      expect(describeBackups(failed)[1]).toMatchObject({
        outcome: 'warning',
        detail: expect.stringContaining(`The disk of ${disk} is full`),
        advice: expect.stringContaining('Free space'),
      });
      expect(await metricsOf(site)).toContain('valija_backup_failing{cause="disk_full"} 1\n');
      expect(readdirSync(disk)).toHaveLength(2);

      // With nothing to be left free, the disk itself refuses.
      writeFileSync(join(disk, 'filler'), Buffer.alloc(3_900_000));
      const filling = backUp(site.main.queue.store.database, join(disk, 'more'), 'test', { minFreeBytes: 0 });
      expect(await filling.catch(failureOf)).toEqual({ code: 'disk_full', message: expect.stringContaining('ENOSPC') });
      expect(readFileSync(lastGood.path)).toEqual(before);

      for (const name of ['filler', 'more']) rmSync(join(disk, name));
      await shift(site, '-30 minutes');
      await becomes(site, { failure: null, ...numbered(2) });
      await expect.poll(() => numbersIn(disk)).toEqual(['2']);
    });
  },
);

test('a file that changes before it is read back gets no name, and prunes nothing', async () => {
  const directory = newDirectory();
  const site = await gateway({ VALIJA_BACKUP_DIR: directory, VALIJA_BACKUP_KEEP: '1' }, QUICK);
  await becomes(site, numbered(1));

  await site.sql('create table stalling (id int)');
  const stall = await locked(site, 'stalling');
  await site.operator.post('/v1/deployment/backups');
  await stall.reached();

  const draft = join(
    directory,
    readdirSync(directory).find((name) => name.endsWith('.partial')),
  );
  await expect.poll(() => statSync(draft).size).toBeGreaterThan(3);
  writeFileSync(draft, 'rot', { flag: 'r+' });
  await stall.release();

  await becomes(site, { ...numbered(1), failure: { code: 'verification' } });
  expect(numbersIn(directory)).toEqual(['1']);
});

test('a directory that has held a backup is not made again, since its disk may be missing', async () => {
  const directory = join(newDirectory(), 'on the disk');
  const site = await gateway({ VALIJA_BACKUP_DIR: directory }, QUICK);
  await becomes(site, numbered(1));

  await site.main.stop();
  rmSync(directory, { recursive: true });
  await site.main.start();
  await site.operator.post('/v1/deployment/backups');

  await becomes(site, { ...numbered(1), failure: { code: 'directory' } });
});
