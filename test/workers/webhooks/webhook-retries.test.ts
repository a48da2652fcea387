import { once } from 'node:events';
import { createServer } from 'node:net';
import { Webhook } from 'standardwebhooks';
import { describe, expect, onTestFinished, test } from 'vitest';
import { raiseUnreachablePeers } from '../../../src/queue/lanes/unreachable.js';
import { WebhookClient } from '../../../src/workers/webhooks/webhook-client.js';
import { clockedGateway, DAY, HOUR, MINUTE, SECOND } from '../../support/clocked-gateway.js';
import { becomes, expectProblem, pair, webhook } from '../../support/fixtures.js';
import { freePort } from '../../support/free-port.js';

const { site, clock, queue } = await clockedGateway({ VALIJA_WEBHOOK_TIMEOUT_SECONDS: '6' });
const LONG_AGO = { since: '2000-01-01T00:00:00Z' };

/** An endpoint for received documents that answers with whatever `status` is at the time. */
async function endpoint(fields = {}) {
  const { sender, receiver } = await pair(site, site);
  const { api } = receiver;
  const hook = Object.assign(await webhook(api, { events: ['document.received'], ...fields }), {
    status: 200,
    headers: {},
  });
  const path = `/v1/webhooks/${hook.id}`;
  hook.respond = (response) => response.writeHead(hook.status, hook.headers).end();
  onTestFinished(() => api.attempt('DELETE', path));

  const attempts = async (count) => {
    await expect.poll(() => api.all(`${path}/attempts`)).toHaveLength(count);

    return (await api.all(`${path}/attempts`)).reverse();
  };

  const send = async (...bodies) => {
    const before = (await api.all('/v1/events')).length;
    for (const body of bodies) await sender.send(receiver, body);
    await expect.poll(() => api.all('/v1/events')).toHaveLength(before + bodies.length);
  };

  return {
    api,
    hook,
    path,
    attempts,
    send,
    sender,
    receiver,
    texts: () => hook.calls.map(({ data }) => atob(data.contentBase64 ?? '')),
  };
}

const waitOf = ({ at, nextAttemptAt }) => Date.parse(nextAttemptAt) - Date.parse(at);
const letters = (count) => Array.from({ length: count }, (_, index) => `n${index}`);

test('a failing call is made ten times, on the schedule and with jitter, and can then be recovered', async () => {
  const { api, hook, path, attempts, send } = await endpoint();
  const schedule = [
    5 * SECOND,
    5 * MINUTE,
    30 * MINUTE,
    2 * HOUR,
    5 * HOUR,
    10 * HOUR,
    14 * HOUR,
    20 * HOUR,
    24 * HOUR,
  ];
  const shares = [];
  hook.status = 500;
  await send('x');

  for (const [index, scheduled] of schedule.entries()) {
    const wait = waitOf((await attempts(index + 1)).at(-1));
    shares.push(wait / scheduled);
    await clock.pass(wait - 1);
    await clock.pass(1);
  }

  const made = await attempts(10);
  expect(made.slice(1).map(({ at }) => at)).toEqual(made.slice(0, -1).map(({ nextAttemptAt }) => nextAttemptAt));
  expect(made.at(-1)).toMatchObject({ outcome: 'failed', nextAttemptAt: null });
  expect(shares.filter((share) => share < 0.799 || share > 1)).toEqual([]);
  expect(new Set(shares).size).toBeGreaterThan(1);

  hook.status = 200;
  expect(await api.post(`${path}/recover`, LONG_AGO)).toEqual({ queued: 1, alreadyDue: 0, more: false });
  await clock.pass(10 * MINUTE);
  expect((await attempts(11)).at(-1).outcome).toBe('succeeded');
  expect(await api.post(`${path}/recover`, LONG_AGO)).toEqual({ queued: 0, alreadyDue: 0, more: false });
  expect(new Set(hook.calls.map(({ id }) => id)).size).toBe(1);
});

