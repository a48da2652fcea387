import { describe, expect, test } from 'vitest';
import { deferred } from '../../../src/base/deferred.js';
import { CHANNELS } from '../../../src/workers/channels/registry.js';
import {
  becomes,
  emptyDeployment,
  expectProblem,
  gateway,
  pair,
  sharedGateway,
  webhook,
} from '../../support/fixtures.js';
import { facturae } from '../../support/invoices.js';
import { ACKNOWLEDGED, ScriptedChannel } from './scripted-channel.js';

const channel = new ScriptedChannel();
const site = await sharedGateway({}, { channels: { ...CHANNELS, scripted: channel.start } });

const newPeer = async (company) => channel.addPeer(site, company ?? (await site.company()));
const refusal = (outcome) => ({ outcome, error: { code: 'peer_error', message: 'The partner says no.' } });
const awaiting = (waitMs) => ({ outcome: 'awaiting_proof', waitMs });
const answerLate = (peer, { id }, answer) => channel.context.outbox.recordLateAnswer(peer.id, id, answer);
const eventsOf = async ({ company }) => (await company.api.all('/v1/events')).map(({ type }) => type);

const HOUR_MS = 3_600_000;

/** A document that has been sent, and whose proof is not due within the test. */
async function sentAndUnproved(peer, text = 'unproved') {
  peer.answer = (got) => (got === text ? awaiting(HOUR_MS) : ACKNOWLEDGED);
  const document = await peer.send(text);
  await expect
    .poll(() => site.sql(`select from outbox where document_id = '${document.id}' and proof_due_at is not null`))
    .toHaveLength(1);

  return document;
}

