import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { verifyReceipt } from '../../../../../src/p2p/index.js';
import {
  becomes,
  carry,
  expectProblem,
  gateway,
  pair,
  proxyTo,
  sharedGateway,
  webhook,
} from '../../../../support/fixtures.js';
import { facturae } from '../../../../support/invoices.js';
import {
  backUpSite,
  companyAt,
  copyDatabaseOf,
  eventsOfType,
  ledgerBecomes,
  startOn,
} from '../../../../support/restoring.js';

const steady = await sharedGateway();
const PAID = { status: 'paid', paidOn: '2026-04-01' };
const keyed = (key) => ({ headers: { 'idempotency-key': key } });
const setStatus = ({ api }, { id }, verdict) => api.post(`/v1/documents/${id}/invoice-status`, verdict);
const resumeSending = (site) => site.operator.patch('/v1/deployment', { sendingPaused: false });

async function bothAgree({ sender, receiver, sendersPeer, receiversPeer }, sent, received = 0) {
  const agrees = { state: 'agrees', needsAttention: false };

  // The side that was not restored still shows its earlier result at first, so it is looked at again afterwards.
  await ledgerBecomes(sender, sendersPeer, { ...agrees, sent, received });
  await ledgerBecomes(receiver, receiversPeer, { ...agrees, sent: received, received: sent });
  await ledgerBecomes(sender, sendersPeer, { ...agrees, sent, received });
}

test('a restored receiver gets its invoices back under their first ids and times, announced with their statuses', async () => {
  const site = await gateway();
  const both = await pair(steady, site);
  const { sender, receiver } = both;
  const kept = await carry(sender, receiver, facturae({ number: 'kept' }));
  const hook = await webhook(receiver.api);
  const restore = await backUpSite(site);

  const paid = await carry(sender, receiver, facturae({ number: 'paid' }), { filename: 'pagada ñ.xml' });
  const large = await carry(sender, receiver, randomBytes(600_000));
  const receipt = await receiver.api.get(`/v1/documents/${paid.received.id}/receipt`);
  await setStatus(receiver, kept.received, { status: 'accepted' });
  await setStatus(receiver, paid.received, PAID);
  await becomes(sender, paid.sent, { invoices: [PAID] });
  await expect.poll(() => hook.ofType('document.received').length).toBe(2);

  await restore();
  await bothAgree(both, 3, 2);

  const same = ({ id, createdAt, sha256, filename }) => ({ id, createdAt, sha256, filename });
  await expect
    .poll(
      () => hook.ofType('document.received').find(({ data }) => data.recovered && data.id === paid.received.id)?.data,
    )
    .toMatchObject({ invoices: [PAID] });
  expect(await receiver.received()).toMatchObject([
    { ...same(kept.received), recovered: false, invoices: [{ status: 'accepted' }] },
    { ...same(paid.received), recovered: true, reviewedAt: null, invoices: [PAID] },
    { ...same(large.received), recovered: true },
  ]);
  expect(await receiver.api.get(`/v1/documents/${paid.received.id}/receipt`)).toEqual(receipt);
  expect(await sender.api.get(`/v1/documents/${paid.sent.id}/receipt`)).toEqual(receipt);
  expect(await sender.api.document(paid.sent.id)).toMatchObject({
    status: 'delivered',
    deliveredAt: paid.sent.deliveredAt,
  });
  await expect
    .poll(() => receiver.api.all('/v1/documents?direction=outbound'))
    .toMatchObject([
      { status: 'delivered', recovered: true, replyTo: paid.received.id },
      { status: 'delivered', recovered: true, replyTo: kept.received.id },
    ]);

  for (const company of [sender, receiver]) {
    expect((await eventsOfType(company, 'peer.reconciled')).map(({ documents }) => documents)).toEqual([2, 2]);
    expect(await eventsOfType(company, 'peer.diverged')).toEqual([]);
  }

  const unreviewed = () => receiver.api.all('/v1/documents?direction=inbound&unreviewed=true');
  expect(await receiver.api.put(`/v1/documents/${paid.received.id}/review`)).toMatchObject({
    reviewedAt: expect.any(String),
  });
  expect(await unreviewed()).toMatchObject([{ id: large.received.id }]);
  expectProblem(await receiver.api.attempt('PUT', `/v1/documents/${kept.received.id}/review`), 409, 'not_recovered');
});

