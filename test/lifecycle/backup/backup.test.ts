import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtemp, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { writeZip } from '../../../src/archive/zip.js';
import { openBackup } from '../../../src/lifecycle/backup/backup-file.js';
import { connect } from '../../../src/lifecycle/backup/format.js';
import { findEnvelope, readWrapping } from '../../../src/queue/documents/envelopes.js';
import { inspectDatabase } from '../../../src/store/connection/database.js';
import { createEmptyDatabase, query } from '../../support/database.js';
import { ENVELOPE, wrap } from '../../support/envelopes.js';
import {
  becomes,
  carry,
  emptyDeployment,
  expectProblem,
  gateway,
  pair,
  plainPeer,
  sharedGateway,
  webhook,
} from '../../support/fixtures.js';
import { facturae, TYPED } from '../../support/invoices.js';
import { MAIN } from '../../support/valija-process.js';
import { unzip } from '../../support/zip.js';

const there = await sharedGateway();
const directory = await mkdtemp(join(tmpdir(), 'valija-backup-'));
const newPath = () => join(directory, randomBytes(6).toString('hex'));

afterAll(() => rm(directory, { recursive: true }));

function valija(env, ...args) {
  return new Promise((resolve) => {
    execFile(
      process.execPath,
      [MAIN, ...args],
      { env: { PATH: process.env.PATH, ...env }, cwd: directory },
      (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

async function backUp(env) {
  const file = newPath();
  expect(await valija(env, 'backup', file)).toMatchObject({ code: 0, stderr: '' });

  return file;
}

/** A new deployment at the old one's ports, with the old one's keys. */
async function restored(old, file) {
  const { VALIJA_MASTER_KEY, VALIJA_ADMIN_TOKEN, VALIJA_HTTP_ADDRESS, VALIJA_LISTEN } = old.main.env;
  const site = await emptyDeployment({ VALIJA_MASTER_KEY, VALIJA_ADMIN_TOKEN });

  expect(await valija(site.env, 'restore', file)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Sending is paused'),
  });
  await site.add('all', { VALIJA_HTTP_ADDRESS, VALIJA_LISTEN });

  return site;
}

test('from a working embedded database to an external one: the same companies and documents, and none doubled', async () => {
  const dataDir = await mkdtemp(join(tmpdir(), 'valija-backup-data-'));
  const old = await emptyDeployment({ VALIJA_DATA_DIR: dataDir, DATABASE_URL: undefined }, { databaseUrl: 'embedded' });
  onTestFinished(() => old.main.stop().then(() => rm(dataDir, { recursive: true })));
  await old.add();

  const { sender, receiver, sendersPeer, receiversPeer } = await pair(old, there);
  const large = randomBytes(700_000);
  const delivered = [
    await carry(sender, receiver, facturae(), { filename: 'año\\1.xml' }),
    await carry(sender, receiver, large),
  ];
  await carry(receiver, sender, 'inbound');
  const upload = await sender.upload('a photo', 'direction=outbound');
  const typing = `/v1/documents/${upload.id}/typed-invoice`;
  const { json: typed } = await sender.api.attempt('PUT', typing, {
    ...TYPED,
    direction: 'outbound',
    party: { name: 'Sol' },
  });
  const typedFields = await sender.api.get(typing);
  const wrapped = await wrap(old.main.queue.store, delivered[0].sent.id, 700_000);
  await receiver.api.patch(receiversPeer, { paused: true });
  const once = { headers: { 'idempotency-key': 'one' } };
  const queued = [await sender.send(receiver, 'first', once), await sender.send(receiver, 'second')];

  // Documents keep coming while the backup runs. Each that it holds must be whole, and none before it missing.
  const accepted = [];
  let isBackingUp = true;
  const backingUp = backUp(old.env).finally(() => (isBackingUp = false));
  while (isBackingUp && accepted.length < 1000)
    accepted.push(await sender.send(receiver, `meanwhile ${accepted.length}`));
  const file = await backingUp;
  expect((await stat(file)).mode & 0o777).toBe(0o600);

  // The old one goes on to deliver what the backup has as queued.
  await receiver.api.patch(receiversPeer, { paused: false });
  await sender.api.attempt('POST', `/v1/documents/${queued[0].id}/retry`);
  await becomes(sender, accepted.at(-1), 'delivered');
  const arrived = await receiver.received();
  await old.main.stop();
  await backUp(old.env);

  const site = await restored(old, file);
  const { api } = sender;
  const operator = { VALIJA_URL: api.url, VALIJA_ADMIN_TOKEN: site.env.VALIJA_ADMIN_TOKEN };

  expect(await api.all('/v1/companies')).toMatchObject([{ deviceId: sender.deviceId }]);
  for (const { sent } of delivered) expect(await api.document(sent.id)).toEqual(sent);
  expect((await api.content(delivered[1].sent.id)).equals(large)).toBe(true);
  expect(await sender.receivedTexts()).toEqual(['inbound']);
  expect(await sender.upload('a photo')).toEqual(typed);
  expect(await api.get(typing)).toEqual(typedFields);
  expect(await findEnvelope(site.main.queue.store, wrapped.ref)).toEqual(ENVELOPE);
  expect((await readWrapping(site.main.queue.store, wrapped.ref))?.equals(wrapped.bytes)).toBe(true);
  expect(await api.all('/v1/documents?q=munoz')).toHaveLength(1);
  expect((await sender.send(receiver, 'first', once)).id).toBe(queued[0].id);

  const waiting = (await api.all('/v1/documents?status=queued')).reverse();
  expect(waiting.map(({ id }) => id)).toEqual(
    [...queued, ...accepted].slice(0, Math.max(2, waiting.length)).map(({ id }) => id),
  );
  expect((await api.get('/v1/overview')).documents.queued).toBe(waiting.length);
  expectProblem(await api.attempt('POST', `/v1/documents/${queued[1].id}/cancel`), 409, 'not_cancellable');

  // Even with a session open, which the partner may bring about, nothing leaves. What it sends is taken.
  await receiver.api.patch(receiversPeer, { addresses: [old.main.address] });
  const fresh = await sender.send(receiver, 'after the restore');
  await carry(receiver, sender, 'still receiving');
  expect(await api.document(fresh.id)).toMatchObject({ status: 'queued', lastError: { code: 'sending_paused' } });
  expect(await site.sql('select from outbox')).toHaveLength(waiting.length + 1);

  expect(await valija(operator, 'resume')).toMatchObject({ code: 0 });
  await becomes(sender, fresh, 'delivered');
  expect(await api.all('/v1/documents?status=queued')).toEqual([]);
  expect(await receiver.received()).toMatchObject([...arrived, { senderDocumentId: fresh.id }]);
  expect(await api.get(sendersPeer)).toMatchObject({ connected: true });
});

test('a partner restored from an old backup is healed by a resend, with no doubles', async () => {
  const old = await gateway();
  const { sender, receiver, sendersPeer } = await pair(there, old);
  const { sent: tooEarly } = await carry(sender, receiver, 'long before');
  const { sent: first } = await carry(sender, receiver, 'in the backup');
  const file = await backUp(old.env);
  const { sent: lost } = await carry(sender, receiver, 'lost 1');
  const { sent: erased } = await carry(sender, receiver, 'erased');
  await carry(sender, receiver, 'lost 2');
  await there.sql(`update documents set body_erased_at = now() where id = '${erased.id}'`);
  const receipt = await sender.api.get(`/v1/documents/${lost.id}/receipt`);
  const lateCursor = (await receiver.api.get('/v1/events?cursor=latest')).nextCursor;
  await old.discard();

  // Without a session the ledgers are not compared, which would heal the partner before the resend does.
  await sender.api.patch(sendersPeer, { paused: true });
  await restored(old, file);
  const hook = await webhook(receiver.api);
  expect(await receiver.receivedTexts()).toEqual(['long before', 'in the backup']);
  expectProblem(await receiver.api.attempt('GET', `/v1/events?cursor=${lateCursor}`), 422, 'invalid_cursor');

  const asSender = { VALIJA_URL: sender.api.url, VALIJA_API_KEY: sender.api.token };
  const { stdout } = await valija(
    asSender,
    'peers',
    'resend',
    receiver.deviceId,
    '--since',
    first.deliveredAt,
    '--json',
  );
  expect(JSON.parse(stdout)).toEqual({ resent: 3, erased: 1, withoutReceipt: 0 });
  await sender.api.patch(sendersPeer, { paused: false });
  await expect.poll(() => sender.api.all('/v1/documents?status=queued')).toEqual([]);

  expect(await receiver.receivedTexts()).toEqual(['long before', 'in the backup', 'lost 1', 'lost 2']);
  await expect.poll(() => hook.calls.map(({ data }) => data.senderDocumentId)).toContain(lost.id);
  expect(await sender.api.document(lost.id)).toEqual({
    ...lost,
    resend: expect.objectContaining({ status: 'delivered' }),
  });
  expect(await sender.api.get(`/v1/documents/${lost.id}/receipt`)).toEqual(receipt);
  expect((await sender.api.get('/v1/overview')).documents).toMatchObject({ sent: 5, delivered: 5, queued: 0 });

  const story = async ({ id }) =>
    (await sender.api.all(`/v1/documents/${id}/attempts`))
      .map(({ outcome }) => outcome)
      .filter((outcome) => outcome !== 'retrying');
  expect([await story(tooEarly), await story(lost)]).toEqual([['delivered'], ['delivered', 'requeued', 'delivered']]);
  expect(
    await sender.api.post(`${sendersPeer}/resend`, { since: '2020-01-01T00:00:00Z', until: '2021-01-01T00:00:00Z' }),
  ).toMatchObject({ resent: 0 });
});

test('nothing is resent to a plain peer, which would store it twice', async () => {
  const company = await there.company();
  const peer = plainPeer();
  const path = await company.trust(peer, { addresses: [`tcp://127.0.0.1:${await peer.listen()}`] });
  await becomes(company, await company.send(peer, 'once'), 'delivered');

  expect(await company.api.post(`${path}/resend`, { since: '2020-01-01T00:00:00Z' })).toEqual({
    resent: 0,
    erased: 0,
    withoutReceipt: 1,
  });
});

describe('a restore is refused by name, and leaves nothing', async () => {
  await there.company();
  const good = newPath();
  await valija(there.env, 'backup', good);
  const files = await unzip(await readFile(good));
  const manifest = JSON.parse(files['manifest.json']);

  async function saved(bytes) {
    const path = newPath();
    await writeFile(path, bytes);

    return path;
  }

  async function changed(changes) {
    const entries = Object.entries({ ...files, ...changes }).map(([name, content]) => ({
      name,
      modifiedAt: new Date(),
      content: [Buffer.from(content)],
    }));

    return saved(await buffer(writeZip(entries)));
  }

  const newer = { ...manifest, migrations: [...manifest.migrations, { name: '29990101000000_later', checksum: '' }] };
  const companies = String(files['tables/companies.copy']);

  test.each([
    ['cannot be read as a backup', async () => saved((await readFile(good)).subarray(0, -100))],
    ['checksum differs', () => changed({ 'tables/companies.copy': companies.replace('Empresa', 'Emprezz') })],
    ['The table companies failed', () => changed({ 'tables/companies.copy': `broken\n${companies}` })],
    ['29990101000000_later, which this version', () => changed({ 'manifest.json': JSON.stringify(newer) })],
    [
      'not the one that this backup was made under',
      () => good,
      { VALIJA_MASTER_KEY: randomBytes(32).toString('base64') },
    ],
    ['needs the master key', () => good, { VALIJA_MASTER_KEY: undefined, VALIJA_DATA_DIR: directory }],
  ])('%s', async (cause, fileOf, env = {}) => {
    const DATABASE_URL = await createEmptyDatabase();

    expect(await valija({ ...there.env, DATABASE_URL, ...env }, 'restore', await fileOf())).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(cause),
    });
    expect(await query(DATABASE_URL, "select from pg_tables where schemaname = 'public'")).toEqual([]);
  });

  test('from a table that is damaged, though its reader starts late', async () => {
    const name = 'tables/tenants.copy';
    const bytes = await readFile(good);
    const at = bytes.indexOf(name);
    bytes[at + name.length + bytes.readUInt16LE(at - 2)] = 0xff;
    const file = await openBackup(await saved(bytes), Buffer.from(there.env.VALIJA_MASTER_KEY, 'base64'));
    onTestFinished(() => file.close());

    const rows = file.open(name);
    await buffer(file.open('tables/companies.copy'));

    await expect(buffer(rows)).rejects.toThrow('invalid block type');
  });

  test('over a connection that has been lost, since a new one would be outside the transaction', async () => {
    const sql = connect(await inspectDatabase(there.databaseUrl));
    const [{ pid }] = await sql`select pg_backend_pid() as pid`;
    await there.sql(`select pg_terminate_backend(${pid}, 60000)`);

    // The first may be on its way before the loss is noticed.
    await expect(sql`select`).rejects.toThrow();
    await expect(sql`select`).rejects.toThrow('CONNECTION_ENDED');
  });

  test('into a database with a tenant; and a backup replaces no file, and leaves none when it fails', async () => {
    const before = await readdir(directory);
    const refusals = [
      [there.env, 'restore', good, 'not empty'],
      [there.env, 'backup', good, 'exists'],
      [{ DATABASE_URL: await createEmptyDatabase() }, 'backup', newPath(), 'no Valija deployment'],
      [{ VALIJA_DATA_DIR: newPath() }, 'backup', newPath(), 'There is no database in'],
    ];

    for (const [env, command, file, cause] of refusals) {
      expect(await valija(env, command, file)).toMatchObject({ code: 1, stderr: expect.stringContaining(cause) });
    }

    expect(await readdir(directory)).toEqual(before);
  });
});
