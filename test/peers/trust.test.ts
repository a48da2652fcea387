import { randomBytes } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { generateIdentity, openSession } from '../../src/p2p/index.js';
import { parseAddress } from '../../src/p2p/transport/address.js';
import { dialTcp } from '../../src/p2p/transport/tcp-dial.js';
import { becomes, connected, pair, proxyTo, sharedGateway } from '../support/fixtures.js';

const [here, there] = await Promise.all([sharedGateway(), sharedGateway()]);
const waitsFor = (code, words = '') => ({
  status: 'queued',
  lastError: { code, message: expect.stringContaining(words) },
});

describe.each([
  ['in another deployment', there, [there.main.address]],
  ['in the same deployment, with no address', here, ['dynamic']],
])('a receiver %s', (_, site, addresses) => {
  async function strangers() {
    const [sender, receiver] = [await here.company({ name: 'Ana SL' }), await site.company()];
    const sendersPeer = await sender.trust(receiver, { addresses });

    return { sender, receiver, sendersPeer };
  }

  test('stores nothing from an unknown Device ID until it is accepted', async () => {
    const { sender, receiver } = await strangers();
    const [kept, regretted] = [await sender.send(receiver, 'kept'), await sender.send(receiver, 'regretted')];

    await becomes(sender, kept, waitsFor('not_accepted', 'not been accepted yet'));
    const pending = await receiver.api.all('/v1/pending-peers');
    expect(pending).toMatchObject([{ companyId: receiver.id, deviceId: sender.deviceId, declaredName: 'Ana SL' }]);
    expect(await receiver.received()).toEqual([]);
    expect(await sender.api.post(`/v1/documents/${regretted.id}/cancel`)).toMatchObject({ status: 'cancelled' });

    expect(await receiver.api.post(`/v1/pending-peers/${pending[0].id}/accept`, { name: 'Ana' })).toMatchObject({
      name: 'Ana',
    });

    await becomes(sender, kept, 'delivered');
    expect(await receiver.receivedTexts()).toEqual(['kept']);
    expect(await receiver.api.all('/v1/pending-peers')).toEqual([]);
    expect(await sender.api.get(`/v1/documents/${kept.id}/receipt`)).toMatchObject({
      receiverDeviceId: receiver.deviceId,
    });
  });

  test('keeps an ignored Device ID out of the list when it calls again', async () => {
    const { sender, receiver } = await strangers();
    const document = await becomes(sender, await sender.send(receiver, 'spam'), waitsFor('not_accepted'));
    const [{ id }] = await receiver.api.all('/v1/pending-peers');

    const { lastSeenAt } = await receiver.api.post(`/v1/pending-peers/${id}/ignore`);
    await sender.api.post(`/v1/documents/${document.id}/retry`);

    await expect.poll(async () => (await receiver.api.get(`/v1/pending-peers/${id}`)).lastSeenAt).not.toBe(lastSeenAt);
    expect(await receiver.api.all('/v1/pending-peers')).toEqual([]);
    expect(await receiver.api.all('/v1/pending-peers?ignored=true')).toMatchObject([{ id }]);
  });

  test('stores nothing more once the peer is deleted, though a session was open', async () => {
    const { sender, receiver } = await strangers();
    const receiversPeer = await receiver.trust(sender);
    await becomes(sender, await sender.send(receiver, 'before'), 'delivered');

    await receiver.api.delete(receiversPeer);

    await becomes(sender, await sender.send(receiver, 'after'), waitsFor('not_accepted'));
    expect(await receiver.receivedTexts()).toEqual(['before']);
  });

  const sharedKey = randomBytes(32).toString('base64');

  test.each([
    ['paused at the sender', 'sender', { paused: true }, { paused: false }, 'paused'],
    ['paused at the receiver', 'receiver', { paused: true }, { paused: false }, 'paused_by_peer'],
    [
      'outside the networks that the sender allows',
      'sender',
      { allowedNetworks: ['192.0.2.0/24'] },
      { allowedNetworks: [] },
      'network_not_allowed',
    ],
    [
      'outside the networks that the receiver allows',
      'receiver',
      { allowedNetworks: ['192.0.2.0/24'] },
      { allowedNetworks: ['127.0.0.0/8'] },
      'network_not_allowed',
    ],
    ['given a shared key on one side only', 'receiver', { sharedKey }, { sharedKey: null }, 'shared_key_mismatch'],
  ])('gets nothing while %s', async (_, side, obstacle, remedy, code) => {
    const { sender, receiver, sendersPeer } = await strangers();
    const receiversPeer = await receiver.trust(sender);
    const change = (fields) =>
      side === 'sender' ? sender.api.patch(sendersPeer, fields) : receiver.api.patch(receiversPeer, fields);
    await becomes(sender, await sender.send(receiver, 'before'), 'delivered');

    await change(obstacle);
    const document = await becomes(sender, await sender.send(receiver, 'held'), waitsFor(code));
    expect(await receiver.receivedTexts()).toEqual(['before']);

    await change(remedy);
    await becomes(sender, document, 'delivered');
    expect(await receiver.receivedTexts()).toEqual(['before', 'held']);
  });

  test('gets a large document under a shared key', async () => {
    const { sender, receiver, sendersPeer } = await strangers();
    await receiver.trust(sender, { sharedKey });
    await sender.api.patch(sendersPeer, { sharedKey });
    const bytes = randomBytes(3_000_000);

    await becomes(sender, await sender.send(receiver, bytes), 'delivered');

    expect((await receiver.api.content((await receiver.received())[0].id)).equals(bytes)).toBe(true);
  });
});

test('the list of pending peers is bounded, and keeps the latest callers', async () => {
  const receiver = await there.company();
  const callers = [];

  for (let count = 0; count < 105; count++) {
    const identity = await generateIdentity();
    const link = await dialTcp(parseAddress(there.main.address), { identity, deviceId: receiver.deviceId });

    await expect(openSession(link, { deviceName: `a\0b\n${count}` })).rejects.toMatchObject({ reason: 'not_accepted' });
    callers.push(identity.deviceId);
  }

  const pending = await receiver.api.all('/v1/pending-peers');
  expect(pending.map(({ deviceId }) => deviceId)).toEqual(callers.slice(5));
  expect(pending[0]).toMatchObject({ declaredName: 'a\uFFFDb\uFFFD5', remoteAddress: '127.0.0.1' });
});

test.each([
  ['has no address', ['dynamic'], 'no_address'],
  ['is not hosted at its address', [there.main.address], 'handshake_failed'],
])('a document says that its peer %s', async (_, addresses, code) => {
  const [sender, nobody] = [await here.company(), await generateIdentity()];
  await sender.trust(nobody, { addresses });

  await becomes(sender, await sender.send(nobody, 'x'), waitsFor(code));
});

test('compression can be turned off for a peer', async () => {
  const proxy = await proxyTo(there.main.peerPort);
  const { sender, receiver, sendersPeer } = await pair(here, there, proxy.address);
  const compressible = 'factura '.repeat(25_000);

  await becomes(sender, await sender.send(receiver, compressible), 'delivered');
  expect(proxy.bytes.up).toBeLessThan(20_000);

  await sender.api.patch(sendersPeer, { compression: false });
  await connected(sender, sendersPeer);
  await becomes(sender, await sender.send(receiver, compressible), 'delivered');
  expect(proxy.bytes.up).toBeGreaterThan(200_000);
});
