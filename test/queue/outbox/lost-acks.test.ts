import { createHash, randomBytes } from 'node:crypto';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { generateIdentity, P2pNode } from '../../../src/p2p/index.js';
import { becomes, connected, expectProblem, pair, proxyTo, sharedGateway, webhook } from '../../support/fixtures.js';

const [here, there] = await Promise.all([sharedGateway(), sharedGateway({ VALIJA_MAX_DOCUMENT_BYTES: '1000000' })]);
const outcomesOf = async ({ api }, { id }) =>
  (await api.all(`/v1/documents/${id}/attempts`)).map(({ outcome }) => outcome);

/** Ends a queued document's time to live now. A retry gives it its usual time again. */
const expire = ({ id }) => here.sql(`update outbox set expires_at = now() where document_id = '${id}'`);

async function proxiedPair() {
  const proxy = await proxyTo(there.main.peerPort);
  const parties = await pair(here, there, proxy.address);
  await connected(parties.sender, parties.sendersPeer);

  return { proxy, ...parties };
}

/** A Valija peer made with the library, which can send whatever ids it likes. */
async function librarySender(receiver) {
  const node = await P2pNode.start({ identity: await generateIdentity() });
  onTestFinished(() => node.close());
  node.addPeer(receiver.deviceId, { addresses: [there.main.address] });

  const send = async (id, data, filename) => {
    const document = { id, filename, sha256: createHash('sha256').update(data).digest('hex') };

    return (await node.connect(receiver.deviceId)).sendAndWait({
      contentType: 'x/y',
      data: Buffer.from(data),
      document,
    });
  };

  return { node, send, peerPath: await receiver.trust(node) };
}

test.each([10, 900_000])(
  'a document of %d bytes whose ack is lost is stored once, with the same receipt facts',
  async (size) => {
    const { proxy, sender, receiver } = await proxiedPair();

    proxy.drop('down');
    const document = await sender.send(receiver, randomBytes(size));
    await expect.poll(() => receiver.received()).toHaveLength(1);
    expectProblem(
      await sender.api.attempt('POST', `/v1/documents/${document.id}/cancel`),
      409,
      'not_cancellable',
      'may have reached',
    );
    proxy.cut();

    await becomes(sender, document, 'delivered');
    const { storedAt } = await sender.api.get(`/v1/documents/${document.id}/receipt`);
    expect(await receiver.received()).toMatchObject([{ createdAt: storedAt }]);
    expect(await receiver.api.all('/v1/events')).toHaveLength(1);
    expect(await outcomesOf(sender, document)).toEqual(['retrying', 'delivered']);
  },
);

test('a document that expires unacknowledged has an unknown outcome, until a late receipt delivers it', async () => {
  const { proxy, sender, receiver } = await proxiedPair();

  proxy.hold('down');
  const document = await sender.send(receiver, 'x');
  await expect.poll(() => receiver.received()).toHaveLength(1);
  await expire(document);
  await becomes(sender, document, { status: 'failed', lastError: { code: 'outcome_unknown' } });
  expectProblem(await sender.api.attempt('POST', `/v1/documents/${document.id}/cancel`), 409, 'not_cancellable');
  proxy.release();

  await becomes(sender, document, { status: 'delivered', lastError: null });
  expect(await sender.api.all('/v1/events')).toMatchObject([
    { type: 'document.failed', data: { status: 'failed', deliveredAt: null, lastError: { code: 'outcome_unknown' } } },
    { type: 'document.delivered', data: { status: 'delivered' } },
  ]);
});

test('retrying a document of unknown outcome does not double it, and it still cannot be cancelled', async () => {
  const { proxy, sender, receiver, sendersPeer } = await proxiedPair();

  proxy.drop('down');
  const document = await sender.send(receiver, 'once');
  await expect.poll(() => receiver.received()).toHaveLength(1);
  await expire(document);
  await becomes(sender, document, 'failed');
  await sender.api.patch(sendersPeer, { paused: true });
  await sender.api.post(`/v1/documents/${document.id}/retry`);
  expectProblem(await sender.api.attempt('POST', `/v1/documents/${document.id}/cancel`), 409, 'not_cancellable');
  await sender.api.patch(sendersPeer, { paused: false });

  await becomes(sender, document, 'delivered');
  expect(await receiver.receivedTexts()).toEqual(['once']);
});

