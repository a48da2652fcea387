import { Webhook } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { Api } from '../../support/api.js';
import { carry, pair, sharedGateway, webhook } from '../../support/fixtures.js';
import { locked } from '../../support/locks.js';
import { invited, newEmail, ownerOf } from '../../support/users.js';

const site = await sharedGateway({ VALIJA_WEBHOOK_RETRY_SECONDS: '3600' });
const SINCE = { since: '2000-01-01T00:00:00Z' };

async function endpoint() {
  const { sender, receiver } = await pair(site, site);
  const { api } = receiver;
  const hook = await webhook(api, { events: ['document.received'] });
  const path = `/v1/webhooks/${hook.id}`;

  return {
    ...{ api, hook, path },
    receive: (body, options) => carry(sender, receiver, body, options),
    owes: (waitingCalls, missedCalls) => expect.poll(() => api.get(path)).toMatchObject({ waitingCalls, missedCalls }),
    answerWith: (status) => (hook.respond = (response) => response.writeHead(status).end()),
  };
}

test('an endpoint counts its waiting and missed calls until it has had them all', async () => {
  const { api, hook, path, receive, owes, answerWith } = await endpoint();
  const behind = async () => (await api.get('/v1/overview')).webhooksBehind.data;

  answerWith(500);
  await receive('given up');
  await expect.poll(() => api.all(`${path}/attempts`)).toHaveLength(1);
  await owes(1, 0);
  expect(await api.post(`${path}/recover`, SINCE)).toMatchObject({ queued: 1, alreadyDue: 0 });
  await owes(0, 1);

  await receive('waiting when it was disabled');
  await owes(1, 1);
  await api.patch(path, { enabled: false });
  await receive('raised while it was disabled');
  await owes(0, 3);

  answerWith(204);
  expect(await api.patch(path, { enabled: true })).toMatchObject({ failingSince: null, missedCalls: 3 });
  await api.post(`${path}/test`);
  await expect.poll(() => hook.ofType('webhook.test')).toHaveLength(1);
  await owes(0, 3);
  expect(await behind()).toMatchObject([{ id: hook.id, missedCalls: 3 }]);

  expect(await api.get(`${path}/recovery-preview?since=${SINCE.since}`)).toEqual({ calls: 3 });
  expect(await api.post(`${path}/recover`, SINCE)).toMatchObject({ queued: 3 });
  await owes(0, 0);
  expect(await behind()).toEqual([]);
});

test('missed events stop counting when they are forgotten or no longer wanted, and can still be recovered', async () => {
  const { api, path, receive, owes } = await endpoint();
  await api.patch(path, { enabled: false });
  for (const type of ['text/plain', 'image/png']) await receive('x', { headers: { 'content-type': type } });
  await owes(0, 2);

  expect(await api.patch(path, { contentTypes: ['image/*'] })).toMatchObject({ missedCalls: 1 });
  expect(await api.delete(`${path}/missed`)).toEqual({ forgotten: 1 });
  await owes(0, 0);

  await api.patch(path, { enabled: true });
  expect(await api.post(`${path}/recover`, SINCE)).toMatchObject({ queued: 1 });
});

test('the secret in use goes on signing through several rotations, also simultaneous ones', async () => {
  const { api, hook, path, receive } = await endpoint();

  const rotated = await Promise.all([1, 2, 3].map(() => api.post(`${path}/rotate-secret`)));
  await receive('x');

  await expect.poll(() => hook.calls).toHaveLength(1);
  const [{ raw, headers }] = hook.calls;
  for (const { secret } of rotated) expect(new Webhook(secret).verify(raw, headers)).toBeDefined();
  expect((await api.get(path)).previousSecretsExpireAt).toHaveLength(3);
});

test("an endpoint that is narrowed to one company shows that company's callers none of its calls about others", async () => {
  const { api, path, receive } = await endpoint();
  await receive('for another company');
  await expect.poll(() => api.all(`${path}/attempts`)).toHaveLength(1);

  const other = await site.company({}, api);
  const { apiKey } = await api.post('/v1/api-keys', { name: 'Limited', companyId: other.id });
  await api.patch(path, { companyId: other.id });
  await api.post(`${path}/test`);

  await expect.poll(() => api.all(`${path}/attempts`)).toHaveLength(2);
  expect(await new Api(api.url, apiKey).all(`${path}/attempts`)).toMatchObject([{ eventType: 'webhook.test' }]);
});

test('a recovery that is overtaken by narrowing the endpoint queues no call about another company', async () => {
  const { api, path, receive, owes } = await endpoint();
  await api.patch(path, { enabled: false });
  await receive('for another company');
  await owes(0, 1);
  await api.patch(path, { enabled: true });
  const other = await site.company({}, api);

  const attempts = await locked(site, 'webhook_attempts');
  const recovery = api.post(`${path}/recover`, SINCE);
  await attempts.reached();
  await api.patch(path, { companyId: other.id });
  await attempts.release();

  expect(await recovery).toMatchObject({ queued: 0 });
  expect(await api.get(path)).toMatchObject({ waitingCalls: 0, missedCalls: 0 });
});

test("a signed-in viewer is shown no token of an endpoint's URL, anywhere", async () => {
  const { api, hook, path, receive } = await endpoint();
  await api.patch(path, { url: `${hook.url}/s3cret?token=s3cret` });
  hook.respond = (response) => response.writeHead(410).end(`There is no ${response.req.url}`);
  const { received } = await receive('x');
  await expect.poll(() => api.get(path)).toMatchObject({ enabled: false });

  const owner = await ownerOf(site, api, newEmail());
  const viewer = await invited(owner, { role: 'viewer' });
  const { id } = (await api.all('/v1/events')).at(-1);
  const places = [
    path,
    `${path}/attempts`,
    '/v1/webhooks',
    '/v1/overview',
    '/v1/events',
    `/v1/events/${id}`,
    `/v1/documents/${received.id}/timeline`,
  ];

  for (const place of places) {
    const shown = await Promise.all(
      [api, owner, viewer].map(async (caller) => JSON.stringify(await caller.get(place))),
    );

    expect(
      shown.map((text) => text.includes('s3cret')),
      place,
    ).toEqual([true, true, false]);
  }
});
