import { expect, test } from 'vitest';
import { purgeDeletedTenants, UNLINKED_TABLES } from '../../src/lifecycle/purge.js';
import { eraseExpiredBodies } from '../../src/lifecycle/retention.js';
import { discardAbandonedUploads, stageBody } from '../../src/queue/documents/bodies.js';
import { findEnvelope, readWrapping } from '../../src/queue/documents/envelopes.js';
import { ENVELOPE, wrap } from '../support/envelopes.js';
import { becomes, carry, expectProblem, pair, sharedGateway, webhook } from '../support/fixtures.js';
import { TYPED } from '../support/invoices.js';
import { expectDescribed } from '../support/openapi.js';
import type { ValijaInProcess } from '../support/valija-in-process.js';

const site = await sharedGateway();
const { queue } = site.main as ValijaInProcess;
const { store } = queue;
const running = new AbortController().signal;

const age = (days, ...companies) =>
  site.sql(`
    update documents set created_at = created_at - interval '${days} days', delivered_at = delivered_at - interval '${days} days'
    where company_id in (${companies.map(({ id }) => `'${id}'`)})`);

async function hasContent({ api }, { id }) {
  const { status } = await api.attempt('GET', `/v1/documents/${id}/content`);
  const chunks = await site.sql(`select from body_chunks where document_id = '${id}'`);
  expect([status, chunks.length > 0]).toBeOneOf([
    [200, true],
    [410, false],
  ]);

  return status === 200;
}

test('retention erases delivered and received bodies, and spares the held, the undelivered and the young', async () => {
  const { sender, receiver, sendersPeer } = await pair(site, site);
  const { api } = sender;
  const deliver = async (body) => becomes(sender, await sender.send(receiver, body), 'delivered');
  const [large, held, slow] = [await deliver('x'.repeat(900_000)), await deliver('held'), await deliver('slow')];
  await becomes(receiver, await receiver.send(sender, 'in'), 'delivered');
  await expect.poll(() => api.all('/v1/events')).toHaveLength(4);
  const [received] = await sender.received();

  await api.delete(sendersPeer);
  const peer = await sender.trust(receiver, { paused: true });
  const failed = await sender.send(receiver, 'failed');
  await api.delete(peer);
  await sender.trust(receiver, { paused: true });
  const queued = await sender.send(receiver, 'queued');

  expect(await api.put(`/v1/documents/${held.id}/legal-hold`)).toMatchObject({ legalHold: true });
  await api.patch('/v1/tenant', { retentionDays: 30 });
  await age(31, sender, receiver);
  await site.sql(`update documents set delivered_at = now() - interval '29 days' where id = '${slow.id}'`);

  await eraseExpiredBodies(queue, running);

  const kept = await Promise.all(
    [large, received, held, slow, failed, queued].map((document) => hasContent(sender, document)),
  );
  expect(kept).toEqual([false, false, true, true, true, true]);
  expect(await hasContent(receiver, (await receiver.received())[0])).toBe(true);
  expectProblem(await api.attempt('GET', `/v1/documents/${large.id}/content`), 410, 'content_erased');
  expect(await api.document(large.id)).toMatchObject({ status: 'delivered', contentErasedAt: expect.any(String) });
  expect(await api.get(`/v1/documents/${large.id}/receipt`)).toMatchObject({ sha256: large.sha256 });

  await api.delete(`/v1/documents/${held.id}/legal-hold`);
  await eraseExpiredBodies(queue, running);
  expect(await hasContent(sender, held)).toBe(false);
  expect((await api.get('/v1/tenant')).usage).toEqual({ queuedDocuments: 1, storageBytes: 'slowfailedqueued'.length });
});

test('retention waits for a webhook that has not been given the document yet', async () => {
  const { sender, receiver } = await pair(site, site);
  const hook = await webhook(receiver.api);
  hook.respond = () => undefined;
  await sender.send(receiver, 'x');
  await expect.poll(() => hook.calls).toHaveLength(1);
  await receiver.api.patch('/v1/tenant', { retentionDays: 1 });
  await age(2, receiver);

  await eraseExpiredBodies(queue, running);
  expect(await hasContent(receiver, hook.calls[0].data)).toBe(true);

  await receiver.api.delete(`/v1/webhooks/${hook.id}`);
  await eraseExpiredBodies(queue, running);
  expect(await hasContent(receiver, hook.calls[0].data)).toBe(false);
});