test('an expired document raises its event, stays downloadable, and is retried at the back of its lane', async () => {
  const { proxy, sender, receiver, sendersPeer } = await proxiedPair();
  const hook = await webhook(sender.api, { events: ['document.failed'] });
  proxy.refusing = true;
  proxy.cut();
  await connected(sender, sendersPeer, false);

  const [expiring, patient] = [
    await sender.send(receiver, 'first', { ttlSeconds: 3 }),
    await sender.send(receiver, 'second'),
  ];
  expect(Date.parse(patient.expiresAt) - Date.parse(patient.createdAt)).toBe(14 * 24 * 3600 * 1000);

  await expect.poll(() => hook.calls).toMatchObject([{ data: { id: expiring.id, lastError: { code: 'expired' } } }]);
  expect(String(await sender.api.content(expiring.id))).toBe('first');

  await here.sql(`update documents set ttl_seconds = 3600 where id = '${expiring.id}'`);
  proxy.refusing = false;
  expect(await sender.api.post(`/v1/documents/${expiring.id}/retry`)).toMatchObject({
    id: expiring.id,
    status: 'queued',
  });

  await becomes(sender, expiring, 'delivered');
  expect(await receiver.receivedTexts()).toEqual(['second', 'first']);
  expect((await outcomesOf(sender, expiring)).join(' ')).toMatch(/^(retrying )*failed requeued (retrying )?delivered$/);
  expectProblem(await sender.api.attempt('POST', `/v1/documents/${expiring.id}/retry`), 409, 'not_retryable');
});

test('a document that the peer refuses for good fails at once, and does not block its lane', async () => {
  const { sender, receiver } = await pair(here, there);

  const [, refused, last] = [
    await sender.send(receiver, 'a'),
    await sender.send(receiver, randomBytes(5_000_000)),
    await sender.send(receiver, 'b'),
  ];

  await becomes(sender, refused, {
    status: 'failed',
    lastError: { code: 'too_large', message: expect.stringContaining('1000000') },
  });
  await becomes(sender, last, 'delivered');
  expect(await receiver.receivedTexts()).toEqual(['a', 'b']);
  expect(await outcomesOf(sender, refused)).toEqual(['failed']);
});

test('a cancel that races with delivery succeeds exactly when the document never arrives', async () => {
  const { sender, receiver, sendersPeer } = await pair(here, there);
  await sender.api.patch(sendersPeer, { paused: true });
  const documents = await Promise.all(Array.from({ length: 120 }, (_, index) => sender.send(receiver, `${index}`)));
  const cancel = ({ id }) => sender.api.attempt('POST', `/v1/documents/${id}/cancel`);
  const answers = [await cancel(documents[0])];

  const resumed = sender.api.patch(sendersPeer, { paused: false });
  for (const document of documents.slice(1, -1)) answers.push(await cancel(document));
  await resumed;
  await expect.poll(() => sender.api.all('/v1/documents?status=queued')).toEqual([]);
  answers.push(await cancel(documents.at(-1)));

  const arrived = new Set((await receiver.received()).map(({ senderDocumentId }) => senderDocumentId));
  expect(answers.map(({ status }) => status)).toEqual(documents.map(({ id }) => (arrived.has(id) ? 409 : 200)));
  expect([answers[0].status, answers.at(-1).status]).toEqual([200, 409]);
  expect((await cancel(documents[0])).status).toBe(200);
  expectProblem(await sender.api.attempt('POST', `/v1/documents/${documents[0].id}/retry`), 409, 'not_retryable');
});

test('deleting a peer fails what waited for it, which can be retried once it is back', async () => {
  const { sender, receiver, sendersPeer } = await pair(here, there);
  await sender.api.patch(sendersPeer, { paused: true });
  const document = await sender.send(receiver, 'x');

  await sender.api.delete(sendersPeer);
  await becomes(sender, document, { status: 'failed', lastError: { code: 'peer_removed' } });
  expectProblem(await sender.api.attempt('POST', `/v1/documents/${document.id}/retry`), 422, 'unknown_recipient');

  await sender.trust(receiver, { addresses: [there.main.address] });
  await sender.api.post(`/v1/documents/${document.id}/retry`);
  await becomes(sender, document, 'delivered');
});