describe('sending over a channel that has no sessions', () => {
  test('documents go in order, large ones too, beside zcatp2p, and the lane is then given up', async () => {
    const { sender, receiver } = await pair(site, site);
    const peer = await newPeer(sender);
    const hook = await webhook(sender.api, { events: ['document.delivered'] });
    const texts = ['one', 'two'.repeat(200_000), facturae()];

    for (const text of texts) await peer.send(text);
    await sender.send(receiver, 'over zcatp2p');

    await expect.poll(() => hook.calls).toHaveLength(4);
    expect(peer.texts).toEqual(texts);
    expect(await receiver.receivedTexts()).toEqual(['over zcatp2p']);
    expect(hook.calls.map(({ data }) => data).filter(({ peerId }) => peerId === peer.id)).toMatchObject(
      Array(3).fill({ status: 'delivered', peerDeviceId: '', peerName: 'Scripted SA' }),
    );
    await expect.poll(() => site.sql(`select owner from lanes where id = '${peer.id}'`)).toEqual([{ owner: null }]);
  });

  test('after a temporary refusal the same id is sent again, and nothing overtakes it', async () => {
    const peer = await newPeer();
    await peer.company.api.patch(peer.path, { paused: true });
    const [first, second] = [await peer.send('first'), await peer.send('second')];
    peer.answer = () => refusal('refused_for_now');
    await peer.company.api.patch(peer.path, { paused: false });

    await becomes(peer.company, second, { status: 'queued', lastError: { message: 'The partner says no.' } });
    peer.answer = () => ACKNOWLEDGED;
    await becomes(peer.company, second, 'delivered');

    expect(peer.got.length).toBeGreaterThanOrEqual(3);
    expect(peer.got.map(({ id }) => id)).toEqual([...Array(peer.got.length - 1).fill(first.id), second.id]);
  });

  test("a permanent refusal fails one document in the partner's words, and a retry goes to the same peer", async () => {
    const peer = await newPeer();
    const other = await newPeer(peer.company);
    peer.answer = (text) => (text === 'bad' ? refusal('refused_for_good') : ACKNOWLEDGED);
    const [bad, good] = [await peer.send('bad'), await peer.send('good')];

    await becomes(peer.company, bad, { status: 'failed', lastError: { message: 'The partner says no.' } });
    await becomes(peer.company, good, 'delivered');

    peer.answer = () => ACKNOWLEDGED;
    await peer.company.api.post(`/v1/documents/${bad.id}/retry`);
    await becomes(peer.company, bad, 'delivered');
    expect([peer.texts, other.texts]).toEqual([['bad', 'good', 'bad'], []]);
  });

  test("a channel's own error backs the lane off, and its text stays out of the tenant's sight", async () => {
    const peer = await newPeer();
    peer.answer = () => {
      throw new Error('a secret');
    };

    const { lastError } = await becomes(peer.company, await peer.send('x'), { lastError: { code: 'internal_error' } });
    expect(lastError.message).not.toContain('a secret');

    peer.answer = () => ACKNOWLEDGED;
    await expect.poll(() => eventsOf(peer)).toEqual(['document.delivered']);
  });

  test('a run that ends while a send is under way waits until its answer has been recorded', async () => {
    const ownChannel = new ScriptedChannel();
    const [answer, answeredInTime] = [deferred(), deferred()];

    const runLane = async (run) => {
      const send = () => (run.end(), answer.promise);
      const delivery = ownChannel.context.outbox.deliverOver({ send, closing: new AbortController().signal }, run);
      await delivery.sendUntil('closed');

      setImmediate(() => answer.resolve(ACKNOWLEDGED));
      await delivery.recorded();
      answeredInTime.resolve(delivery.answered);
    };

    const scripted = async (context) => ({ ...(await ownChannel.start(context)), runLane });
    const own = await gateway({}, { channels: { scripted } });
    await (await ownChannel.addPeer(own, await own.company())).send('x');

    expect(await answeredInTime.promise).toBe(1);
    expect(await own.sql('select status from documents')).toEqual([{ status: 'delivered' }]);
  });

  test('a lane whose channel throws is run again, though it has no documents', async () => {
    let runs = 0;
    const ownChannel = new ScriptedChannel();
    const runLane = () => Promise.reject(new Error(`Run ${++runs} failed`));
    const scripted = async (context) => ({ ...(await ownChannel.start(context)), runLane });
    const own = await gateway({}, { channels: { scripted } });
    await ownChannel.addPeer(own, await own.company());

    await own.sql('update lanes set reconnect_at = now()');

    await expect.poll(() => runs).toBeGreaterThan(1);
  });

  test('two peers without Device IDs are two partners', async () => {
    const peer = await newPeer();
    const other = await newPeer(peer.company);
    const once = { headers: { 'idempotency-key': 'once' } };
    const document = await peer.send('x', once);
    const attempt = (options) => peer.company.api.attemptSend('x', { to: other.id, ...options });

    expect((await peer.send('x', once)).id).toBe(document.id);
    expectProblem(await attempt(once), 422, 'idempotency_conflict', 'another recipient');
    expectProblem(await attempt({ replyTo: document.id }), 422, 'invalid_reply');
    expect(await peer.company.api.send('y', { replyTo: document.id })).toMatchObject({ peerId: peer.id });
  });

  test('its peer is shown, and tested by its own channel', async () => {
    const { company, path } = await newPeer();

    expect(await company.api.get(path)).toMatchObject({ deviceId: '', connected: false, bytesSent: 0 });
    expect(await company.api.post(`${path}/test`)).toMatchObject({ ok: true, steps: [{ step: 'Ask the script' }] });
  });
});

describe('a proof that comes later', () => {
  test('holds up no other document, rules out cancelling, and delivers once however often it comes', async () => {
    const peer = await newPeer();
    const document = await sentAndUnproved(peer);
    await becomes(peer.company, await peer.send('next'), 'delivered');

    expect(await peer.company.api.document(document.id)).toMatchObject({ status: 'queued' });
    expectProblem(
      await peer.company.api.attempt('POST', `/v1/documents/${document.id}/cancel`),
      409,
      'not_cancellable',
    );

    for (let count = 0; count < 2; count++) expect(await answerLate(peer, document, ACKNOWLEDGED)).toBe(true);

    expect(await peer.company.api.document(document.id)).toMatchObject({ status: 'delivered' });
    expect(await eventsOf(peer)).toEqual(['document.delivered', 'document.delivered']);
    expect(peer.texts).toEqual(['unproved', 'next']);
  });

  test('when it is overdue, the document is sent again under its id', async () => {
    const peer = await newPeer();
    peer.answer = () => (peer.got.length === 1 ? awaiting(1) : ACKNOWLEDGED);

    const document = await becomes(peer.company, await peer.send('x'), 'delivered');

    expect(peer.got.map(({ id }) => id)).toEqual([document.id, document.id]);
    expect(await site.sql(`select from outbox where lane_id = '${peer.id}'`)).toEqual([]);
  });

  test('still counts after the document has expired', async () => {
    const peer = await newPeer();
    const document = await sentAndUnproved(peer);
    await site.sql(`update outbox set expires_at = now() where document_id = '${document.id}'`);
    await becomes(peer.company, document, { status: 'failed', lastError: { code: 'outcome_unknown' } });

    expect(await answerLate(peer, document, ACKNOWLEDGED)).toBe(true);
    expect(await eventsOf(peer)).toEqual(['document.failed', 'document.delivered']);
  });

  test('may be a refusal', async () => {
    const peer = await newPeer();
    const document = await sentAndUnproved(peer);

    expect(await answerLate(peer, document, refusal('refused_for_good'))).toBe(true);
    expect(await peer.company.api.document(document.id)).toMatchObject({ lastError: { code: 'peer_error' } });
    expect(await eventsOf(peer)).toEqual(['document.failed']);
  });

  test('counts neither from another peer nor for a document that was never sent', async () => {
    const peer = await newPeer();
    const sent = await sentAndUnproved(peer);
    await peer.company.api.patch(peer.path, { paused: true });
    const unsent = await peer.send('unsent');

    expect(await answerLate(await newPeer(peer.company), sent, ACKNOWLEDGED)).toBe(false);
    expect(await answerLate(peer, unsent, ACKNOWLEDGED)).toBe(false);
    expect(await eventsOf(peer)).toEqual([]);
  });
});

