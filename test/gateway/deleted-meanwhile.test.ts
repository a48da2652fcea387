import { expect, test } from 'vitest';
import { purgeDeletedTenants } from '../../src/lifecycle/purge.js';
import { Api } from '../support/api.js';
import { newApiKey } from '../../src/accounts/api-keys.js';
import { expectProblem, sharedGateway, webhook } from '../support/fixtures.js';
import { RawHttp } from '../support/raw-http.js';
import { holding } from '../support/locks.js';
import type { ValijaInProcess } from '../support/valija-in-process.js';

const site = await sharedGateway();
const HALF = Buffer.alloc(600_000);

async function sender() {
  const [company, partner] = [await site.company(), await site.company()];
  const peerPath = await company.trust(partner, { paused: true });
  const { id: tenantId } = await company.api.get('/v1/tenant');

  return { api: company.api, companyId: company.id, to: partner.deviceId, peerPath, tenantId };
}

const deleteTenant = ({ tenantId }) => site.operator.delete(`/v1/tenants/${tenantId}`);

async function purgeTenant(given) {
  await deleteTenant(given);
  await purgeDeletedTenants((site.main as ValijaInProcess).queue.store, new AbortController().signal);
}

function begin(api, line, bytes) {
  const headers = { 'content-length': bytes, expect: '100-continue' };

  return RawHttp.begin(api, line, { headers }).then((request) => request.answered(100));
}

test.each([
  ['tenant is deleted', deleteTenant, 401, 'deleted with its tenant'],
  ['tenant is purged', purgeTenant, 401, 'deleted with its tenant'],
  ['company is deleted', ({ api, companyId }) => api.delete(`/v1/companies/${companyId}`), 422, 'just been deleted'],
  ['peer is deleted', ({ api, peerPath }) => api.delete(peerPath), 422, 'just been deleted'],
])('an upload whose %s says so, and leaves nothing', async (_, remove, status, cause) => {
  const given = await sender();
  const chunks = () => site.sql(`select from body_chunks where tenant_id = '${given.tenantId}'`);
  const line = `POST /v1/documents?to=${given.to}`;
  const [small, large] = [await begin(given.api, line, 1), await begin(given.api, line, 2 * HALF.length)];

  large.socket.write(HALF);
  await expect.poll(chunks).toHaveLength(1);
  await remove(given);

  small.socket.write('x');
  large.socket.write(HALF);

  for (const upload of [small, large]) expect((await upload.answered(status)).received).toContain(cause);
  await expect.poll(chunks).toEqual([]);
});

test.each([
  ['deleted', deleteTenant],
  ['purged', purgeTenant],
])('a change whose body arrives after its tenant is %s is not made', async (_, remove) => {
  const given = await sender();
  const body = '{"name": "Late"}';
  const request = await begin(given.api, 'POST /v1/api-keys', body.length);

  await remove(given);
  request.socket.write(body);

  await request.answered(401);
  expect(await site.sql(`select from api_keys where tenant_id = '${given.tenantId}'`)).toEqual([]);
});

test('a key that was made just as its tenant was deleted opens nothing', async () => {
  const given = await sender();
  const { secret, row } = newApiKey({ name: 'Late' });
  await deleteTenant(given);
  await (site.main as ValijaInProcess).queue.store.prisma.apiKey.create({ data: { ...row, tenantId: given.tenantId } });

  expectProblem(await new Api(site.main.url, secret).attempt('GET', '/v1/documents'), 401, 'unauthorized');
});

test('a long poll whose key is revoked while it waits is given no event', async () => {
  const api = await site.tenant();
  const hook = await webhook(api);
  const { id, apiKey } = await api.post('/v1/api-keys', { name: 'Poller' });
  const poll = new Api(api.url, apiKey).attempt('GET', '/v1/events?wait=60');

  await expect.poll(async () => (await api.get(`/v1/api-keys/${id}`)).lastUsedAt).not.toBeNull();
  await api.delete(`/v1/api-keys/${id}`);
  await api.post(`/v1/webhooks/${hook.id}/test`);

  expectProblem(await poll, 401, 'unauthorized', 'revoked');
});

test('a change of a row that is deleted after it was looked up gets 404', async () => {
  const api = await site.tenant();
  const { id } = await webhook(api);
  const deleting = await holding(site, `delete from lanes where id = '${id}'`);
  const change = api.attempt('PATCH', `/v1/webhooks/${id}`, { ordered: true });

  await deleting.blocks();
  await deleting.commit();

  expectProblem(await change, 404, 'not_found', 'deleted while');
});

test('a change that deadlocks with a deletion is told to try again', async () => {
  const api = await site.tenant();
  const { id } = await webhook(api);

  // With this timeout, Postgres never picks the deletion as the one to roll back.
  const deleting = await holding(site, `set deadlock_timeout = '1h'; delete from lanes where id = '${id}'`);
  const change = api.attempt('PATCH', `/v1/webhooks/${id}`, { ordered: true });

  await deleting.blocks();
  await deleting.query(`delete from webhooks where id = '${id}'`);
  await deleting.commit();

  expectProblem(await change, 503, 'unavailable', 'collided');
});