test("the duplicate key outlives the peer's row, the body and the document, and is each sender's own", async () => {
  const receiver = await there.company();
  const [one, other] = [await librarySender(receiver), await librarySender(receiver)];
  const first = await one.send('F-1', 'invoice', 'a\0b.xml');
  await expect.poll(() => receiver.api.all('/v1/events')).toMatchObject([{ data: { filename: 'a\uFFFDb.xml' } }]);

  await receiver.api.delete(one.peerPath);
  await expect.poll(() => one.node.sessions).toEqual([]);
  await receiver.trust(one.node);
  await there.sql(
    `delete from body_chunks where document_id in (select id from documents where company_id = '${receiver.id}')`,
  );
  await there.sql(`delete from documents where company_id = '${receiver.id}'`);

  expect((await one.send('F-1', 'invoice')).receipt.storedAt).toEqual(first.receipt.storedAt);
  await expect(one.send('F-1', 'other bytes')).rejects.toMatchObject({ reason: 'id_conflict', permanent: true });
  await other.send('F-1', "another sender's");
  expect(await receiver.receivedTexts()).toEqual(["another sender's"]);
});

test('after a temporary refusal nothing later from that session is stored, and other sessions are unharmed', async () => {
  const [{ sender, receiver, sendersPeer }, bystanders] = [await pair(here, there), await pair(here, there)];
  await there.sql(`alter table documents add constraint poison check (filename <> 'poison') not valid`);
  await sender.api.patch(sendersPeer, { paused: true });

  // Large and small in turn, so that they cannot all share the commit that fails.
  const bodies = ['before'.repeat(50_000), 'poisoned', 'after'.repeat(60_000), 'last'];
  const documents = [];
  for (const body of bodies)
    documents.push(await sender.send(receiver, body, { filename: body === 'poisoned' ? 'poison' : 'fine' }));
  await sender.api.patch(sendersPeer, { paused: false });

  await becomes(sender, documents[3], { status: 'queued', lastError: { code: 'peer_unavailable' } });
  await becomes(bystanders.sender, await bystanders.sender.send(bystanders.receiver, 'x'), 'delivered');
  expect(await receiver.receivedTexts()).toEqual(bodies.slice(0, 1));

  await there.sql('alter table documents drop constraint poison');
  await becomes(sender, documents[3], 'delivered');
  expect(await receiver.receivedTexts()).toEqual(bodies);
  await expect.poll(() => there.sql('select * from uploads')).toEqual([]);
});

test('a document is acknowledged only after its commit', async () => {
  const receiver = await there.company();
  await there.sql(`
    create function refuse() returns trigger language plpgsql as $$ begin raise exception 'no commit'; end $$;
    create constraint trigger at_commit after insert on documents initially deferred
      for each row when (new.company_id = '${receiver.id}') execute function refuse()`);
  const node = await librarySender(receiver);

  await expect(node.send('F-1', 'x')).rejects.toMatchObject({ reason: 'unavailable' });

  expect(await receiver.received()).toEqual([]);
});

test.each([
  ['sending is paused', 'update deployment set sending_paused = true'],
  ['its lease is lost', "update lanes set epoch = epoch + 1, retry_at = now() + interval '1 hour' where id = 'LANE'"],
])('an idle session is not given a document once %s, even before it has been told', async (_, change) => {
  const { sender, receiver, sendersPeer } = await pair(here, there);
  await becomes(sender, await sender.send(receiver, 'first'), 'delivered');
  const laneId = sendersPeer.split('/').at(-1);
  const marked = () => here.sql(`select sent_through from lanes where id = '${laneId}'`);
  const before = await marked();

  onTestFinished(() => here.sql('update deployment set sending_paused = false'));
  await here.sql(change.replace('LANE', laneId));
  await sender.send(receiver, 'second');

  expect(await marked()).toEqual(before);
});

test('a POST does not wait for whoever has locked its idle lane, and its document does not overtake', async () => {
  const { sender, receiver, sendersPeer } = await pair(here, there);
  await becomes(sender, await sender.send(receiver, 'first'), 'delivered');
  const holder = new pg.Client(here.databaseUrl);
  await holder.connect();
  onTestFinished(() => holder.end());

  await holder.query(`begin; select from lanes where id = '${sendersPeer.split('/').at(-1)}' for update`);
  await sender.send(receiver, 'second');
  await holder.query('commit');
  await becomes(sender, await sender.send(receiver, 'third'), 'delivered');

  expect(await receiver.receivedTexts()).toEqual(['first', 'second', 'third']);
});
