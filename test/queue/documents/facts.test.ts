import { expect, test } from 'vitest';
import { becomes, carry, connected, expectProblem, pair, sharedGateway } from '../../support/fixtures.js';
import { facturae } from '../../support/invoices.js';
import { newEmail, ownerOf } from '../../support/users.js';
import { Api } from '../../support/api.js';

const site = await sharedGateway();
const idsOf = async ({ api }, filter) => (await api.all(`/v1/documents?${filter}`)).map(({ id }) => id);
const tenantPath = async ({ api }) => `/v1/tenants/${(await api.get('/v1/tenant')).id}`;

test('a document names the key or user that sent it, and its peer, also after they are gone', async () => {
  const { sender, receiver, sendersPeer } = await pair(site, site);
  await sender.api.patch(sendersPeer, { name: 'Bruno SA' });
  const email = newEmail();
  const user = await ownerOf(site, sender.api, email);
  const key = await sender.api.post('/v1/api-keys', { name: 'ERP' });
  const to = receiver.deviceId;

  const [byKey, byUser] = [await new Api(user.url, key.apiKey).send('1', { to }), await user.send('2', { to })];
  expect([byKey.sentBy, byUser.sentBy]).toMatchObject([
    { type: 'api_key', id: key.id, name: 'ERP' },
    { type: 'user', name: email },
  ]);
  for (const { id, sentBy } of [byKey, byUser]) expect(await idsOf(sender, `sentBy=${sentBy.id}`)).toEqual([id]);

  await becomes(sender, byUser, { status: 'delivered', sentBy: byUser.sentBy });
  await sender.api.delete(`/v1/api-keys/${key.id}`);
  await sender.api.delete(sendersPeer);
  await (await ownerOf(site, sender.api, newEmail())).delete(`/v1/users/${byUser.sentBy.id}`);

  expect(await sender.api.all('/v1/documents')).toMatchObject(
    [byUser, byKey].map(({ sentBy }) => ({ sentBy, peerName: 'Bruno SA' })),
  );
  expect(await receiver.received()).toMatchObject([{ sentBy: null }, { sentBy: null }]);
});

test('a dismissed failure stays failed, is left out of "retry all", and counts again once it is retried', async () => {
  const { sender, receiver, sendersPeer } = await pair(site, site);
  const { api } = sender;
  await api.patch(sendersPeer, { paused: true });
  const [first, second] = [await sender.send(receiver, '1'), await sender.send(receiver, '2')];
  const dismissal = `/v1/documents/${first.id}/dismissal`;
  const expire = async () => {
    await site.sql(`update outbox set expires_at = now() where lane_id = '${first.peerId}'`);
    for (const document of [first, second]) await becomes(sender, document, 'failed');
  };

  expectProblem(await api.attempt('PUT', dismissal), 409, 'not_failed');
  await expire();

  expect(await api.put(dismissal)).toMatchObject({ status: 'failed', dismissedAt: expect.any(String) });
  expect(await api.get('/v1/overview')).toMatchObject({ documents: { failed: 2 }, dismissed: 1 });
  expect([await idsOf(sender, 'dismissed=true'), await idsOf(sender, 'dismissed=false')]).toEqual([
    [first.id],
    [second.id],
  ]);
  expect(await api.post('/v1/documents/retry', {})).toMatchObject({ retried: 1 });

  expect(await api.delete(dismissal)).toMatchObject({ dismissedAt: null });
  await api.put(dismissal);
  await api.post(`/v1/documents/${first.id}/retry`);
  await expire();
  expect(await api.get('/v1/overview')).toMatchObject({ documents: { failed: 2 }, dismissed: 0 });
});

test('status messages can be left out of lists and counts, and their invoice says how far they have got', async () => {
  const { sender, receiver, receiversPeer } = await pair(site, site);
  const { sent, received } = await carry(sender, receiver, facturae());

  await receiver.api.patch(receiversPeer, { paused: true });
  const { invoices } = await receiver.api.post(`/v1/documents/${received.id}/invoice-status`, { status: 'accepted' });
  expect(invoices).toMatchObject([{ status: 'accepted', statusMessage: { status: 'queued' } }]);
  expect(await receiver.api.get('/v1/overview')).toMatchObject({ statusMessages: { queued: 1, sent: 1 } });

  await receiver.api.patch(receiversPeer, { paused: false });
  await becomes(receiver, received, { invoices: [{ statusMessage: { status: 'delivered' } }] });
  await becomes(sender, sent, { invoices: [{ status: 'accepted', statusMessage: { status: 'received' } }] });

  expect(await idsOf(sender, 'statusMessages=false')).toEqual([sent.id]);
  expect(await idsOf(receiver, 'statusMessages=true')).toEqual([invoices[0].statusMessage.id]);

  const volume = async ({ api }, query) =>
    (await api.get(`/v1/activity?${query}`)).data.reduce((sum, hour) => sum + hour.sent + hour.received, 0);
  const expectCounts = async () => {
    expect([await sender.api.get('/v1/overview'), await receiver.api.get('/v1/overview')]).toMatchObject([
      { documents: { sent: 1, delivered: 1, received: 1 }, statusMessages: { sent: 0, delivered: 0, received: 1 } },
      {
        documents: { sent: 1, delivered: 1, received: 1 },
        statusMessages: { sent: 1, delivered: 1, received: 0, queued: 0 },
      },
    ]);
    for (const side of [sender, receiver])
      expect([await volume(side, ''), await volume(side, 'statusMessages=false')]).toEqual([2, 1]);
  };

  await expectCounts();
  await expect.poll(() => site.sql('select from tally_changes')).toEqual([]);
  await expectCounts();
});