test.each([
  [500, () => '7200', null],
  [429, () => '7200', 2 * HOUR],
  [502, () => '7200', 2 * HOUR],
  [504, () => '7200', 2 * HOUR],
  [503, () => new Date(clock.now + 2 * HOUR + 999).toUTCString(), 2 * HOUR],
])(
  'Retry-After with %d delays the call, and with a sign of overload the whole endpoint',
  async (status, retryAfter, heldMs) => {
    const { api, hook, path, attempts, send, texts } = await endpoint();
    Object.assign(hook, { status, headers: { 'retry-after': retryAfter() } });
    const startedAt = clock.now;
    await send('first');

    const [failed] = await attempts(1);
    expect(Math.floor(waitOf(failed) / SECOND)).toBe(7200);
    expect((await api.get(path)).heldUntil).toBe(heldMs && failed.nextAttemptAt);

    hook.status = 200;
    await send('second');
    if (!heldMs) await attempts(2);
    await clock.pass(waitOf(failed));

    const times = (await attempts(3)).map(({ at }) => Date.parse(at) - startedAt);
    expect(times).toEqual([0, heldMs ? waitOf(failed) : 0, waitOf(failed)]);
    expect(texts().sort()).toEqual(['first', 'first', 'second']);
  },
);

test('a 429 halves how many calls are made at once', async () => {
  const { hook, attempts, send } = await endpoint();
  hook.status = 429;
  await send('refused');
  await attempts(1);

  const held = [];
  hook.respond = (response) => held.push(response);
  await send(...letters(30));
  await clock.pass(SECOND);

  await expect.poll(() => held).toHaveLength(16);
  expect(hook.atOnce.most).toBe(16);
});

test('a dead endpoint is probed with one call, at growing gaps, and drained when it is back', async () => {
  const { api, hook, path, attempts, send, texts } = await endpoint();
  hook.status = 500;
  for (const [index, body] of letters(5).entries()) await send(body).then(() => attempts(index + 1));
  await send(...letters(40).slice(5));

  const gaps = [];
  for (let probes = 1; probes <= 5; probes++) {
    gaps.push(Date.parse((await api.get(path)).heldUntil) - clock.now);
    await clock.pass(gaps.at(-1));
    await attempts(5 + probes);
  }

  expect(gaps).toEqual([5000, 5000, 5000, 7500, 11_250]);
  expect(hook.atOnce.most).toBe(1);

  hook.status = 200;
  await clock.pass(MINUTE);
  await attempts(50);
  expect(new Set(texts().slice(10))).toEqual(new Set(letters(40)));
  expect(await api.get(path)).toMatchObject({ failingSince: null, heldUntil: null });
});

describe('an endpoint is disabled', () => {
  test('by a 410, with an event; enabling and recovering bring back all that it missed', async () => {
    const { api, hook, path, send, texts } = await endpoint();
    const watcher = await webhook(api, { events: ['webhook.disabled'] });
    hook.status = 410;
    await api.post(`${path}/test`);

    await expect.poll(() => watcher.calls).toMatchObject([{ data: { id: hook.id, url: hook.url, reason: 'gone' } }]);
    expect(await api.get(path)).toMatchObject({ enabled: false, disabledReason: 'gone' });
    await send('missed');
    expectProblem(await api.attempt('POST', `${path}/recover`, LONG_AGO), 409, 'webhook_disabled');

    hook.status = 200;
    await api.patch(path, { enabled: true });
    expect(await api.post(`${path}/recover`, LONG_AGO)).toMatchObject({ queued: 1 });
    await expect.poll(texts).toEqual(['', 'missed']);
  });

  test('by five days of failure, and not before', async () => {
    const { api, hook, path, attempts, send } = await endpoint();
    hook.status = 500;
    await send('x');

    for (let day = 1; day <= 5; day++) {
      await attempts(day);
      expect((await api.get(path)).enabled).toBe(true);
      await clock.pass(DAY);
    }

    await expect.poll(() => api.get(path)).toMatchObject({ enabled: false, disabledReason: 'failing' });
    expect((await api.all('/v1/events')).at(-1)).toMatchObject({
      type: 'webhook.disabled',
      data: { reason: 'failing' },
    });
  });
});

