import { expect, test } from 'vitest';
import { becomes, connected, expectProblem, pair, proxyTo, sharedGateway } from '../../support/fixtures.js';

const [here, there] = await Promise.all([sharedGateway(), sharedGateway()]);
const eventsOf = async ({ api }) => (await api.all('/v1/events')).map(({ type }) => type);

/** A delivered document that has been queued again, for a partner that is now down. */
async function resentInVain() {
  const proxy = await proxyTo(there.main.peerPort);
  const { sender, receiver, sendersPeer } = await pair(here, there, proxy.address);
  const delivered = await becomes(sender, await sender.send(receiver, 'x'), 'delivered');
  expect(delivered.resend).toBeNull();

  proxy.refusing = true;
  proxy.cut();
  await connected(sender, sendersPeer, false);
  await sender.api.post(`${sendersPeer}/resend`, { since: delivered.createdAt });
  await becomes(sender, delivered, { status: 'queued', resend: { status: 'queued', error: null } });

  return { proxy, sender, receiver, sendersPeer, delivered };
}

test('a resend that expires leaves its document delivered, and can be retried', async () => {
  const { proxy, sender, receiver, delivered } = await resentInVain();
  const { id, deliveredAt } = delivered;
  expectProblem(await sender.api.attempt('POST', `/v1/documents/${id}/cancel`), 409, 'not_cancellable');

  await here.sql(`update outbox set expires_at = now() where document_id = '${id}'`);
  const failed = {
    status: 'delivered',
    deliveredAt,
    lastError: null,
    resend: { status: 'failed', error: { code: 'expired' } },
  };
  await becomes(sender, delivered, failed);

  expect(await sender.api.all('/v1/events')).toMatchObject([{}, { type: 'document.resend_failed', data: failed }]);
  expect(await sender.api.get(`/v1/documents/${id}/receipt`)).toMatchObject({ sha256: delivered.sha256 });
  expect(await sender.api.all('/v1/documents?status=failed')).toEqual([]);
  expect(await sender.api.get('/v1/overview')).toMatchObject({ documents: { queued: 0, failed: 0 } });

  proxy.refusing = false;
  await sender.api.post(`/v1/documents/${id}/retry`);
  await becomes(sender, delivered, { status: 'delivered', deliveredAt, resend: { status: 'delivered', error: null } });

  expect(await eventsOf(sender)).toEqual(['document.delivered', 'document.resend_failed', 'document.delivered']);
  expect(await sender.api.get('/v1/overview')).toMatchObject({ documents: { queued: 0, failed: 0 } });
  expect(await receiver.receivedTexts()).toEqual(['x']);
});

test('a resend whose peer is removed leaves its document delivered', async () => {
  const { sender, sendersPeer, delivered } = await resentInVain();

  await sender.api.delete(sendersPeer);

  await becomes(sender, delivered, {
    status: 'delivered',
    resend: { status: 'failed', error: { code: 'peer_removed' } },
  });
  expect(await eventsOf(sender)).toEqual(['document.delivered', 'document.resend_failed']);
});

test.for([10, 900_000])(
  'a full tenant acknowledges the resend of %d bytes that it has, and nothing new',
  async (size) => {
    const { sender, receiver, sendersPeer, receiversPeer } = await pair(here, there);
    const delivered = await becomes(sender, await sender.send(receiver, 'x'.repeat(size)), 'delivered');
    await there.operator.patch(`/v1/tenants/${(await receiver.api.get('/v1/tenant')).id}`, { maxStorageBytes: 5 });

    // A new session reads the quota.
    for (const paused of [true, false]) await receiver.api.patch(receiversPeer, { paused });
    await sender.api.post(`${sendersPeer}/resend`, { since: delivered.createdAt });
    const next = await sender.send(receiver, 'new');

    await becomes(sender, delivered, { status: 'delivered', resend: { status: 'delivered' } });
    await becomes(sender, next, { status: 'queued', lastError: { code: 'peer_unavailable' } });
    expect(await receiver.received()).toHaveLength(1);
  },
);
