import { expect, test } from 'vitest';
import { mergeTallies } from '../../src/queue/documents/tallies.js';
import { clockedGateway } from '../support/clocked-gateway.js';
import { becomes, carry, expectProblem, pair, webhook } from '../support/fixtures.js';
import { freePort } from '../support/free-port.js';
import { keyOf } from '../support/users.js';

const { site, queue } = await clockedGateway();

/** Fails what is sent, by deleting its peer, which is then added again. */
async function failAll(sender, receiver, peer, bodies) {
  await sender.api.patch(peer, { paused: true });
  const documents = [];
  for (const body of bodies) documents.push(await sender.send(receiver, body));
  await sender.api.delete(peer);

  return { documents, peer: await sender.trust(receiver, { paused: true }) };
}

test('the counters agree with the documents through every change of status, merged or not', async () => {
  const { sender, receiver, sendersPeer } = await pair(site, site, 'dynamic');
  const { api } = sender;
  const sibling = await site.company({}, api);
  await sibling.trust(receiver, { paused: true });
  await sibling.send(receiver, 'waits');

  const check = async () => {
    for (const merges of [false, true]) {
      if (merges) await Promise.all([mergeTallies(queue.store), mergeTallies(queue.store)]);

      for (const query of ['', `companyId=${sender.id}`, `companyId=${sibling.id}`]) {
        const documents = await api.all(`/v1/documents?${query}`);
        const count = (value) =>
          documents.filter(({ status, direction }) => [status, direction].includes(value)).length;

        expect((await api.get(`/v1/overview?${query}`)).documents).toEqual({
          queued: count('queued'),
          failed: count('failed'),
          delivered: count('delivered'),
          received: count('received'),
          filed: 0,
          sent: count('outbound'),
        });
      }
    }
  };

  await carry(sender, receiver, 'out');
  await carry(receiver, sender, 'in');
  const { documents, peer } = await failAll(sender, receiver, sendersPeer, ['a', 'b', 'c']);
  await check();

  await api.post(`/v1/documents/${documents[0].id}/cancel`);
  await api.post(`/v1/documents/${documents[1].id}/retry`);
  await api.post(`/v1/documents/${(await sender.send(receiver, 'd')).id}/cancel`);
  await check();

  await site.sql(`update documents set created_at = now() - interval '2 hours' where id = '${documents[1].id}'`);
  await api.patch(peer, { paused: false });
  await becomes(sender, documents[1], 'delivered');
  await check();

  const hours = (await api.get(`/v1/activity?days=1&companyId=${sender.id}`)).data;
  const sum = (pick) => hours.reduce((total, hour) => total + pick(hour), 0);
  expect(['sent', 'received', 'delivered', 'failed'].map((name) => sum((hour) => hour[name]))).toEqual([5, 1, 2, 3]);
  expect(['hour', 'day'].map((name) => sum(({ deliveredWithin }) => deliveredWithin[name]))).toEqual([1, 2]);
  expect(hours.at(-1).hour).toMatch(/:00:00.000Z$/);
});

test('the overview names what needs attention, within reach, and the timeline says why a document waits', async () => {
  const { sender, receiver } = await pair(site, site, 'dynamic');
  const { api } = sender;
  const [stranger, sibling] = [await site.company(), await site.company({}, api)];
  const absent = await site.company();
  await absent.api.delete(`/v1/companies/${absent.id}`);

  const peer = await sender.trust(absent, { name: 'Absent', addresses: [`tcp://127.0.0.1:${await freePort()}`] });
  const [waiting] = [await sender.send(absent, 'a'), await sender.send(absent, 'b')];
  await stranger.trust(sender);
  await stranger.send(sender, 'knock');
  const hook = await webhook(api, { events: ['document.received'] });
  hook.respond = (response) => response.writeHead(500).end();
  const { received } = await carry(receiver, sender, 'in');

  await expect
    .poll(() => api.get('/v1/overview'))
    .toMatchObject({
      unreachablePeers: {
        count: 1,
        data: [{ id: peer.split('/').at(-1), name: 'Absent', queuedDocuments: 2, lastError: { code: 'unreachable' } }],
      },
      failingWebhooks: { count: 1, data: [{ id: hook.id, disabledReason: null, failingSince: expect.any(String) }] },
      pendingPeers: 1,
    });
  expect(await (await keyOf(api, { companyId: sibling.id })).get('/v1/overview')).toMatchObject({
    unreachablePeers: { count: 0 },
    failingWebhooks: { count: 0 },
    pendingPeers: 0,
  });

  await expect
    .poll(() => api.get(`/v1/documents/${waiting.id}/timeline`))
    .toMatchObject({
      entries: [
        { type: 'queued' },
        { type: 'retrying', error: { code: 'unreachable' }, repeats: { count: expect.any(Number) } },
      ],
      nextAttemptAt: expect.any(String),
    });

  const timeline = `/v1/documents/${received.id}/timeline`;
  await expect
    .poll(async () => (await api.get(timeline)).entries)
    .toMatchObject([
      { type: 'received' },
      {
        type: 'webhook_call',
        webhookCall: { url: hook.url, eventType: 'document.received', outcome: 'retrying', statusCode: 500 },
      },
    ]);
  expect((await (await keyOf(api, { companyId: sender.id })).get(timeline)).entries).toHaveLength(1);

  expect(await site.operator.get('/v1/deployment')).toMatchObject({
    backlog: { webhookCalls: 1, oldestQueuedAt: expect.any(String) },
    workers: [{ sessions: expect.any(Number) }],
  });
});

test('a bulk retry takes those named, or all that can go, in their first order', async () => {
  const { sender, receiver, sendersPeer } = await pair(site, site, 'dynamic');
  const { api } = sender;
  const gone = await site.company();
  await api.delete((await failAll(sender, gone, await sender.trust(gone), ['nowhere'])).peer);
  const { documents, peer } = await failAll(sender, receiver, sendersPeer, ['1', '2', '3', '4']);
  const retry = (body) => api.attempt('POST', '/v1/documents/retry', body);

  expectProblem(await retry({ documentIds: [documents[0].id, 'doc_0'] }), 404, 'not_found');
  expect((await retry({ documentIds: [] })).json.retried).toBe(0);
  expect((await retry({ peerDeviceId: gone.deviceId })).json.retried).toBe(0);
  expect((await retry({ documentIds: [3, 1, 1].map((index) => documents[index].id) })).json.retried).toBe(2);
  expect((await retry({ companyId: sender.id })).json).toEqual({ retried: 2, more: false });

  await api.patch(peer, { paused: false });
  await expect.poll(() => receiver.receivedTexts()).toEqual(['2', '4', '1', '3']);
  expect(await api.all('/v1/documents?status=failed')).toHaveLength(1);
});

test('the feed can be followed from now on', async () => {
  const { sender, receiver } = await pair(site, site, 'dynamic');
  await carry(sender, receiver, 'before');
  const { data, nextCursor } = await sender.api.get('/v1/events?cursor=latest');
  const { sent } = await carry(sender, receiver, 'after');

  expect(data).toEqual([]);
  expect((await sender.api.get(`/v1/events?cursor=${nextCursor}`)).data).toMatchObject([{ data: { id: sent.id } }]);
});