test('a refused connection, a failed handshake and a timeout are retried, and an endless answer is cut', async () => {
  const notTls = createServer((socket) => socket.on('error', () => undefined).end('plain text')).listen(0, '127.0.0.1');
  await once(notTls, 'listening');
  onTestFinished(() => void notTls.close());

  const cases = [
    [
      { url: `http://127.0.0.1:${await freePort()}` },
      undefined,
      { outcome: 'retrying', error: expect.stringContaining('ECONNREFUSED') },
    ],
    [
      { url: `https://127.0.0.1:${notTls.address().port}` },
      undefined,
      { outcome: 'retrying', error: expect.stringMatching(/SSL|TLS/i) },
    ],
    [{}, () => undefined, { outcome: 'retrying', statusCode: null, error: 'No answer within 6 s.' }],
    [{}, (response) => response.writeHead(200).write('never ends'), { outcome: 'succeeded', response: 'never ends' }],
    [
      {},
      (response) => response.writeHead(400).write(Buffer.alloc(1e6, 'no\n\0')),
      { statusCode: 400, response: 'no\n\uFFFD'.repeat(256) },
    ],
    [{}, (response) => response.end(`x${'😀'.repeat(300)}`), { response: `x${'😀'.repeat(255)}` }],
  ];

  for (const [fields, respond, expected] of cases) {
    const { hook, attempts, send } = await endpoint(fields);
    hook.respond = respond;
    await send('x');

    expect(await attempts(1)).toMatchObject([{ ...expected, durationMs: expect.any(Number) }]);
  }
});

test('a name that does not resolve is an error to retry, not a crash', async () => {
  const client = new WebhookClient(() => undefined, '', 1000);
  onTestFinished(() => client.close());

  // A label this long is refused by the resolver itself, so no query leaves the machine.
  const url = new URL(`http://${'a'.repeat(70)}.invalid`);

  expect(await client.call({ url, secrets: [], headers: {} }, 'id', Buffer.of())).toEqual({
    error: expect.stringContaining('getaddrinfo'),
  });
});

test('an ordered endpoint gets one call at a time, and none past a failure', async () => {
  const { hook, attempts, send, texts } = await endpoint({ ordered: true });
  hook.respond = (response) => response.writeHead(hook.calls.length === 2 ? 500 : 200).end();

  await send('a', 'b', 'c', 'd');
  await attempts(2);
  await send('e');
  await clock.pass(5 * SECOND);

  await attempts(6);
  expect([texts(), hook.atOnce.most]).toEqual([[...'abbcde'], 1]);
});

test('a rotated secret signs beside the new one for 24 hours', async () => {
  const { api, hook, path, attempts, send } = await endpoint();
  const old = new Webhook(hook.secret);
  ({ secret: hook.secret } = await api.post(`${path}/rotate-secret`));

  await clock.pass(DAY - 1);
  await send('during').then(() => attempts(1));
  await clock.pass(1);
  await send('after').then(() => attempts(2));

  expect(old.verify(hook.calls[0].raw, hook.calls[0].headers)).toMatchObject({ type: 'document.received' });
  expect(() => old.verify(hook.calls[1].raw, hook.calls[1].headers)).toThrow('No matching signature');
});

test('custom headers are sent, and neither shown nor allowed to override ours', async () => {
  const { api, hook, path, attempts, send } = await endpoint({ headers: { Authorization: 'Basic abc' } });
  await send('x').then(() => attempts(1));

  expect(hook.calls[0].headers.authorization).toBe('Basic abc');
  expect(JSON.stringify(await api.get(path))).toMatch(/"headerNames":\["authorization"\](?!.*Basic)/);

  for (const headers of [{ 'Webhook-Id': 'x' }, { Host: 'x' }, { 'a b': 'x' }, { a: 'x\r\ny: z' }, { a: 'ñ' }]) {
    expectProblem(await api.attempt('PATCH', path, { headers }), 422, 'invalid_request', 'headers');
  }
});

test('recovering does not wait for the next retry', async () => {
  const { api, hook, send, attempts } = await endpoint();
  hook.respond = (response) => response.writeHead(503, { 'retry-after': '3600' }).end();
  await send('x').then(() => attempts(1));
  hook.respond = (response) => response.writeHead(204).end();

  expect(await api.post(`/v1/webhooks/${hook.id}/recover`, LONG_AGO)).toMatchObject({ queued: 1 });
  await attempts(2);
  expect((await api.get('/v1/overview')).failingWebhooks.count).toBe(0);
});