test('retention says beforehand what it would erase, and each document when', async () => {
  const { sender, receiver } = await pair(site, site);
  const { api } = sender;
  const [old, held, young] = [
    await carry(sender, receiver, 'old'),
    await carry(sender, receiver, 'held'),
    await carry(sender, receiver, 'young'),
  ].map(({ sent }) => sent);
  await api.put(`/v1/documents/${held.id}/legal-hold`);
  await site.sql(`
    update documents set created_at = now() - interval '40 days', delivered_at = now() - interval '40 days'
    where id in ('${old.id}', '${held.id}')`);
  const erasesAt = async ({ id }) => (await api.get(`/v1/documents/${id}/timeline`)).contentErasesAt;

  expect(await api.get('/v1/tenant/retention-preview?days=30')).toMatchObject({ documents: 1, bytes: 3, held: 1 });
  expect(await api.get('/v1/tenant/retention-preview?days=50')).toMatchObject({ documents: 0, held: 0 });
  expect([await idsOf(sender, 'legalHold=true'), await erasesAt(young)]).toEqual([[held.id], null]);

  await api.patch('/v1/tenant', { retentionDays: 50 });
  expect(Date.parse(await erasesAt(young)) - Date.parse(young.deliveredAt)).toBe(50 * 86_400_000);
  expect(await erasesAt(held)).toBeNull();
});

test('the overview shows a quota that refuses documents, also one that is not quite used up', async () => {
  const { sender, receiver, receiversPeer } = await pair(site, site);
  const limit = async (limits) => site.operator.patch(await tenantPath(receiver), limits);
  const reached = async () => (await receiver.api.get('/v1/overview')).quotasReached;

  await limit({ maxStorageBytes: 100 });
  for (const paused of [true, false]) await receiver.api.patch(receiversPeer, { paused });
  await carry(sender, receiver, 'x'.repeat(60));
  expect(await reached()).toEqual({ storage: false, backlog: false });

  await becomes(sender, await sender.send(receiver, 'x'.repeat(50)), { lastError: { code: 'peer_unavailable' } });
  expect(await reached()).toEqual({ storage: true, backlog: false });

  await receiver.api.patch(receiversPeer, { paused: true });
  await limit({ maxStorageBytes: 1000, maxBacklog: 1 });
  await receiver.send(sender, 'x');
  expect(await reached()).toEqual({ storage: false, backlog: true });
});

test('a peer is removed although documents for it keep coming, and each of those fails or is refused', async () => {
  const { sender, receiver, sendersPeer } = await pair(site, site);
  await connected(sender, sendersPeer);

  const keepSending = async () => {
    while ((await sender.api.attemptSend('x', { to: receiver.deviceId })).status === 202);
  };
  const senders = Array.from({ length: 8 }, keepSending);
  await expect.poll(async () => (await receiver.received()).length).toBeGreaterThan(8);

  await sender.api.delete(sendersPeer);
  await Promise.all(senders);

  expect(await idsOf(sender, 'status=queued')).toEqual([]);
  expect(await site.sql(`select from lanes where id = '${sendersPeer.split('/').at(-1)}'`)).toEqual([]);
});

test('removing a peer fails what its preview counts, and a timeline names the peer that the partner is now', async () => {
  const { sender, receiver, sendersPeer } = await pair(site, site);
  const { api } = sender;
  const { sent } = await carry(sender, receiver, 'resent');
  const { received } = await carry(receiver, sender, facturae());
  const currentPeer = async () => (await api.get(`/v1/documents/${sent.id}/timeline`)).currentPeer;

  await api.patch(sendersPeer, { paused: true });
  await api.post(`${sendersPeer}/resend`, { since: sent.createdAt });
  await api.post(`/v1/documents/${received.id}/invoice-status`, { status: 'accepted' });
  for (const body of ['a letter', facturae()]) await sender.send(receiver, body);
  expect(await api.get(`${sendersPeer}/removal-preview`)).toEqual({
    documents: 2,
    statusMessages: 1,
    resends: 1,
    introducedPeers: 0,
    willBeIgnored: false,
  });
  expect(await api.get(`${sendersPeer}/channel-change-preview`)).toEqual({
    moving: 2,
    mayHaveArrived: 1,
    statusMessages: 1,
  });

  await api.delete(sendersPeer);
  expect(await idsOf(sender, 'status=failed')).toHaveLength(3);
  expect(await currentPeer()).toBeNull();

  const again = await sender.trust(receiver, { taxId: 'A00000026' });
  expect(await currentPeer()).toEqual({ id: again.split('/').at(-1), channel: 'zcatp2p', taxId: 'A00000026' });
});
