import { randomBytes } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { Api } from '../support/api.js';
import { becomes, expectProblem, pair, sharedGateway, webhook } from '../support/fixtures.js';

const site = await sharedGateway();
const anonymous = new Api(site.main.url);

describe('the service', () => {
  test.each(['/', '/healthz', '/readyz', '/openapi.json', '/docs'])('%s needs no key', async (path) => {
    expect((await anonymous.attempt('GET', path)).status).toBe(200);
  });

  test('describes every operation once, with its security and its problems', async () => {
    const { openapi, paths } = await anonymous.get('/openapi.json');
    const operations = Object.values(paths).flatMap(Object.values);

    expect(openapi).toBe('3.1.0');
    expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length);
    expect(paths['/v1/documents'].post.requestBody.content['*/*'].schema.format).toBe('binary');

    for (const operation of operations) {
      expect(operation).toMatchObject({ summary: expect.any(String), security: expect.any(Array) });
      expect(operation.responses.default.content).toHaveProperty(['application/problem+json']);
    }
  });

  test('gives the operator metrics as Prometheus text', async () => {
    const { bytes, headers } = await site.operator.attempt('GET', '/metrics');

    expect(headers.get('content-type')).toContain('text/plain');
    expect(String(bytes)).toMatch(/^valija_workers 1$/m);
  });
});

describe('bad requests', async () => {
  const api = await site.tenant();

  test.each([
    [{}, '"name" is required'],
    [{ name: ' ' }, '"name" must not be blank'],
    [{ name: 5 }, '"name" must be string'],
    [{ name: 'x'.repeat(201) }, 'more than 200'],
    [{ name: 'a\0' }, 'control character'],
    [{ name: '\uD800' }, 'invalid Unicode'],
    [{ name: 'a', taxid: 'b' }, '"taxid" is not a field'],
    [[], 'The body must be object'],
  ])('%j names its fault', async (body, cause) => {
    expectProblem(await api.attempt('POST', '/v1/companies', body), 422, 'invalid_request', cause);
  });

  test.each([
    ['/v1/documents?limit=501', 422, 'invalid_request'],
    ['/v1/documents?state=failed', 422, 'invalid_request'],
    ['/v1/documents?status=lost', 422, 'invalid_request'],
    ['/v1/documents?cursor=nonsense', 422, 'invalid_cursor'],
    ['/v1/companies?cursor=nonsense', 422, 'invalid_cursor'],
    ['/v1/documents/%00', 404, 'not_found'],
    ['/v1/documents/%zz', 400, 'malformed_request'],
    ['/v1/nothing', 404, 'not_found'],
    [`/v1/documents?q=${'x'.repeat(20_000)}`, 431, 'headers_too_large'],
  ])('are problems (%#)', async (path, status, code) => {
    expectProblem(await api.attempt('GET', path), status, code);
  });

  test('JSON is read whatever its declared type, but must be JSON, and small', async () => {
    const post = (body) =>
      api.request('POST', '/v1/companies', { body, headers: { 'content-type': 'application/x-www-form-urlencoded' } });

    expect((await post('\uFEFF{"name":"Peña"}')).json.name).toBe('Peña');
    expectProblem(await post('name=x'), 400, 'malformed_request', 'not JSON');
    expectProblem(await post(Buffer.from('{"name":"Peña"}', 'latin1')), 400, 'malformed_request', 'UTF-8');
    expectProblem(await post(' '.repeat(70_000)), 413, 'too_large', '65536');
  });
});

