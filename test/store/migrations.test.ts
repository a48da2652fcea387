import { randomBytes } from 'node:crypto';
import postgres from 'postgres';
import { expect, onTestFinished, test } from 'vitest';
import { formatDeviceId } from '../../src/p2p/index.js';
import { peerStatuses } from '../../src/reports/peer-status.js';
import { findWantedLanes } from '../../src/queue/lanes/sweep.js';
import { inspectDatabase, memberSession } from '../../src/store/connection/database.js';
import { postgresJsPool } from '../../src/store/connection/postgres-js-pool.js';
import { applyMigrations, migrate } from '../../src/store/migrations.js';
import { Vault } from '../../src/store/vault.js';
import { Api } from '../support/api.js';
import { emptyDeployment } from '../support/fixtures.js';

const PAUSED = { code: 'paused', message: 'This peer is paused here. Resume it to send.' };
const UNREACHABLE = { code: 'unreachable', message: 'Nobody answers.' };

/** The recorded release in test/upgrades has none of the states below, so they are written here as 0.1.0 wrote them. */
async function firstRelease() {
  const site = await emptyDeployment();
  const sql = postgres(site.databaseUrl, { max: 1, onnotice: () => undefined });
  await sql.begin((transaction) => applyMigrations(transaction, 1)).finally(() => sql.end());

  await site.sql(`
    insert into tenants (id, name) values ('ten', 'Gestoría');
    insert into companies (id, tenant_id, name, device_id, certificate_pem, sealed_private_key)
    values ('com', 'ten', 'Ana SL', '', '', '')`);

  return site;
}

/** Starts today's gateway on it, and returns the tenant's API. */
async function upgrade(site) {
  await site.add('gateway');

  return new Api(site.main.url, (await site.operator.post('/v1/tenants/ten/api-keys', { name: 'ERP' })).apiKey);
}

const insertDocuments = (rows) => `
  insert into documents (
    id, created_at, status, delivered_at, last_error, tenant_id, company_id, peer_id, peer_device_id, position,
    content_type, size, sha256, no_invoice_reason
  )
  select id, created_at::timestamptz, status, delivered_at::timestamptz, last_error::jsonb, 'ten', 'com', 'peer', '',
    nextval('positions'), 'x/y', 1, '', '{}'
  from (values ${rows}) as given (id, created_at, status, delivered_at, last_error)`;

test("release 0.1.0's paused, failing and connected peers keep their state and their traffic", async () => {
  const site = await firstRelease();

  const peer = (id, paused) => `('${id}', 'ten', 'com', '${formatDeviceId(randomBytes(32))}', '{}', '{}', ${paused})`;
  await site.sql(`
    insert into peers (id, tenant_id, company_id, device_id, addresses, allowed_networks, paused)
    values ${[peer('connected', false), peer('failing', false), peer('paused', true)]};
    insert into workers (id, expires_at) values ('killed', now() + interval '1 hour');

    insert into lanes (id, tenant_id, kind, retry_at, last_error) values
      ('paused', 'ten', 'peer', '9999-01-01', '${JSON.stringify(PAUSED)}'),
      ('failing', 'ten', 'peer', '2999-01-01T00:00:00Z', '${JSON.stringify(UNREACHABLE)}');
    insert into lanes (
      id, tenant_id, kind, owner, session_started_at, transport, remote_address, last_seen_at, bytes_sent, bytes_received
    )
    values ('connected', 'ten', 'peer', 'killed', now(), 'tcp', '192.0.2.1:22000', '2026-12-01T00:00:00Z', 5000000000, 7);
    insert into outbox (lane_id, position, tenant_id, document_id, size, expires_at)
    select id, 1, 'ten', id, 1, '2999-01-01' from lanes`);

  const { store } = (await site.add('gateway')).queue;
  const statuses = await peerStatuses(store, await store.prisma.peer.findMany());

  expect(Object.fromEntries(statuses)).toMatchObject({
    paused: { lastError: PAUSED, nextAttemptAt: null, lastSeenAt: null, bytesSent: 0 },
    failing: { lastError: UNREACHABLE, nextAttemptAt: '2999-01-01T00:00:00.000Z' },
    connected: {
      connected: false,
      remoteAddress: '192.0.2.1:22000',
      lastSeenAt: '2026-12-01T00:00:00.000Z',
      bytesSent: 5_000_000_000,
      bytesReceived: 7,
    },
  });
  expect([...(await findWantedLanes(store))]).toEqual([{ laneId: 'connected', owner: null, due: true }]);
  expect(await site.sql('select id, retry_at, last_error from lanes where paused')).toEqual([
    { id: 'paused', retry_at: null, last_error: null },
  ]);
});

test('a period has all the documents that release 0.1.0 stored under a wrong clock', async () => {
  const site = await firstRelease();
  const times = ['03-01T08:00', '03-04T08:00', '03-01T09:00', '02-20T09:00', '03-01T23:59', '03-02T00:00'];
  await site.sql(
    insertDocuments(times.map((time, index) => `('doc_${index}', '2026-${time}Z', 'received', null, null)`)),
  );

  const api = await upgrade(site);
  const idsOn = async (day) => (await api.all(`/v1/documents?createdFrom=${day}&createdTo=${day}`)).map(({ id }) => id);

  expect(await idsOn('2026-03-01')).toEqual(['doc_4', 'doc_2', 'doc_0']);
  expect([await idsOn('2026-03-04'), await idsOn('2026-02-20'), await idsOn('2026-03-03')]).toEqual([
    ['doc_1'],
    ['doc_3'],
    [],
  ]);
});