test('content types filter, a new endpoint is backfilled, and an event is replayed or tested', async () => {
  const { api, hook, sender, receiver, attempts, texts } = await endpoint({
    contentTypes: ['Application/XML', 'image/*'],
  });
  const types = ['application/xml; charset=utf-8', 'application/pdf', 'IMAGE/png'];
  for (const type of types) await sender.send(receiver, type, { headers: { 'content-type': type } });
  await attempts(2);
  expect(texts().sort()).toEqual([types[2], types[0]]);

  const late = await webhook(api, { contentTypes: ['application/pdf'], events: ['document.received'] });
  const path = `/v1/webhooks/${late.id}`;
  expect(await api.post(`${path}/recover`, LONG_AGO)).toMatchObject({ queued: 0 });
  expect(await api.post(`${path}/backfill`, { since: '2999-01-01T00:00:00Z' })).toMatchObject({ queued: 0 });
  expect(await api.post(`${path}/backfill`, LONG_AGO)).toMatchObject({ queued: 1 });
  await expect.poll(() => late.calls).toMatchObject([{ data: { contentType: 'application/pdf' } }]);

  await api.post(`${path}/replay`, { eventId: late.calls[0].id });
  await expect.poll(() => late.calls[1]).toMatchObject({ id: late.calls[0].id, raw: late.calls[0].raw });

  const { eventId } = await api.post(`${path}/test`);
  await expect.poll(() => late.calls[2]).toMatchObject({ id: eventId, type: 'webhook.test' });
  expect(hook.calls).toHaveLength(2);
});

test('deleting an endpoint cancels its queue', async () => {
  const { api, hook, path, attempts, send } = await endpoint();
  hook.status = 500;
  await send('x').then(() => attempts(1));

  await api.delete(path);

  expect(await site.sql(`select from webhook_calls where lane_id = '${hook.id}'`)).toEqual([]);
});

test('a pending peer raises one event, however often it calls', async () => {
  const [company, stranger] = [await site.company(), await site.company({ name: 'Stranger' })];
  const hook = await webhook(company.api);
  await stranger.trust(company);
  const document = await stranger.send(company, 'x');
  await expect
    .poll(async () => (await stranger.api.all(`/v1/documents/${document.id}/attempts`)).length)
    .toBeGreaterThan(1);

  const [{ id }] = await company.api.all('/v1/pending-peers');
  const data = {
    id,
    companyId: company.id,
    deviceId: stranger.deviceId,
    declaredName: 'Stranger',
    remoteAddress: null,
  };
  expect(await company.api.all('/v1/events')).toMatchObject([{ type: 'peer.pending', data }]);
  await expect.poll(() => hook.calls).toMatchObject([{ type: 'peer.pending', data }]);
});

test('a peer that documents have waited an hour for raises one event', async () => {
  const [company, idle, gone] = [await site.company(), await site.company(), await site.company()];
  await gone.api.delete(`/v1/companies/${gone.id}`);
  await Promise.all([company.trust(gone, { name: 'Gone' }), idle.trust(gone)]);
  const document = await company.send(gone, 'x');
  await expect.poll(() => company.api.all(`/v1/documents/${document.id}/attempts`)).not.toEqual([]);

  // The database stamped the start of the wait, by a clock that the other tests have left behind.
  const lane = `tenant_id = (select tenant_id from companies where id = '${company.id}')`;
  await site.sql(
    `update lanes set waiting_since = '${new Date(clock.now).toISOString()}', unreachable_raised = false where ${lane}`,
  );
  const raised = async ({ api }) => (await raiseUnreachablePeers(queue), api.all('/v1/events'));
  const before = (await company.api.all('/v1/events')).length;

  await clock.pass(HOUR - SECOND);
  expect(await raised(company)).toHaveLength(before);

  await clock.pass(2 * SECOND);
  const data = { deviceId: gone.deviceId, name: 'Gone', queuedDocuments: 1, lastError: { code: 'no_address' } };
  expect((await raised(company)).slice(before)).toMatchObject([{ type: 'peer.unreachable', data }]);
  expect([(await raised(company)).length, await raised(idle)]).toEqual([before + 1, []]);
});

test('a long poll returns when an event comes, or empty when its time is up', async () => {
  const { sender, receiver } = await pair(site, site);
  const feed = (query) => receiver.api.get(`/v1/events?cursor=${nextCursor}&${query}`);
  await becomes(sender, await sender.send(receiver, 'before'), 'delivered');
  await expect.poll(async () => (await receiver.api.all('/v1/events')).at(-1)?.type).toBe('document.received');
  const { nextCursor } = await receiver.api.get('/v1/events');

  const waiting = [feed('wait=60'), feed(`wait=60&companyId=${receiver.id}`)];
  expect(await feed('wait=1')).toEqual({ data: [], nextCursor });
  const { id } = await sender.send(receiver, 'awaited');

  for (const { data } of await Promise.all(waiting)) expect(data).toMatchObject([{ data: { senderDocumentId: id } }]);
});
