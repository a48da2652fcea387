import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { purgeDeletedTenants } from '../../src/lifecycle/purge.js';
import { mergeTallies } from '../../src/queue/documents/tallies.js';
import { Api } from '../support/api.js';
import { clockedGateway, SECOND } from '../support/clocked-gateway.js';
import { becomes, expectProblem, pair } from '../support/fixtures.js';
import { ownerOf } from '../support/users.js';

const { site, clock, queue } = await clockedGateway();

async function limit({ api }, fields) {
  const { id } = await api.get('/v1/tenant');
  await site.operator.patch(`/v1/tenants/${id}`, fields);

  return (more) => site.operator.patch(`/v1/tenants/${id}`, more);
}

test('a tenant cannot set its own limits', async () => {
  const api = await site.tenant();

  expectProblem(
    await api.attempt('PATCH', '/v1/tenant', { maxBacklog: 5 }),
    422,
    'invalid_request',
    '"maxBacklog" is not a field',
  );
  expectProblem(
    await api.attempt('POST', '/v1/companies', { name: 'x', port: 80 }),
    422,
    'invalid_request',
    '"port" is not a field',
  );
});

test('past its rate a tenant gets 429, and others do not', async () => {
  const [limited, other] = [await site.company(), await site.company()];
  await limit(limited, { requestsPerSecond: 3 });
  const statuses = async ({ api }) =>
    (await Promise.all([1, 2, 3, 4].map(() => api.attempt('GET', '/v1/companies')))).map(({ status }) => status).sort();

  expect([await statuses(limited), await statuses(other)]).toEqual([
    [200, 200, 200, 429],
    [200, 200, 200, 200],
  ]);

  const refused = await limited.api.attemptSend('x');
  expectProblem(refused, 429, 'rate_limited', 'requestsPerSecond');
  expect(refused.headers.get('retry-after')).toBe('1');

  await clock.pass(SECOND);
  expect(await statuses(limited)).toEqual([200, 200, 200, 429]);
});

test('past its backlog a tenant gets 429, until documents leave the queue', async () => {
  const { sender, receiver, sendersPeer } = await pair(site, site);
  const { api } = sender;
  await api.patch(sendersPeer, { paused: true });
  await limit(sender, { maxBacklog: 2 });
  const once = { headers: { 'idempotency-key': 'a' } };
  const [first] = [await sender.send(receiver, 'a', once), await sender.send(receiver, 'b')];
  expect(await sender.send(receiver, 'a', once)).toMatchObject({ id: first.id });
  expectProblem(
    await api.attemptSend('c', { to: receiver.deviceId, headers: { 'idempotency-key': 'c' } }),
    429,
    'backlog_full',
  );

  expectProblem(await api.attemptSend('c', { to: receiver.deviceId }), 429, 'backlog_full', 'maxBacklog');

  await api.post(`/v1/documents/${first.id}/cancel`);
  const last = await sender.send(receiver, 'c');
  await api.patch(sendersPeer, { paused: false });
  await becomes(sender, last, 'delivered');

  await mergeTallies(queue.store);
  const { id, usage } = await api.get('/v1/tenant');
  expect(usage).toEqual({ queuedDocuments: 0, storageBytes: 3 });
  expect(await site.sql(`select from tally_changes where tenant_id = '${id}'`)).toEqual([]);
});

test('past its storage a POST gets 413, and inbound documents wait at the sender, in order', async () => {
  const { sender, receiver, sendersPeer } = await pair(site, site);
  const change = await limit(receiver, { maxStorageBytes: 10 });
  const post = (body, headers) => receiver.api.attemptSend(body, { to: sender.deviceId, headers });

  expectProblem(await post('eleven byte'), 413, 'storage_quota', 'maxStorageBytes');
  expectProblem(await post(gzipSync(Buffer.alloc(900_000)), { 'content-encoding': 'gzip' }), 413, 'storage_quota');

  await sender.api.patch(sendersPeer, { paused: true });
  const bodies = ['fits', 'also', 'too much', '1', 'large'.repeat(100_000)];
  const documents = [];
  for (const body of bodies) documents.push(await sender.send(receiver, body));
  await sender.api.patch(sendersPeer, { paused: false });

  await becomes(sender, documents[2], {
    status: 'queued',
    lastError: { message: expect.stringContaining('storage quota') },
  });
  expect(await receiver.receivedTexts()).toEqual(['fits', 'also']);

  await change({ maxStorageBytes: null });
  await becomes(sender, documents[4], 'delivered');
  expect(await receiver.receivedTexts()).toEqual(bodies);
  await expect.poll(() => site.sql('select from uploads')).toEqual([]);
});

test('a suspended tenant is refused and exchanges nothing, and loses nothing by it', async () => {
  const { sender, receiver, receiversPeer } = await pair(site, site);
  await receiver.api.patch(receiversPeer, { paused: true });
  const outbound = await receiver.send(sender, 'out');
  const change = await limit(receiver, { suspended: true });
  await site.sql(
    `update peers set paused = false where company_id = '${receiver.id}'; update lanes set paused = false where id = '${receiversPeer.split('/').at(-1)}'`,
  );

  expectProblem(await receiver.api.attempt('GET', '/v1/documents'), 403, 'tenant_suspended');
  const inbound = await becomes(sender, await sender.send(receiver, 'in'), {
    status: 'queued',
    lastError: { code: 'peer_unavailable' },
  });
  await expect.poll(() => site.sql(`select from attempts where error ->> 'code' = 'tenant_suspended'`)).not.toEqual([]);
  expect(await sender.received()).toEqual([]);

  await change({ suspended: false });
  await becomes(sender, inbound, 'delivered');
  await becomes(receiver, outbound, 'delivered');
});

