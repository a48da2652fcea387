import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { backUp } from '../../src/lifecycle/backup/back-up.js';
import { openBackup } from '../../src/lifecycle/backup/backup-file.js';
import { restore } from '../../src/lifecycle/backup/restore.js';
import { endStuckTransactions } from '../../src/queue/lanes/sweep.js';
import { inspectDatabase } from '../../src/store/connection/database.js';
import { lock, lockDevice } from '../../src/store/locks.js';
import { migrate } from '../../src/store/migrations.js';
import { takeSchema } from '../../src/store/schemas.js';
import { createEmptyDatabase, createTestDatabase, query } from '../support/database.js';
import { carry, gateway, pair } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { ServerFiles } from '../support/server-files.js';
import { withQuery } from './connection/drivers.js';

const RELEASE = fileURLToPath(new URL('../upgrades/releases/0.1.0/', import.meta.url));
const TRIGRAMS = "select extnamespace::regnamespace::text as schema from pg_extension where extname = 'pg_trgm'";
const SCHEMAS = "select schemaname as name from pg_tables where tablename = 'documents' order by 1";

const files = await ServerFiles.create();
afterAll(() => files.remove());

const gatewayAt = (databaseUrl, parameters, env = {}) =>
  gateway({ DATABASE_URL: withQuery(databaseUrl, parameters), ...env }, { databaseUrl });
const migrateAt = async (url, parameters) => migrate(await inspectDatabase(withQuery(url, parameters)));

async function restoreAt(url, schema, path, masterKey) {
  const file = await openBackup(path, Buffer.from(masterKey, 'base64'));

  return restore(await inspectDatabase(withQuery(url, { schema })), file).finally(() => file.close());
}

async function newUser(url) {
  const user = `user_${randomBytes(4).toString('hex')}`;
  await query(url, `create user ${user} password 'secret'`);

  return { user, password: 'secret' };
}

test('two deployments in one database exchange an invoice, and each is backed up and restored alone', async () => {
  const url = await createTestDatabase();
  const schema = "Ana's Facturación";
  const [inPublic, inOwn] = [await gatewayAt(url, {}), await gatewayAt(url, { schema })];
  const { sender, receiver } = await pair(inPublic, inOwn);
  const { received } = await carry(sender, receiver, facturae());

  expect(await receiver.api.all(`/v1/documents?q=${received.invoices[0].number}`)).toMatchObject([{ id: received.id }]);
  expect([await inPublic.operator.all('/v1/tenants'), await inOwn.operator.all('/v1/tenants')]).toMatchObject([
    [{}],
    [{}],
  ]);
  expect(inOwn.main.queue.jobs.trouble).toBeUndefined();

  const path = files.pathOf('own.zip');
  const nothing = backUp(await inspectDatabase(withQuery(url, { schema: 'missing' })), path, 'test');
  await expect(nothing).rejects.toThrow('no Valija deployment');
  await backUp(inOwn.main.queue.store.database, path, 'test');

  const { VALIJA_MASTER_KEY } = inOwn.env;
  const running = await gatewayAt(url, { schema: 'running' });
  await expect(restoreAt(url, 'running', path, VALIJA_MASTER_KEY)).rejects.toThrow('Valija is running');
  await running.main.stop();

  expect(await restoreAt(url, 'copy', path, VALIJA_MASTER_KEY)).toEqual({ leftOut: [] });
  expect(await query(url, 'select id from copy.documents')).toEqual([{ id: received.id }]);
  expect(await query(url, "select from pg_stats where schemaname = 'copy'")).not.toEqual([]);
  expect(await query(url, "select from pg_stats where schemaname = 'public'")).toEqual([]);
});

test("release 0.1.0's backup is restored into another schema", async () => {
  const { secrets, answers } = JSON.parse(readFileSync(`${RELEASE}stored.json`, 'utf8'));
  const url = await createEmptyDatabase();
  await restoreAt(url, 'valija', `${RELEASE}backup.zip`, secrets.masterKey);

  expect(await query(url, SCHEMAS)).toEqual([{ name: 'valija' }]);
  expect(await query(url, 'select from valija.documents')).toHaveLength(answers['/v1/documents'].data.length);
});