test('companies are created, paged, changed and retired, and their documents stay', async () => {
  const { sender, receiver } = await pair(site, site);
  const { api } = sender;
  const others = [await site.company({ name: "O'Hara" }, api), await site.company({}, api)];
  const document = await becomes(sender, await sender.send(receiver, 'kept'), 'delivered');

  const first = await api.get('/v1/companies?limit=2');
  const second = await api.get(`/v1/companies?limit=2&cursor=${first.nextCursor}`);
  expect([...first.data, ...second.data].map(({ id }) => id)).toEqual([sender, ...others].map(({ id }) => id));
  expect(second.nextCursor).toBeNull();
  expect(await api.patch(`/v1/companies/${others[0].id}`, { taxId: 'B1' })).toMatchObject({
    name: "O'Hara",
    taxId: 'B1',
  });

  await api.delete(`/v1/companies/${sender.id}`);
  expectProblem(await api.attempt('GET', `/v1/companies/${sender.id}`), 404, 'not_found');
  expectProblem(await api.attemptSend('x', { from: sender.id, to: receiver.deviceId }), 422, 'unknown_sender');
  expect(String(await api.content(document.id))).toBe('kept');
  expect(await api.get(`/v1/documents/${document.id}/receipt`)).toMatchObject({ documentId: document.id });
});

test('peers are checked as they are added', async () => {
  const [company, other] = [await site.company(), await site.company()];
  const { deviceId } = other;
  const add = (fields) => company.api.attempt('POST', `/v1/companies/${company.id}/peers`, { deviceId, ...fields });

  expectProblem(
    await add({ deviceId: deviceId.replace(/.$/, (last) => (last === 'A' ? 'B' : 'A')) }),
    422,
    'invalid_device_id',
    'group 7 or 8',
  );
  expectProblem(await add({ deviceId: company.deviceId }), 422, 'invalid_device_id', 'own Device ID');
  expectProblem(await add({ addresses: ['localhost:22000'] }), 422, 'invalid_address', 'tcp://host:port');
  expectProblem(await add({ allowedNetworks: ['10'] }), 422, 'invalid_request', 'allowedNetworks');
  expectProblem(await add({ sharedKey: 'secret' }), 422, 'invalid_request', '32 bytes');

  const sharedKey = randomBytes(32).toString('base64');
  const added = await add({ deviceId: deviceId.toLowerCase(), sharedKey });
  expect(added).toMatchObject({
    status: 201,
    json: { deviceId, addresses: ['dynamic'], hasSharedKey: true, connected: false },
  });
  expect(Object.keys(added.json).filter((name) => /key/i.test(name))).toEqual(['hasSharedKey']);
  expectProblem(await add(), 409, 'peer_exists');

  const path = `/v1/companies/${company.id}/peers/${added.json.id}`;
  expect(await company.api.patch(path, { name: 'Bruno', sharedKey: null })).toMatchObject({
    name: 'Bruno',
    hasSharedKey: false,
  });
  await company.api.delete(path);
  expect(await company.api.all(`/v1/companies/${company.id}/peers`)).toEqual([]);
});

test('documents are filtered, searched and paged, newest first', async () => {
  const { sender, receiver } = await pair(site, site);
  const { api } = sender;
  const sibling = await site.company({}, api);
  await sibling.trust(receiver, { paused: true });

  const delivered = await becomes(sender, await sender.send(receiver, 'a', { filename: 'Peña_100%.xml' }), 'delivered');
  await becomes(receiver, await receiver.send(sender, 'b', { filename: 'F-2026-114.pdf' }), 'delivered');
  const [received] = await sender.received();
  const queued = await sibling.send(receiver, 'c');
  const ids = async (query) => (await api.get(`/v1/documents?${query}`)).data.map(({ id }) => id);

  expect(await ids('direction=&status=&companyId=&q=')).toEqual([queued.id, received.id, delivered.id]);
  expect(await ids(`limit=1&cursor=${queued.id}`)).toEqual([received.id]);
  expect(await ids('direction=outbound')).toEqual([queued.id, delivered.id]);
  expect(await ids('status=queued')).toEqual([queued.id]);
  expect(await ids('direction=inbound&status=queued')).toEqual([]);
  expect(await ids(`companyId=${sibling.id}`)).toEqual([queued.id]);
  expect(await ids('q=PENA')).toEqual([delivered.id]);
  expect(await ids('q=%25')).toEqual([delivered.id]);
  expect(await ids('q=2026-11')).toEqual([received.id]);
  expect(await ids('q=2026-11&direction=outbound')).toEqual([]);
  expect(await ids(`q=${queued.id}`)).toEqual([queued.id]);
  expect(await ids(`q=${receiver.deviceId}&direction=outbound`)).toEqual([queued.id, delivered.id]);
  expectProblem(await api.attempt('GET', `/v1/documents/${queued.id}/receipt`), 404, 'receipt_unavailable', 'queued');
});