test('a payment that comes back is not hidden by a status that a user has set since the restore', async () => {
  const site = await gateway();
  const proxy = await proxyTo(site.main.peerPort);
  const { sender, receiver } = await pair(steady, site, proxy.address);
  const { sent, received } = await carry(sender, receiver, facturae());
  const restore = await backUpSite(site);
  await setStatus(receiver, received, PAID);
  await becomes(sender, sent, { invoices: [PAID] });

  proxy.refusing = true;
  await restore();
  expect(await setStatus(receiver, received, { status: 'accepted' })).toMatchObject({ recovered: false });
  proxy.refusing = false;

  await becomes(receiver, received, { recovered: true, reviewedAt: null, invoices: [{ status: 'accepted' }] });
});

test('a restored sender ends with one delivered copy of each, whether a POST is repeated before or after they meet', async () => {
  const site = await gateway();
  const proxy = await proxyTo(steady.main.peerPort);
  const both = await pair(site, steady, proxy.address);
  const { sender, receiver } = both;
  await bothAgree(both, 0);
  const restore = await backUpSite(site);

  const bodies = {
    early: facturae({ number: '1' }),
    late: facturae({ number: '2' }),
    large: randomBytes(700_000),
    other: 'first',
  };
  const first = {};
  for (const [key, body] of Object.entries(bodies))
    first[key] = await carry(sender, receiver, body, { ...keyed(key), filename: `${key}.xml` });
  await setStatus(receiver, first.early.received, PAID);
  await becomes(sender, first.early.sent, { invoices: [PAID] });

  proxy.refusing = true;
  const restored = await restore();
  await setStatus(receiver, first.late.received, { status: 'accepted' });
  const early = await sender.send(receiver, bodies.early, keyed('early'));
  const conflicting = await sender.send(receiver, 'second', keyed('other'));
  expect(early.id).not.toBe(first.early.sent.id);

  proxy.refusing = false;
  await resumeSending(restored);
  await bothAgree(both, 4, 2);

  await becomes(sender, early, { status: 'delivered', firstId: first.early.sent.id, invoices: [PAID] });
  expect(await sender.api.document(first.early.sent.id)).toMatchObject({ id: early.id });
  await becomes(sender, conflicting, { status: 'failed', lastError: { code: 'idempotency_conflict' } });
  await becomes(sender, first.late.sent, { invoices: [{ status: 'accepted' }] });

  for (const key of ['late', 'large', 'other']) {
    const { id, createdAt, filename } = first[key].sent;

    expect(await sender.send(receiver, bodies[key], keyed(key))).toMatchObject({
      id,
      createdAt,
      filename,
      status: 'delivered',
      recovered: true,
    });
    expect((await sender.api.content(id)).equals(Buffer.from(bodies[key]))).toBe(true);
  }

  for (const { sent, received } of Object.values(first)) {
    const receipt = await sender.api.get(`/v1/documents/${sent.id}/receipt`);
    const facts = {
      ...receipt,
      storedAt: new Date(receipt.storedAt),
      signature: Buffer.from(receipt.signature, 'base64'),
    };

    expect(receipt).toEqual(await receiver.api.get(`/v1/documents/${received.id}/receipt`));
    expect(verifyReceipt(facts, receipt.certificate)).toBe(true);
  }

  expect(await receiver.received()).toHaveLength(4);
  expect(await sender.api.all('/v1/documents?status=delivered')).toHaveLength(4);
  expect(await sender.api.get('/v1/overview')).toMatchObject({ documents: { queued: 0, failed: 1 } });
  await expect(sender.send(receiver, 'second', keyed('other'))).rejects.toThrow('Look at what it has');

  const { data: hours } = await sender.api.get('/v1/activity');
  expect(hours.reduce((sum, { deliveredWithin }) => sum + deliveredWithin.hour, 0)).toBe(4);
});

