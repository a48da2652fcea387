import { expect, test } from 'vitest';
import { Api } from '../support/api.js';
import { becomes, expectProblem, pair, sharedGateway } from '../support/fixtures.js';

const site = await sharedGateway();
const { paths } = await new Api(site.main.url).get('/openapi.json');

const operations = Object.entries(paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, { security }]) => ({
    method: method.toUpperCase(),
    path,
    scheme: security.flatMap(Object.keys).join(' or '),
  })),
);

/** A tenant with one of everything. */
async function populate() {
  const { sender, receiver, sendersPeer } = await pair(site, site);
  const { api } = sender;
  const stranger = await site.company();
  await stranger.trust(sender);
  await stranger.send(sender, 'knock');

  const webhook = await api.post('/v1/webhooks', { url: `${site.main.url}/nowhere` });
  const document = await becomes(
    sender,
    await sender.send(receiver, 'private', { filename: 'private.xml' }),
    'delivered',
  );
  await expect.poll(() => api.all('/v1/pending-peers')).toHaveLength(1);

  const firstOf = async (list) => (await api.all(`/v1/${list}`))[0].id;
  const ids = {
    companies: sender.id,
    documents: document.id,
    webhooks: webhook.id,
    events: await firstOf('events'),
    'api-keys': await firstOf('api-keys'),
    'pending-peers': await firstOf('pending-peers'),
    tenants: (await api.get('/v1/tenant')).id,
  };

  return { sender, receiver, document, ids, peerId: sendersPeer.split('/').at(-1) };
}

const pathFor = (path, { ids, peerId }) => path.replace('{id}', ids[path.split('/')[2]]).replace('{peerId}', peerId);

test('only health, readiness and the description are public', () => {
  expect(
    operations
      .filter(({ scheme }) => !scheme)
      .map(({ path }) => path)
      .sort(),
  ).toEqual(['/healthz', '/openapi.json', '/readyz']);
});

test('every other route refuses no token, an unknown one and the wrong kind', async () => {
  const victim = await populate();

  for (const { method, path, scheme } of operations.filter((operation) => operation.scheme)) {
    const call = (api) => api.attempt(method, pathFor(path, victim));

    expectProblem(await call(new Api(site.main.url)), 401, 'unauthorized');
    expectProblem(await call(new Api(site.main.url, 'vk_unknown')), 401, 'unauthorized');
    if (scheme.includes(' or ')) continue;

    expectProblem(await call(scheme === 'apiKey' ? site.operator : victim.sender.api), 403, 'forbidden');
  }
});

test("another tenant's id gets the same answer as one that does not exist", async () => {
  const [victim, intruder] = [await populate(), await populate()];
  const nobody = { ids: new Proxy({}, { get: () => `doc_${'0'.repeat(32)}` }), peerId: 'peer_0' };
  const withIds = operations.filter(({ path, scheme }) => scheme === 'apiKey' && path.includes('{id}'));
  const bodyFor = (method, path) => {
    if (method === 'PATCH' && path.includes('api-keys')) return { name: 'x' };

    return method === 'POST' && path.endsWith('/peers') ? { deviceId: intruder.receiver.deviceId } : undefined;
  };

  expect(withIds.length).toBeGreaterThan(25);

  for (const { method, path } of withIds) {
    const call = (owner) => intruder.sender.api.attempt(method, pathFor(path, owner), bodyFor(method, path));
    const [foreign, missing] = [await call(victim), await call(nobody)];

    expectProblem(foreign, 404, 'not_found');
    expect(foreign.json, `${method} ${path}`).toEqual(missing.json);
    if (path.includes('{peerId}')) expectProblem(await call({ ...intruder, peerId: victim.peerId }), 404, 'not_found');
  }

  expect(await victim.sender.api.document(victim.document.id)).toEqual(victim.document);
});

test("lists, filters, cursors and bodies reach nothing of another tenant's", async () => {
  const { sender, document, ids } = await populate();
  const api = await site.tenant();
  const lists = operations.filter(
    ({ method, path, scheme }) => method === 'GET' && scheme === 'apiKey' && /^\/v1\/[a-z-]+s$/.test(path),
  );

  for (const { path } of lists) {
    for (const query of ['', `companyId=${sender.id}`, `q=${document.id}`, 'q=private', `q=${document.peerDeviceId}`]) {
      expect(await api.all(`${path}?${query}`), `${path}?${query}`).toHaveLength(path === '/v1/api-keys' ? 1 : 0);
    }
  }

  expect((await api.get('/v1/network')).companies).toEqual([]);
  expectProblem(await api.attempt('GET', `/v1/documents?cursor=${document.id}`), 422, 'invalid_cursor');
  expectProblem(await api.attempt('GET', `/v1/events?cursor=${ids.events}`), 422, 'invalid_cursor');
  expectProblem(
    await api.attempt('POST', '/v1/webhooks', { url: site.main.url, companyId: sender.id }),
    404,
    'not_found',
  );
});
