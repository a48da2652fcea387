import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { addressGuard } from '../../../src/outbound/address-guard.js';
import { becomes, expectProblem, gateway, pair, sharedGateway, webhook } from '../../support/fixtures.js';

const site = await sharedGateway({ VALIJA_WEBHOOK_RETRY_SECONDS: '0,0', VALIJA_PUBLIC_URL: 'https://valija.example/' });
const attemptsOf = ({ api }, { id }) => api.all(`/v1/webhooks/${id}/attempts`);

test("a call's body is the event without its id, with the content up to 256 KiB", async () => {
  const { sender, receiver } = await pair(site, site);
  const hook = await webhook(receiver.api);
  const bodies = [randomBytes(256 * 1024), randomBytes(256 * 1024 + 1)];

  for (const body of bodies) await sender.send(receiver, body);
  await expect.poll(() => hook.calls).toHaveLength(2);

  for (const [index, { id, ...event }] of (await receiver.api.all('/v1/events')).entries()) {
    const contentBase64 = index === 0 ? bodies[0].toString('base64') : undefined;

    expect(JSON.parse(hook.calls.find((call) => call.id === id).raw)).toEqual({
      ...event,
      data: { ...event.data, contentBase64 },
    });
    expect(event.data.contentUrl).toBe(`https://valija.example/v1/documents/${event.data.id}/content`);
  }

  expect(hook.secret).toMatch(/^whsec_[\w+/]{43}=$/);
  expect(await receiver.api.get(`/v1/webhooks/${hook.id}`)).not.toHaveProperty('secret');
});

test('each endpoint gets the events of its types and company, whatever the others do', async () => {
  const { sender, receiver } = await pair(site, site);
  const { api } = sender;
  const sibling = await site.company({}, api);
  const [hanging, all, delivered, siblings] = [
    await webhook(api),
    await webhook(api, { companyId: sender.id }),
    await webhook(api, { events: ['document.delivered'] }),
    await webhook(api, { companyId: sibling.id }),
  ];
  hanging.respond = () => undefined;

  for (let count = 0; count < 40; count++) await sender.send(receiver, 'out');
  await receiver.send(sender, 'in');

  await expect.poll(() => [all.calls.length, delivered.calls.length, hanging.calls.length]).toEqual([41, 40, 32]);
  expect([all.ofType('document.received').length, siblings.calls.length]).toEqual([1, 0]);
  await api.delete(`/v1/webhooks/${hanging.id}`);
});

test.each([
  [
    [500, 302, 200],
    ['retrying', 'retrying', 'succeeded'],
  ],
  [
    [404, 404, 404],
    ['retrying', 'retrying', 'failed'],
  ],
])('answers %j are retried under the same webhook-id', async (statuses, outcomes) => {
  const { sender, receiver } = await pair(site, site);
  const hook = await webhook(receiver.api);
  hook.respond = (response) =>
    response.writeHead(statuses[hook.calls.length - 1], { location: hook.url }).end('x'.repeat(100_000));

  await sender.send(receiver, 'x');

  await expect
    .poll(async () => (await attemptsOf(receiver, hook)).reverse())
    .toMatchObject(outcomes.map((outcome, index) => ({ outcome, statusCode: statuses[index] })));
  expect(new Set(hook.calls.map(({ id, raw }) => id + raw)).size).toBe(1);
  expect(await site.sql(`select * from webhook_calls where lane_id = '${hook.id}'`)).toEqual([]);
});

test('a waiting call goes to the URL that its endpoint is changed to', async () => {
  const { sender, receiver } = await pair(site, site);
  const [hook, moved] = [await webhook(receiver.api), await webhook(await site.tenant())];
  moved.secret = hook.secret;
  hook.respond = () => undefined;

  await sender.send(receiver, 'x');
  await expect.poll(() => hook.calls).toHaveLength(1);
  await receiver.api.patch(`/v1/webhooks/${hook.id}`, { url: moved.url });

  await expect.poll(() => moved.calls).toMatchObject([{ id: hook.calls[0].id }]);
});

test('loopback is refused when it is not allowed: at creation, and again at each call', async () => {
  const own = await gateway();
  const { sender, receiver } = await pair(own, own);
  const [byAddress, byName] = [await webhook(receiver.api), await webhook(receiver.api)];
  await receiver.api.patch(`/v1/webhooks/${byName.id}`, { url: byName.url.replace('127.0.0.1', 'localhost') });

  await own.main.stop();
  own.main.env.VALIJA_WEBHOOK_ALLOW = '';
  await own.main.start();

  for (const host of ['127.0.0.1', 'localhost', '2130706433', '0x7f.1', '[::ffff:127.0.0.1]']) {
    const url = byAddress.url.replace('127.0.0.1', host);

    expectProblem(
      await receiver.api.attempt('POST', '/v1/webhooks', { url }),
      422,
      'invalid_webhook_url',
      'VALIJA_WEBHOOK_ALLOW',
    );
  }

  expectProblem(
    await receiver.api.attempt('POST', '/v1/webhooks', { url: 'file:///etc' }),
    422,
    'invalid_webhook_url',
    'https://',
  );
  await becomes(sender, await sender.send(receiver, 'x'), 'delivered');

  for (const hook of [byAddress, byName]) {
    await expect.poll(async () => (await attemptsOf(receiver, hook))[0]?.error).toContain('VALIJA_WEBHOOK_ALLOW');
    expect(hook.calls).toEqual([]);
  }
});

test('the guard knows the non-public ranges, and the exceptions', () => {
  const guard = addressGuard(['10.1.0.0/16']);
  const refused = ['0.0.0.0', '10.2.0.1', '100.64.0.1', '169.254.169.254', '172.16.0.1', '192.168.0.1', '224.0.0.1'];
  const refusedV6 = [
    '::',
    '::1',
    '::7f00:1',
    '::ffff:10.2.0.1',
    '64:ff9b::a00:1',
    '2002:a00:1::',
    'fd00::1',
    'fe80::1',
  ];
  const allowed = ['10.1.2.3', '::ffff:10.1.2.3', '93.184.216.34', '2a00:1450::1'];

  expect([...refused, ...refusedV6, ...allowed].filter((ip) => !guard(ip))).toEqual(allowed);
});