describe('the audit log', () => {
  test('says who changed and downloaded what, without their secrets', async () => {
    const { sender, receiver, sendersPeer } = await pair(site, site);
    const { api } = sender;
    const owner = await ownerOf(site, api, 'ana@example.com');
    const sharedKey = randomBytes(32).toString('base64');
    const { id } = await sender.send(receiver, 'x');

    await owner.patch(sendersPeer, { name: 'Bruno', sharedKey });
    const webhook = await api.post('/v1/webhooks', {
      url: `${api.url}/secret-path`,
      headers: { authorization: 'secret' },
    });
    await new Api(api.url, api.token, { 'x-forwarded-for': '192.0.2.1' }).content(id);
    await api.attempt('POST', '/v1/companies', {});
    await limit(sender, { maxBacklog: 9 });

    const entries = await owner.all('/v1/audit-log');
    expect(entries.slice(0, 5)).toMatchObject([
      { action: 'changeTenant', actor: { type: 'operator' }, changes: { maxBacklog: 9 } },
      {
        action: 'getDocumentContent',
        actor: { type: 'api_key', name: 'First key' },
        path: `/v1/documents/${id}/content`,
        subject: { type: 'document', id, name: null },
        ip: '127.0.0.1',
      },
      { action: 'createWebhook', createdId: webhook.id, changes: { url: api.url, headers: '(set)' } },
      {
        action: 'changePeer',
        actor: { type: 'user', name: 'ana@example.com' },
        path: sendersPeer,
        changes: { name: 'Bruno', sharedKey: '(set)' },
      },
      { action: 'redeemLink', actor: { type: 'user' }, changes: { token: '(set)', password: '(set)' } },
    ]);
    expect(entries.at(-1)).toMatchObject({ action: 'createTenant' });
    expect(await api.get(`/v1/audit-log/${entries[0].id}`)).toEqual(entries[0]);
  });

  test("tells a secret's removal from its setting, and never names what belongs to another tenant", async () => {
    const { sender, receiver, sendersPeer } = await pair(site, site);

    await sender.api.patch(sendersPeer, { sharedKey: null });
    await sender.api.get(`/v1/exports/documents?companyId=${sender.id}`);
    await sender.api.get(`/v1/exports/documents?companyId=${receiver.id}`);

    expect((await sender.api.get('/v1/audit-log?limit=3')).data).toMatchObject([
      { action: 'exportDocuments', subject: null },
      { action: 'exportDocuments', subject: { id: sender.id, name: 'Ana SL' } },
      { action: 'changePeer', changes: { sharedKey: null } },
    ]);
  });

  test("cannot be changed, even in SQL, and keeps the operator's trail on a deleted tenant", async () => {
    const { id, apiKey } = await site.operator.post('/v1/tenants', { name: 'Brief' });
    await new Api(site.main.url, apiKey).patch('/v1/tenant', { name: 'Briefer' });
    await site.operator.post(`/v1/tenants/${id}/api-keys`, { name: 'Spare' });

    const refuses = (statement) =>
      expect(site.sql(`${statement} where tenant_id = '${id}'`)).rejects.toThrow('append-only');
    await refuses("update audit_entries set ip = ''");
    await refuses('delete from audit_entries');

    await site.operator.delete(`/v1/tenants/${id}`);
    await refuses('delete from audit_entries');
    await purgeDeletedTenants(queue.store, new AbortController().signal);

    expect((await site.operator.all('/v1/audit-log')).filter(({ tenantId }) => tenantId === id)).toMatchObject([
      { action: 'deleteTenant', tenantName: 'Briefer', subject: { type: 'tenant', id, name: 'Briefer' } },
      { action: 'createTenantApiKey', tenantName: 'Briefer', subject: { type: 'api_key', name: 'Spare' } },
      { action: 'createTenant', tenantName: 'Brief' },
    ]);
  });
});

test('a key that has just sent stops at once, whatever it asks, when it is revoked or its tenant is limited', async () => {
  const { sender, receiver, sendersPeer } = await pair(site, site);
  const tenant = `/v1/tenants/${(await sender.api.get('/v1/tenant')).id}`;
  const to = receiver.deviceId;
  await sender.api.patch(sendersPeer, { paused: true });

  /** A new key, which the gateway now remembers. */
  async function usedKey() {
    const { id, apiKey } = await sender.api.post('/v1/api-keys', { name: 'Used' });
    const api = new Api(site.main.url, apiKey);
    await api.send('first', { to, headers: { 'idempotency-key': id } });

    return { id, api, path: `/v1/api-keys/${id}` };
  }

  for (const ask of [
    ({ api }) => api.attemptSend('refused', { to }),
    ({ api, id }) => api.attemptSend('first', { to, headers: { 'idempotency-key': id } }),
    ({ api }) => api.attemptSend('refused', { to: 'nobody' }),
    ({ api }) => api.attemptSend('refused', { to, dryRun: true }),
    ({ api }) => api.attemptSend(Buffer.alloc(300_000), { to }),
  ]) {
    const key = await usedKey();
    await sender.api.delete(key.path);

    expectProblem(await ask(key), 401, 'unauthorized');
  }

  const { api, path } = await usedKey();
  await sender.api.patch(path, { name: 'Renamed' });
  expect((await api.send('second', { to })).sentBy.name).toBe('Renamed');

  for (const [limit, status, code] of [
    [{ maxBacklog: 1 }, 429, 'backlog_full'],
    [{ suspended: true }, 403, 'tenant_suspended'],
  ]) {
    await api.send('more', { to });
    await site.operator.patch(tenant, limit);
    expectProblem(await api.attemptSend('refused', { to }), status, code);
    await site.operator.patch(tenant, { maxBacklog: null, suspended: false });
  }

  expect(await sender.api.all('/v1/documents')).toHaveLength(9);
});