/** Two documents past their retention, of which a webhook that is now disabled was given only the first. */
async function missedByAWebhook() {
  const { sender, receiver } = await pair(site, site);
  const before = (await carry(sender, receiver, 'before the webhook')).received;
  const hook = await webhook(receiver.api, { events: ['document.received'] });
  const attempts = () => receiver.api.all(`/v1/webhooks/${hook.id}/attempts`);
  hook.respond = (response) => response.end('Booked invoice F-1 of Ana SL');

  const given = (await carry(sender, receiver, 'given')).received;
  await expect.poll(attempts).toMatchObject([{ response: expect.stringContaining('Ana SL') }]);
  await receiver.api.patch(`/v1/webhooks/${hook.id}`, { enabled: false });
  const missed = (await carry(sender, receiver, 'missed')).received;

  await receiver.api.patch('/v1/tenant', { retentionDays: 1 });
  await age(2, receiver);
  for (let round = 0; round < 2; round++) await eraseExpiredBodies(queue, running);

  const kept = await Promise.all([before, given, missed].map((document) => hasContent(receiver, document)));
  expect(kept).toEqual([false, false, true]);

  return { receiver, hook, attempts, missed };
}

test('retention warns of content that a webhook has missed, and keeps it until the webhook has it', async () => {
  const { receiver, hook, attempts, missed } = await missedByAWebhook();
  const { api } = receiver;
  const delayed = async () => (await api.get('/v1/overview')).delayedErasures;

  expect(await attempts()).toMatchObject([{ outcome: 'succeeded', response: null }]);
  const { count, until } = await delayed();
  expect([count, Math.round((Date.parse(until) - Date.now()) / 86_400_000)]).toEqual([1, 30]);
  expect((await api.all('/v1/events')).filter(({ type }) => type === 'retention.delayed')).toHaveLength(1);
  expectDescribed(await api.all('/v1/events?type=retention.delayed'));

  await api.patch(`/v1/webhooks/${hook.id}`, { enabled: true });
  await api.post(`/v1/webhooks/${hook.id}/recover`, { since: '2000-01-01T00:00:00Z' });
  await expect.poll(attempts).toHaveLength(2);
  expect(atob(hook.calls[1].data.contentBase64)).toBe('missed');

  await eraseExpiredBodies(queue, running);
  expect([await hasContent(receiver, missed), await delayed()]).toEqual([false, { count: 0, until: null }]);
  expect(await attempts()).toMatchObject([{ response: null }, { response: null }]);
});

test('retention waits for a webhook no longer than the stated time', async () => {
  const { receiver, missed } = await missedByAWebhook();

  await site.sql(`update documents set erasure_delayed_until = now() where id = '${missed.id}'`);
  await eraseExpiredBodies(queue, running);

  expect(await hasContent(receiver, missed)).toBe(false);
});

test("one tenant's failing retention does not keep another's from running", async () => {
  const parties = await pair(site, site);
  await becomes(parties.sender, await parties.sender.send(parties.receiver, 'x'), 'delivered');
  await expect.poll(() => parties.receiver.api.all('/v1/events')).toHaveLength(1);
  const companies = [parties.sender, parties.receiver];

  await site.sql(`
    alter table documents add constraint stuck check (body_erased_at is null or company_id <> '${parties.sender.id}')`);
  for (const { api } of companies) await api.patch('/v1/tenant', { retentionDays: 1 });
  await age(2, ...companies);
  await eraseExpiredBodies(queue, running);

  const kept = companies.map(async (company) => hasContent(company, (await company.api.all('/v1/documents'))[0]));
  expect(await Promise.all(kept)).toEqual([true, false]);
  await site.sql('alter table documents drop constraint stuck');
});