test('a proven delivery that release 0.1.0 failed after a resend is delivered again', async () => {
  const site = await firstRelease();
  const expired = { code: 'expired', message: 'Its time to live ran out.' };
  await site.sql(`
    ${insertDocuments([
      `('doc_resent', '2026-03-01', 'failed', '2026-03-02', '${JSON.stringify(expired)}')`,
      `('doc_failed', '2026-03-01', 'failed', null, '${JSON.stringify(expired)}')`,
    ])};
    insert into tallies (tenant_id, company_id, hour, failed) values ('ten', '', 'epoch', 2), ('ten', 'com', 'epoch', 2)`);

  const api = await upgrade(site);

  expect(await api.all('/v1/documents')).toMatchObject([
    { id: 'doc_failed', status: 'failed', lastError: expired, resend: null },
    { id: 'doc_resent', status: 'delivered', lastError: null, resend: { status: 'failed', error: expired } },
  ]);
  expect(await api.get('/v1/overview')).toMatchObject({ documents: { failed: 1 } });
});

test('waits that release 0.1.0 stored under a fast clock end at the upgrade', async () => {
  const site = await firstRelease();
  const check = new Vault(Buffer.from(site.env.VALIJA_MASTER_KEY, 'base64')).seal('dep', 'valija');
  await site.sql(`
    insert into deployment (id, master_key_check) values ('dep', '\\x${Buffer.from(check).toString('hex')}');
    insert into lanes (id, tenant_id, kind, retry_at) values ('waiting', 'ten', 'peer', now() + interval '2 hours')`);

  await upgrade(site);

  await expect.poll(() => site.sql('select retry_at from lanes')).toEqual([{ retry_at: null }]);
});

test('the events that a webhook missed under release 0.1.0 are counted, and its previous secret still signs', async () => {
  const site = await firstRelease();
  const vault = new Vault(Buffer.from(site.env.VALIJA_MASTER_KEY, 'base64'));
  const secret = `'\\x${Buffer.from(vault.seal('wh', randomBytes(32))).toString('hex')}'`;
  await site.sql(`
    insert into webhooks (
      id, tenant_id, url, event_types, content_types, sealed_secret, sealed_previous_secret, previous_secret_expires_at, created_at
    )
    values ('wh', 'ten', 'https://erp.example', '{peer.pending}', '{}', ${secret}, ${secret}, '2999-01-01Z', '2026-02-01');
    insert into events (id, tenant_id, position, type, created_at)
    select id, 'ten', nextval('positions'), type, at::timestamptz from (values
      ('earlier', 'peer.pending', '2026-01-01'), ('unwanted', 'peer.unreachable', '2026-03-01'),
      ('taken', 'peer.pending', '2026-03-01'), ('waiting', 'peer.pending', '2026-03-01'), ('missed', 'peer.pending', '2026-03-01')
    ) as given (id, type, at);
    insert into webhook_calls values ('wh', '2999-01-01', 1, 'ten', 'waiting');
    insert into webhook_attempts (webhook_id, id, tenant_id, event_id, outcome, duration_ms, at)
    values ('wh', '1', 'ten', 'taken', 'succeeded', 1, now()), ('wh', '2', 'ten', 'missed', 'failed', 1, now())`);

  const api = await upgrade(site);

  expect(await site.sql('select event_id from missed_calls')).toEqual([{ event_id: 'missed' }]);
  expect(await api.get('/v1/webhooks/wh')).toMatchObject({
    waitingCalls: 1,
    missedCalls: 1,
    previousSecretsExpireAt: ['2999-01-01T00:00:00.000Z'],
  });
});

test('the status messages that release 0.1.0 counted as documents are counted apart', async () => {
  const site = await firstRelease();
  await site.sql(`
    ${insertDocuments([
      `('doc_invoice', '2026-03-01', 'received', null, null)`,
      `('doc_in', '2026-03-01', 'received', null, null)`,
      `('doc_out', '2026-03-01', 'delivered', '2026-03-02', null)`,
    ])};
    update documents set no_invoice_reason = '{"code": "invoice_status"}' where id <> 'doc_invoice';
    insert into tallies (tenant_id, company_id, hour, received, sent, delivered, bytes) values ('ten', '', 'epoch', 2, 1, 1, 3)`);

  const api = await upgrade(site);

  expect(await api.get('/v1/overview')).toMatchObject({
    documents: { received: 2, sent: 1, delivered: 1 },
    statusMessages: { received: 1, sent: 1, delivered: 1 },
  });
  expect((await api.get('/v1/tenant')).usage.storageBytes).toBe(3);
});

test.each([
  ['release 0.1.0', 1, () => ({ settings: { application_name: 'valija' } })],
  ['a later release', 2, (database) => memberSession(database, { application_name: 'renamed' })],
])('nothing is migrated while %s is running', async (_, applied, sessionOf) => {
  const site = await emptyDeployment();
  const database = await inspectDatabase(site.databaseUrl);
  const sql = postgres(site.databaseUrl, { max: 1, onnotice: () => undefined });
  await sql.begin((transaction) => applyMigrations(transaction, applied)).finally(() => sql.end());

  const older = postgresJsPool(database, sessionOf(database), { max: 1 });
  const neighbour = postgresJsPool(database, memberSession({ ...database, schema: 'another' }), { max: 1 });
  onTestFinished(() => neighbour.end());
  await Promise.all([older`select`, neighbour`select`]);

  await expect(migrate(database)).rejects.toThrow(/An older Valija is running on this database, from .* Stop all/);
  expect(await site.sql('select from _prisma_migrations')).toHaveLength(applied);

  await older.end();
  await migrate(database);
  expect((await site.sql('select from _prisma_migrations')).length).toBeGreaterThan(applied);
});