test('erased content is no difference, what cannot come back is listed, and old documents wait for an approval', async () => {
  const site = await gateway();
  const both = await pair(steady, site);
  const { sender, receiver, sendersPeer, receiversPeer } = both;
  const erasedButHeld = await carry(sender, receiver, 'held');
  const restore = await backUpSite(site);
  const [erased, old] = [await carry(sender, receiver, 'erased'), await carry(sender, receiver, 'old')];

  await steady.sql(`
    update documents set body_erased_at = now() where id in ('${erased.sent.id}', '${erasedButHeld.sent.id}');
    update documents set delivered_at = now() - interval '91 days' where id = '${old.sent.id}'`);
  await restore();

  const listed = (missing) => [
    { senderDocumentId: erased.sent.id, missing, reason: 'content_erased' },
    { senderDocumentId: old.sent.id, missing, reason: 'needs_approval' },
  ];
  await ledgerBecomes(sender, sendersPeer, {
    state: 'differs',
    needsAttention: true,
    differences: listed('at_partner'),
  });
  await ledgerBecomes(receiver, receiversPeer, { state: 'differs', differences: listed('here') });
  expect(await eventsOfType(receiver, 'peer.diverged')).toMatchObject([
    { reason: 'differences', direction: 'inbound', documents: 2 },
  ]);

  await receiver.api.put(`${receiversPeer}/ledger/approval`);
  await ledgerBecomes(receiver, receiversPeer, { differing: 2 });
  expect(await receiver.receivedTexts()).toEqual(['held']);

  await sender.api.put(`${sendersPeer}/ledger/approval`);
  await ledgerBecomes(sender, sendersPeer, { state: 'differs', differences: [listed('at_partner')[0]] });
  expect(await receiver.receivedTexts()).toEqual(['held', 'old']);

  await sender.api.put(`${sendersPeer}/ledger/dismissal`);
  await sender.api.post(`${sendersPeer}/ledger/compare`);
  await ledgerBecomes(sender, sendersPeer, { state: 'differs', needsAttention: false });
  expect(await eventsOfType(sender, 'peer.diverged')).toHaveLength(1);
});

test('two copies of a receiver are noticed on both sides, and neither is healed until users decide', async () => {
  const site = await gateway();
  const proxy = await proxyTo(site.main.peerPort);
  const both = await pair(steady, site, proxy.address);
  const { sender, receiver, sendersPeer, receiversPeer } = both;
  await bothAgree(both, 0);

  const copy = await startOn(await copyDatabaseOf(site), site, 'own');
  const twin = companyAt(copy, receiver);
  const sendTo = async ({ main }, company, body) => {
    proxy.targetPorts = [main.peerPort];
    proxy.cut();
    await carry(sender, company, body);
  };

  await carry(sender, receiver, 'one');
  await sender.api.post(`${sendersPeer}/ledger/compare`);
  await bothAgree(both, 1);

  await sendTo(copy, twin, 'two');
  await ledgerBecomes(sender, sendersPeer, { state: 'stopped', alarms: [{ reason: 'partner_rolled_back' }] });
  await ledgerBecomes(twin, receiversPeer, {
    state: 'stopped',
    alarms: [{ reason: 'rolled_back', reportedBy: 'partner' }],
  });

  await sendTo(site, receiver, 'three');
  await ledgerBecomes(sender, sendersPeer, {
    alarms: [{ reason: 'partner_cloned' }],
    differences: [{ reason: 'stopped' }],
  });
  await ledgerBecomes(receiver, receiversPeer, {
    state: 'stopped',
    needsAttention: true,
    alarms: [{ reason: 'cloned' }],
  });
  expect((await eventsOfType(sender, 'peer.diverged')).map(({ reason }) => reason)).toEqual([
    'partner_rolled_back',
    'partner_cloned',
  ]);
  expect([await receiver.receivedTexts(), await twin.receivedTexts()]).toEqual([['one', 'three'], ['two']]);

  await copy.discard();
  await sender.api.post(`${sendersPeer}/ledger/resume`);
  await bothAgree(both, 3);
  expect(await receiver.receivedTexts()).toEqual(['one', 'three', 'two']);
});

test('a sender that was rolled back without a restore takes nothing back until its user decides', async () => {
  const site = await gateway();
  const both = await pair(site, steady);
  const { sender, receiver, sendersPeer, receiversPeer } = both;
  await bothAgree(both, 0);

  const earlier = await copyDatabaseOf(site);
  const { sent } = await carry(sender, receiver, 'lost');
  await site.discard();
  await startOn(earlier, site);

  await ledgerBecomes(sender, sendersPeer, { state: 'stopped', differences: [{ missing: 'here', reason: 'stopped' }] });
  await ledgerBecomes(receiver, receiversPeer, { state: 'stopped', alarms: [{ reason: 'partner_rolled_back' }] });
  expect(await sender.api.all('/v1/documents')).toEqual([]);

  await sender.api.post(`${sendersPeer}/ledger/resume`);
  await bothAgree(both, 1);
  expect(await sender.api.document(sent.id)).toMatchObject({ status: 'delivered', recovered: true });
});