test('the chunks of an upload that a crash left are cleared after an hour, and not before', async () => {
  for (const documentId of ['doc_old', 'doc_new'])
    await stageBody(store, { tenantId: 't', documentId }, [Buffer.alloc(600_000)]);
  await site.sql(`update uploads set touched_at = now() - interval '61 minutes' where document_id = 'doc_old'`);

  await discardAbandonedUploads(store);

  expect(await site.sql(`select distinct document_id from body_chunks where tenant_id = 't'`)).toEqual([
    { document_id: 'doc_new' },
  ]);
});

test("retention erases an upload's content and a wrapping of any size, and keeps the envelope's facts", async () => {
  const company = await site.company();
  const uploads = [await company.upload('purchase'), await company.upload('sale', 'direction=outbound')];
  const wrapped = [await wrap(store, uploads[0].id, 100), await wrap(store, uploads[1].id, 700_000)];
  await company.api.patch('/v1/tenant', { retentionDays: 1 });
  await age(2, company);

  await eraseExpiredBodies(queue, running);

  for (const { ref } of wrapped) {
    expect(await readWrapping(store, ref)).toBeUndefined();
    expect(await findEnvelope(store, ref)).toEqual(ENVELOPE);
    expect(await site.sql(`select from body_chunks where tenant_id = '${ref.tenantId}'`)).toEqual([]);
  }
});

test('a deleted tenant leaves no row in any table, and its partner keeps all of its own', async () => {
  const { sender, receiver, sendersPeer } = await pair(site, site);
  const hook = await webhook(sender.api);
  await becomes(
    sender,
    await sender.send(receiver, 'out', { filename: 'a', headers: { 'idempotency-key': 'k' } }),
    'delivered',
  );
  await receiver.send(sender, 'in');
  await expect.poll(() => sender.api.all(`/v1/webhooks/${hook.id}/attempts`)).toHaveLength(2);
  await sender.api.patch(sendersPeer, { paused: true });
  await sender.send(receiver, 'queued');
  const { id } = await sender.api.get('/v1/tenant');

  const upload = await sender.upload('a photo');
  expect((await sender.api.attempt('PUT', `/v1/documents/${upload.id}/typed-invoice`, TYPED)).status).toBe(200);
  await wrap(store, upload.id, 700_000);

  // More than one search covers, with another tenant's rows among its own.
  await site.sql(`
    insert into body_chunks (document_id, index, tenant_id, compressed, bytes)
    select 'doc_filler', index, case index % 3 when 0 then 'other' else '${id}' end, false, repeat('x', 7000)::bytea
    from generate_series(1, 4500) as index`);

  await site.operator.delete(`/v1/tenants/${id}`);
  await purgeDeletedTenants(store, running);

  const tables = await site.sql(`
    select table_name from information_schema.tables
    where table_schema = 'public' and table_name not in ('_prisma_migrations', 'deployment', 'clock_steps', 'restores', 'backups', 'tenants', 'workers', 'sign_in_throttles')
      and table_name not like 'device\\_%'`);
  const leftovers = tables.map(
    ({ table_name }) => `select '${table_name}' from ${table_name} where tenant_id = '${id}'`,
  );
  const left = await site.sql([...leftovers, `select id from tenants where id = '${id}'`].join(' union '));

  expect(left.flatMap(Object.values)).toEqual(['audit_entries']);
  expect(await site.sql(`select distinct actor_type from audit_entries where tenant_id = '${id}'`)).toEqual([
    { actor_type: 'operator' },
  ]);
  expect(await receiver.receivedTexts()).toEqual(['out']);
  expect(await site.sql(`select from body_chunks where tenant_id = 'other'`)).toHaveLength(1500);
});

test("every table with a tenant's rows is purged, or deleted with the tenant", async () => {
  const unreached = await site.sql(`
    with recursive cascading (name) as (
      select 'tenants'::regclass::oid
      union
      select conrelid from pg_constraint join cascading on confrelid = name where confdeltype = 'c'
    )
    select table_name from information_schema.columns
    where table_schema = 'public' and column_name = 'tenant_id' and table_name not in (select name::regclass::text from cascading)`);

  expect(UNLINKED_TABLES).toEqual(expect.arrayContaining(unreached.map(({ table_name }) => table_name)));
  expect(unreached).toContainEqual({ table_name: 'envelopes' });
});
