import { expect, test } from 'vitest';
import { findEnvelope, saveEnvelope } from '../../src/queue/documents/envelopes.js';
import { failBounced } from '../../src/queue/outbox/bounce.js';
import { CHANNELS } from '../../src/workers/channels/registry.js';
import { becomes, expectProblem, sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { ScriptedChannel } from '../workers/channels/scripted-channel.js';

const mail = new ScriptedChannel();
const site = await sharedGateway({}, { channels: { zcatp2p: CHANNELS.zcatp2p, email: mail.start } });

const EMAIL = 'bruno@example.com';
const TAKEN = { outcome: 'delivered', proof: { kind: 'mail_server', answer: Buffer.from('250 Ok') } };
const LATER = { outcome: 'refused_for_now', error: { code: 'mail_deferred', message: '451 Later' } };

async function mailPeer(given?, fields = {}) {
  const company = given ?? (await site.company());
  const body = { channel: 'email', email: ' Bruno@Example.com', taxId: 'A00000026', paused: true, ...fields };
  const { id } = await company.api.post(`/v1/companies/${company.id}/peers`, body);
  const peer = mail.adopt(id, (await company.api.get('/v1/tenant')).id, company);

  peer.answer = () => TAKEN;
  await company.api.patch(peer.path, { paused: false });

  return { company, peer };
}

test('a mail peer is found by its address and by the buyer, and its documents say what was proved', async () => {
  const { company } = await mailPeer();

  for (const to of [EMAIL, undefined]) {
    const queued = await company.api.send(facturae(), { to });

    expect(queued).toMatchObject({ channel: 'email', peerAddress: EMAIL, peerDeviceId: '', proof: null });
    await becomes(company, queued, { status: 'delivered', proof: 'mail_server' });
  }
});

test("a peer needs its channel's address and no other's, and only tax ids tell two with one address apart", async () => {
  const { company, peer } = await mailPeer();
  const add = (body) => company.api.attempt('POST', `/v1/companies/${company.id}/peers`, body);

  expect((await add({})).json).toMatchObject({ status: 422, field: 'deviceId', rule: 'required' });
  expect((await add({ channel: 'email' })).json).toMatchObject({ field: 'email', rule: 'required' });
  expect((await add({ channel: 'email', email: 'a@b.c\r\nBcc: d@e.f' })).json).toMatchObject({ field: 'email' });
  expect((await company.api.attempt('PATCH', peer.path, { email: null })).json).toMatchObject({ rule: 'required' });
  expectProblem(await add({ channel: 'email', email: EMAIL, taxId: 'ES A00000026' }), 409, 'peer_exists');

  await mailPeer(company, { taxId: 'B00000018' });
  expectProblem(await company.api.attemptSend('x', { to: EMAIL }), 422, 'ambiguous_recipient');
});

test('a bounce undoes a delivery once, and the document can be retried at a corrected address', async () => {
  const { company, peer } = await mailPeer();
  const { queue } = site.main;
  const document = await becomes(company, await peer.send('x'), 'delivered');
  const ref = { tenantId: peer.tenantId, documentId: document.id };
  await saveEnvelope(queue.store, ref, { facts: { secret: 's' }, answer: null });

  await Promise.all([1, 2].map(() => failBounced(queue, ref, 'No such user.')));

  expect(await company.api.document(document.id)).toMatchObject({
    status: 'failed',
    proof: null,
    deliveredAt: null,
    lastError: { code: 'bounced' },
  });
  expect(await findEnvelope(queue.store, ref)).toBeUndefined();
  expect((await company.api.get('/v1/overview')).documents).toMatchObject({ delivered: 0, failed: 1 });
  expect((await company.api.all('/v1/events')).map(({ type, data }) => [type, data.status])).toEqual([
    ['document.delivered', 'delivered'],
    ['document.failed', 'failed'],
  ]);

  await company.api.patch(peer.path, { email: 'right@example.com' });
  await company.api.post(`/v1/documents/${document.id}/retry`);
  await becomes(company, document, { status: 'delivered', peerAddress: 'right@example.com' });

  const { entries } = await company.api.get(`/v1/documents/${document.id}/timeline`);
  expect(entries.map(({ type }) => type)).toEqual(['queued', 'delivered', 'failed', 'requeued', 'delivered']);
});

test("a bounce that overtakes its mail's proof stands", async () => {
  const { company, peer } = await mailPeer();
  peer.answer = async (text) => {
    if (text === 'first')
      await failBounced(site.main.queue, { tenantId: peer.tenantId, documentId: peer.got[0].id }, 'No.');

    return TAKEN;
  };

  const first = await peer.send('first');
  await becomes(company, await peer.send('second'), 'delivered');

  expect(await company.api.document(first.id)).toMatchObject({ status: 'failed', lastError: { code: 'bounced' } });
});

test('a mail peer that is deleted and added again can still be retried', async () => {
  const { company, peer } = await mailPeer();
  await company.api.patch(peer.path, { paused: true });
  const document = await peer.send('x');
  await company.api.delete(peer.path);

  const again = await mailPeer(company);
  await company.api.post('/v1/documents/retry', { peerId: again.peer.id });

  await becomes(company, document, { status: 'delivered', peerId: again.peer.id });
});

test('a peer that installs Valija keeps its history, and gets nothing that it may have had by mail', async () => {
  const { company, peer } = await mailPeer();
  const partner = await site.company();
  await partner.trust(company);
  const mailed = await becomes(company, await peer.send('mailed'), 'delivered');

  peer.answer = () => LATER;
  const doubtful = await becomes(company, await peer.send('doubtful'), { lastError: { code: 'mail_deferred' } });
  await company.api.patch(peer.path, { paused: true });
  const unsent = await peer.send('unsent');

  const changed = await company.api.patch(peer.path, { channel: 'zcatp2p', deviceId: partner.deviceId, paused: false });

  expect(changed).toMatchObject({ id: peer.id, channel: 'zcatp2p', deviceId: partner.deviceId, email: EMAIL });
  await becomes(company, unsent, { status: 'delivered', channel: 'zcatp2p', proof: 'receipt', peerAddress: null });
  expect((await company.api.attempt('GET', `/v1/documents/${unsent.id}/receipt`)).status).toBe(200);
  expect(await company.api.document(doubtful.id)).toMatchObject({
    channel: 'email',
    lastError: { code: 'outcome_unknown' },
  });
  expect(await company.api.document(mailed.id)).toEqual(mailed);
  expect(await partner.receivedTexts()).toEqual(['unsent']);
  expect(await company.api.all(`/v1/documents?peerId=${peer.id}`)).toHaveLength(3);

  expect(await company.api.patch(peer.path, { channel: 'email' })).toMatchObject({ deviceId: '', paused: false });
});