test('the event feed always gives a cursor, and refuses by name one that it does not know', async () => {
  const { sender, receiver } = await pair(site, site);
  const { api } = receiver;
  const empty = await api.get('/v1/events');
  expect(empty).toEqual({ data: [], nextCursor: expect.any(String) });

  for (const words of ['one', 'two']) await sender.send(receiver, words);
  await expect.poll(() => api.all('/v1/events')).toHaveLength(2);

  const first = await api.get(`/v1/events?limit=1&cursor=${empty.nextCursor}`);
  const second = await api.get(`/v1/events?cursor=${first.nextCursor}`);
  expect([...first.data, ...second.data].map(({ data }) => data.id)).toEqual(
    (await receiver.received()).map(({ id }) => id),
  );
  expect(await api.get(`/v1/events?cursor=${second.nextCursor}`)).toEqual({ data: [], nextCursor: second.nextCursor });
  expect(await api.get(`/v1/events/${first.data[0].id}`)).toEqual(first.data[0]);
  expect((await api.get('/v1/events?companyId=com_other')).data).toEqual([]);

  // What a restore from a backup taken between the two events leaves, before a new event reuses the position.
  await site.sql(`update events set id = new_id('evt') where id = '${second.nextCursor}'`);
  expectProblem(await api.attempt('GET', `/v1/events?cursor=${second.nextCursor}`), 422, 'invalid_cursor', 'restored');
  expect((await api.get(`/v1/events?cursor=${first.nextCursor}`)).data).toHaveLength(1);
});

test('an API key is shown once, and stops working when it is deleted', async () => {
  const api = await site.tenant();
  const [first] = await api.all('/v1/api-keys');

  const created = await api.post('/v1/api-keys', { name: 'ERP' });
  const second = new Api(api.url, created.apiKey);
  expect(await api.patch(`/v1/api-keys/${created.id}`, { name: 'Shop' })).toEqual({
    ...created,
    name: 'Shop',
    apiKey: undefined,
  });

  await second.delete(`/v1/api-keys/${first.id}`);
  expectProblem(await api.attempt('GET', '/v1/tenant'), 401, 'unauthorized');
});

test('the operator lists, changes, rescues and deletes tenants', async () => {
  const { operator } = site;
  const { id } = await operator.post('/v1/tenants', { name: 'Old' });

  expect(await operator.patch(`/v1/tenants/${id}`, { name: 'New' })).toMatchObject({
    name: 'New',
    retentionDays: null,
  });
  expect((await operator.all('/v1/tenants')).at(-1).id).toBe(id);

  const api = new Api(operator.url, (await operator.post(`/v1/tenants/${id}/api-keys`, { name: 'Spare' })).apiKey);
  expect(await api.get('/v1/tenant')).toMatchObject({ id });

  await operator.delete(`/v1/tenants/${id}`);
  expectProblem(await api.attempt('GET', '/v1/tenant'), 401, 'unauthorized');
  expectProblem(await operator.attempt('GET', `/v1/tenants/${id}`), 404, 'not_found');
});

test('the database holds no API key, private key, webhook secret or shared key in the clear', async () => {
  const { sender, sendersPeer } = await pair(site, site);
  const sharedKey = randomBytes(32);
  await sender.api.patch(sendersPeer, { sharedKey: sharedKey.toString('base64') });
  const secret = (await webhook(sender.api)).secret.slice('whsec_'.length);

  const tables = ['api_keys', 'companies', 'peers', 'webhooks'];
  const dump = JSON.stringify(
    await site.sql(tables.map((table) => `select t::text from ${table} t`).join(' union all ')),
  );
  const secrets = [Buffer.from(sender.api.token), Buffer.from('PRIVATE KEY'), Buffer.from(secret, 'base64'), sharedKey];

  expect(dump).toContain(sender.deviceId);

  for (const bytes of secrets) {
    for (const encoding of ['latin1', 'hex', 'base64']) expect(dump).not.toContain(bytes.toString(encoding));
  }
});