describe('receiving', () => {
  test('a document is stored once for its key, read and published, and other bytes under that key are refused', async () => {
    const peer = await newPeer();
    const hook = await webhook(peer.company.api);

    const first = await channel.receive(peer, facturae(), { key: 'one' });
    expect(await channel.receive(peer, facturae(), { key: 'one' })).toMatchObject({ ...first, outcome: 'resent' });
    await expect(channel.receive(peer, 'other', { key: 'one' })).rejects.toMatchObject({ reason: 'key_conflict' });

    expect(await peer.company.receivedTexts()).toEqual([facturae()]);
    await expect
      .poll(() => hook.calls)
      .toMatchObject([{ data: { peerId: peer.id, peerDeviceId: '', invoices: [{ number: '2026-114' }] } }]);
  });

  test("a key counts within its namespace and company, which may be one peer's or the whole channel's", async () => {
    const peer = await newPeer();
    const [sibling, stranger] = [await newPeer(peer.company), await newPeer()];
    const outcomes = [];

    for (const namespace of [undefined, 'scripted']) {
      for (const from of [peer, sibling, stranger])
        outcomes.push((await channel.receive(from, 'x', { namespace })).outcome);
    }

    expect(outcomes).toEqual(['stored', 'stored', 'stored', 'stored', 'resent', 'stored']);
  });

  test("with no key, the same bytes are marked as a repeat of that peer's own, and a reply finds only its own", async () => {
    const peer = await newPeer();
    const sibling = await newPeer(peer.company);
    const { id: replyTo } = await peer.send('question');

    for (const from of [peer, sibling, peer]) await channel.receive(from, 'same', { key: null, replyTo });

    const received = await peer.company.received();
    expect(received).toMatchObject([
      { duplicateOf: null, replyTo },
      { duplicateOf: null, replyTo: null },
      { duplicateOf: received[0].id, replyTo },
    ]);
  });

  test("under keys that a whole channel shares, a reply still finds only its own peer's document", async () => {
    const peer = await newPeer();
    const sibling = await newPeer(peer.company);
    await channel.receive(peer, 'first', { namespace: 'scripted' });

    for (const from of [sibling, peer])
      await channel.receive(from, from.id, { namespace: 'scripted', replyTo: 'first' });

    const [first, ...replies] = await peer.company.received();
    expect(replies).toMatchObject([{ replyTo: null }, { replyTo: first.id }]);
  });

  test('nothing is stored once the settings of the peer have changed', async () => {
    const peer = await newPeer();
    await peer.company.api.patch(peer.path, { paused: true });

    await expect(channel.receive(peer, 'x')).rejects.toMatchObject({ reason: 'peer_changed', permanent: false });
    expect(await peer.company.received()).toEqual([]);
  });
});

test('a channel that cannot start closes those before it, and the gateway leaves its ports free', async () => {
  const broken = () => Promise.reject(new Error('No mail server'));
  const own = await emptyDeployment({}, { channels: { ...CHANNELS, broken } });
  const gateway = await own.prepare();

  await expect(gateway.start()).rejects.toThrow('No mail server');
  await expect(gateway.start()).rejects.toThrow('No mail server');
});