test("deployments in two schemas share no lock, hear no signal of the other's, and end none of its transactions", async () => {
  const url = await createTestDatabase();
  const [one, other] = [(await gatewayAt(url, {})).main.queue, (await gatewayAt(url, { schema: 'other' })).main.queue];

  const takeLocks = async (transaction, { store }) => {
    await lock(transaction, 'tallies', ['']);
    await lock(transaction, 'events', ['the same tenant']);
    await lockDevice(transaction, 'the same device');
    await takeSchema(transaction, store.database.schema);
  };
  const frozen = await one.store.sql.reserve();
  await frozen`begin`;
  await takeLocks(frozen, one);
  await other.store.sql.begin((transaction) => takeLocks(transaction, other));

  const impatient = (queue) => ({ ...queue, timings: { ...queue.timings, leaseMs: 0 } });
  await endStuckTransactions(impatient(other));
  const [{ pid }] = await frozen`select pg_backend_pid() as pid`;
  const isAlive = async () => (await query(url, `select from pg_stat_activity where pid = ${pid}`)).length > 0;
  await expect.poll(() => endStuckTransactions(impatient(one)).then(isAlive)).toBe(false);

  // Notifications arrive in the order of their commits, so a stray one would come before the listener's own.
  const heard = [];
  for (const [name, { signals }] of Object.entries({ one, other }))
    await signals.listen({ workerId: name, wake: (laneId) => heard.push(`${name} hears ${laneId}`) > 0 });

  const wake = ({ store }, payload) =>
    store.sql`select pg_notify(${`valija_lanes${store.database.nameSuffix}`}, ${payload})`;
  await wake(one, 'wake stray other');
  await wake(other, 'wake own other');
  await expect.poll(() => heard).toEqual(['other hears own']);
});

test.each([
  ['options', () => ({ options: '-c search_path=missing,chosen,public' })],
  ['a parameter', () => ({ search_path: 'chosen' })],
  [
    'the database',
    async (url) => (await query(url, `alter database ${new URL(url).pathname.slice(1)} set search_path = chosen`), {}),
  ],
])('the schema may come from the search path of %s', async (_, choose) => {
  const url = await createEmptyDatabase();
  await query(url, 'create schema chosen');
  const site = await gatewayAt(url, await choose(url));
  await site.company();

  expect(await query(url, SCHEMAS)).toEqual([{ name: 'chosen' }]);
  expect(await query(url, 'select from chosen.companies')).toHaveLength(1);
});

test.each(['public', 'valija'])('pg_trgm may be installed elsewhere, for the schema %s', async (schema) => {
  const url = await createEmptyDatabase();
  await query(url, 'create schema "Add ons"; create extension pg_trgm schema "Add ons"');
  const site = await gatewayAt(url, { schema });
  const { sender, receiver } = await pair(site, site);
  const { received } = await carry(sender, receiver, facturae());

  expect(await receiver.api.all(`/v1/documents?q=${received.invoices[0].number}`)).toMatchObject([{ id: received.id }]);
  expect(await query(url, TRIGRAMS)).toEqual([{ schema: '"Add ons"' }]);
});

test('schemas that are migrated at once install pg_trgm once, and in none of them', async () => {
  const url = await createEmptyDatabase();
  await Promise.all(['a', 'a', 'b', 'c'].map((schema) => migrateAt(url, { schema })));

  expect(await query(url, SCHEMAS)).toEqual([{ name: 'a' }, { name: 'b' }, { name: 'c' }]);
  expect(await query(url, TRIGRAMS)).toEqual([{ schema: 'public' }]);
});

test('a user needs only a schema of its own, and is told which right it lacks', async () => {
  const url = await createEmptyDatabase();
  const login = await newUser(url);
  const migrateAs = (parameters) => migrateAt(url, { ...login, ...parameters });
  await query(url, `create schema hidden; create schema own authorization ${login.user}`);

  await expect(migrateAs({ search_path: 'missing,hidden' })).rejects.toThrow('search_path has no schema');
  await expect(migrateAs({ schema: 'new' })).rejects.toThrow(/lacks a right.*permission denied for database/);
  await expect(migrateAs({ schema: 'hidden' })).rejects.toThrow('may not use the schema hidden');
  await expect(migrateAs({ schema: 'own' })).rejects.toThrow(/lacks a right.*"pg_trgm"/);

  await query(url, 'create extension pg_trgm schema hidden');
  await expect(migrateAs({ schema: 'own' })).rejects.toThrow('hidden, which holds pg_trgm');

  await query(url, `grant usage on schema hidden to ${login.user}`);
  await migrateAs({ schema: 'own' });
  expect(await query(url, SCHEMAS)).toEqual([{ name: 'own' }]);
});
