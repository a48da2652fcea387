import { spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { failureOf } from '../../src/cli/failures.js';
import { Api } from '../support/api.js';
import { emptyDeployment, gateway } from '../support/fixtures.js';
import { freePort } from '../support/free-port.js';
import { MAIN, ValijaProcess } from '../support/valija-process.js';

const printed = (output, label) => new RegExp(`^ +${label} +(\\S+)`, 'm').exec(output)?.[1];

function scratchDirectory() {
  const directory = mkdtempSync(join(tmpdir(), 'valija-serve-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));

  return directory;
}

test('with no settings it runs its own Postgres, shows its secrets once, and keeps all across kill -9', async () => {
  const dataDir = scratchDirectory();
  const valija = await ValijaProcess.create({ VALIJA_DATA_DIR: dataDir });
  onTestFinished(() => valija.stop());

  // A first start that fails must not use up the showing of the secrets.
  const squatter = createServer().listen(valija.peerPort, '127.0.0.1');
  await expect(valija.start()).rejects.toThrow(
    `valija: Cannot listen on ${valija.address}: the port is in use. Change VALIJA_LISTEN.`,
  );
  await once(squatter.close(), 'close');

  await valija.start();
  const [apiKey, adminToken, deviceId] = ['API key', 'Admin token', 'Device ID'].map((label) =>
    printed(valija.output, label),
  );
  const api = new Api(printed(valija.output, 'API'), apiKey);
  const [company] = await api.all('/v1/companies');
  const partner = await api.post('/v1/companies', { name: 'Partner' });
  await api.post(`/v1/companies/${company.id}/peers`, { deviceId: partner.deviceId, paused: true });
  const document = await api.send('kept', { from: company.id, to: partner.deviceId });

  expect(company.deviceId).toBe(deviceId);
  expect(await new Api(api.url, adminToken).all('/v1/tenants')).toHaveLength(1);
  expect(statSync(join(dataDir, 'master-key')).mode & 0o777).toBe(0o600);

  const second = await ValijaProcess.create({ VALIJA_DATA_DIR: dataDir });
  await expect(second.start()).rejects.toThrow(dataDir);

  await valija.kill();
  valija.output = '';
  await valija.start();

  expect(String(await api.content(document.id))).toBe('kept');
  expect(printed(valija.output, 'Device ID')).toBe(deviceId);
  expect([apiKey, adminToken].filter((secret) => valija.output.includes(secret))).toEqual([]);

  expect(await valija.stop('SIGINT')).toBe(0);
  expect(existsSync(join(dataDir, 'postgres', 'postmaster.pid'))).toBe(false);
});

test('a start that cannot work says why in one line', async () => {
  const site = await gateway();
  const failure = async (env) =>
    (await site.prepare('all', env))
      .start()
      .catch(failureOf)
      .then(({ detail }) => detail);

  const wrongKey = await ValijaProcess.create({ ...site.env, VALIJA_MASTER_KEY: randomBytes(32).toString('base64') });
  await expect(wrongKey.start()).rejects.toThrow(/^exit 1: [^]*^valija: VALIJA_MASTER_KEY is not the key.*\n$/m);

  expect(await failure({ VALIJA_HTTP_ADDRESS: `127.0.0.1:${site.main.httpPort}` })).toContain(
    'in use. Change VALIJA_HTTP_ADDRESS',
  );
  expect(await failure({ VALIJA_MAX_DOCUMENT_BYTES: 'lots' })).toMatch(/^VALIJA_MAX_DOCUMENT_BYTES.*$/);
  expect(await failure({ DATABASE_URL: `postgres://a:hunter2@127.0.0.1:${await freePort()}/b` })).toMatch(
    /DATABASE_URL(?!.*hunter2).*ECONNREFUSED/,
  );

  await site.sql(`
    insert into _prisma_migrations (id, checksum, migration_name, finished_at) values ('x', 'x', '29990101_future', now())`);
  expect(await failure({})).toContain('migration 29990101_future, which this version of Valija does not know');
});

test('a start that waits for the migration lock says so, and can be stopped', async () => {
  const site = await emptyDeployment({ VALIJA_DRAIN_SECONDS: '1' }, { spawned: true });
  const holder = new pg.Client(site.databaseUrl);
  await holder.connect();
  onTestFinished(() => holder.end());
  await holder.query('select pg_advisory_lock(72707369)');

  const waiting = await site.prepare();
  const started = waiting.start().catch((error) => error.message);
  await expect.poll(() => waiting.output).toContain('Waiting for the migrations');

  expect(await waiting.stop()).toBe(1);
  expect(await started).toContain('Gave up waiting to stop');
});

test('processes that start at once make one first tenant between them', async () => {
  const site = await emptyDeployment({ VALIJA_FIRST_TENANT: 'true' });
  const processes = [await site.prepare(), await site.prepare()];

  await Promise.all(processes.map((each) => each.start()));

  expect(await site.operator.all('/v1/tenants')).toHaveLength(1);
  expect(processes.filter(({ output }) => printed(output, 'API key'))).toHaveLength(1);
});

test.each([
  [['--help'], 0, '--max-document-bytes, VALIJA_MAX_DOCUMENT_BYTES'],
  [['--version'], 0, /^\d+\.\d+\.\d+\n$/],
  [['sevre'], 2, 'no command "sevre"'],
])('valija %s', (args, status, output) => {
  const result = spawnSync(process.execPath, [MAIN, ...args], { encoding: 'utf8' });

  expect(result.stdout + result.stderr).toMatch(output);
  expect(result.status).toBe(status);
});

test('the demo goes through to verified webhooks and a mailed link, stays up, and cleans up on Ctrl-C', async () => {
  const scratch = scratchDirectory();
  const script = fileURLToPath(new URL('../../examples/demo.js', import.meta.url));
  const demo = spawn(process.execPath, [script], {
    env: { ...process.env, TMPDIR: scratch, DATABASE_URL: 'not-ours' },
  });
  const exited = once(demo, 'exit');
  let output = '';
  for (const stream of [demo.stdout, demo.stderr]) stream.on('data', (chunk) => (output += chunk));
  onTestFinished(() => (demo.kill(), exited));

  await expect.poll(() => output).toContain('Ctrl-C');
  expect(output.match(/webhook at the buyer +signature verified, \d+ bytes, identical/g)).toHaveLength(3);

  expect(output).toMatch(/Attached +V-0409\.xml, \S+\.pdf/);
  expect(await (await fetch(/needs no password: (\S+)/.exec(output)[1])).text()).toContain('V-0409');

  const [, url, apiKey] = /curl "(\S+)"[^]*Bearer (\S+)"/.exec(output);
  await fetch(url, { method: 'POST', body: 'Hola', headers: { authorization: `Bearer ${apiKey}` } });
  await expect.poll(() => output).toContain('Webhook at the buyer: document.received');

  const answer = await fetch(new URL('/v1/worklist', url), { headers: { authorization: `Bearer ${apiKey}` } });
  expect(await answer.json()).toMatchObject({
    lines: { pay_overdue: { count: 1 }, pay_soon: { count: 2 }, rejected: { count: 1 } },
    clients: { count: 3 },
  });

  demo.kill('SIGINT');
  expect(await exited).toEqual([0, null]);
  expect(readdirSync(scratch)).toEqual([]);
});
