// What a comparison costs between honest gateways, and how little a lying partner gets out of it.
import { hash, randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { newId } from '../../../../../src/base/ids.js';
import { generateIdentity, openSession, signBatch } from '../../../../../src/p2p/index.js';
import { readWholeBody } from '../../../../../src/p2p/session/requests.js';
import { parseListenAddress } from '../../../../../src/p2p/transport/address.js';
import { dialTcp } from '../../../../../src/p2p/transport/tcp-dial.js';
import { FEATURES } from '../../../../../src/p2p/wire/frame.js';
import { encodeOriginRecord } from '../../../../../src/p2p/wire/origin.js';
import { signReceipt } from '../../../../../src/p2p/wire/receipt.js';
import { Company } from '../../../../support/deployment.js';
import { becomes, carry, gateway, pair, sharedGateway } from '../../../../support/fixtures.js';
import { eventsOfType, ledgerBecomes } from '../../../../support/restoring.js';
import { ownerOf } from '../../../../support/users.js';

const site = await sharedGateway();
const SOMETHING = { count: 1, digest: '1'.repeat(16) };

/** A trusted peer that claims a new beginning at each meeting, and to hold only what is put into its `claims`. */
async function liarFor(company) {
  const identity = await generateIdentity();
  const peer = await company.trust(identity);
  const [claims, received] = [new Map(), []];

  const answers = {
    meet: () => ({ beginning: randomUUID(), token: '1.x', knows: true, sum: SOMETHING }),
    ranges: ({ prefix, length }) => ({
      ranges: [...claims.keys()]
        .filter((id) => id.startsWith(prefix))
        .map((id) => ({ prefix: id.slice(0, length), ...SOMETHING })),
    }),
    recall: ({ ids }) => ({ documents: ids.map((id) => claims.get(id)) }),
    offer: () => ({ reply: 'send' }),
    report: () => ({}),
  };

  const link = await dialTcp(parseListenAddress(site.main.address), { identity, deviceId: company.deviceId });
  const session = await openSession(link, {
    features: FEATURES,
    onMessage: async (message) => void received.push({ ...message, body: await readWholeBody(message, Infinity) }),
    onQuery: async (name, question) => Buffer.from(JSON.stringify(answers[name](JSON.parse(question)))),
  });
  onTestFinished(() => session.destroy());

  const ask = async (name, question) => JSON.parse(await session.ask(name, Buffer.from(JSON.stringify(question))));

  return { identity, deviceId: identity.deviceId, peer, claims, received, ask };
}

test('a partner can plant no document: not an invented one, nor one that was signed for another peer or id', async () => {
  const company = await site.company();
  const [liar, accomplice] = [await liarFor(company), await liarFor(company)];
  await becomes(company, await company.send(accomplice, 'genuine'), 'delivered');
  const [{ document: genuine, contentType }] = accomplice.received;

  const claim = (id, signedBy) => {
    const facts = {
      senderDeviceId: company.deviceId,
      receiverDeviceId: liar.deviceId,
      documentId: id,
      sha256: genuine.sha256,
      size: 7,
    };
    const [forged] = signBatch(
      [{ ...facts, contentType, sentAt: new Date(), sealedKey: Buffer.alloc(0) }],
      liar.identity,
    );
    const origins = {
      us: encodeOriginRecord({ ...genuine.origin, contentType }),
      itself: encodeOriginRecord({ ...forged, contentType }),
      noise: Buffer.of(1),
    };

    liar.claims.set(id, {
      ...{ id, sha256: genuine.sha256, size: 7, storedAt: 1, content: { start: btoa('genuine') } },
      receipt: signReceipt({ ...facts, storedAt: new Date(1) }, liar.identity).toString('base64'),
      origin: origins[signedBy]?.toString('base64') ?? null,
    });
  };
  claim(genuine.id, 'us');
  for (const signedBy of ['us', 'itself', 'noise', 'nobody']) claim(newId('doc'), signedBy);

  await company.api.post(`${liar.peer}/ledger/compare`);
  const refused = { reason: 'not_signed', missing: 'here', documentId: null, filename: null };
  await ledgerBecomes(company, liar.peer, { state: 'differs', sent: 0, differences: Array(5).fill(refused) });

  expect(await company.api.all('/v1/documents')).toMatchObject([{ id: genuine.id, peerDeviceId: accomplice.deviceId }]);
});

test("a partner learns nothing of another's documents, and can ask for no costly sum", async () => {
  const { sender, receiver } = await pair(site, site);
  const { sent, received } = await carry(sender, receiver, 'confidential');
  const { ask, peer } = await liarFor(receiver);

  const meeting = await ask('meet', { beginning: null, token: null, expected: null, alarm: null, isRequested: false });
  expect(meeting.sum).toEqual({ count: 0, digest: '0'.repeat(16) });
  for (const length of [9, 12, 64]) expect(await ask('ranges', { prefix: '', length })).toEqual({ ranges: [] });
  expect(await ask('recall', { ids: [sent.id, received.id] })).toEqual({ documents: [null, null] });
  expect(await ask('resume', { id: sent.id, sha256: sent.sha256, size: sent.size })).toEqual({ offset: 0 });

  const refusedQueries = [
    ['chunk', { id: sent.id, index: 0 }],
    ['ranges', { prefix: '', length: 30 }],
    ['recall', { ids: ["'"] }],
    ['constructor', {}],
  ];
  for (const [name, question] of refusedQueries) await expect(ask(name, question)).rejects.toThrow('did not answer');

  const differences = [{ documentId: sent.id, missingAt: 'sender', reason: 'not_signed' }];
  await ask('report', { alarm: null, round: { found: 1, healing: 0, differing: 1, differences } });
  expect(await receiver.api.get(`${peer}/ledger`)).toMatchObject({
    differences: [{ documentId: null, filename: null }],
  });
});

test('a partner that keeps claiming to have lost a document gets it three times more, and no more than its allowance', async () => {
  const company = await site.company();
  const liar = await liarFor(company);
  const differences = (count) => Array(count).fill({ reason: 'rate_limited', missing: 'at_partner' });

  await becomes(company, await company.send(liar, 'again'), 'delivered');
  await company.api.post(`${liar.peer}/ledger/compare`);
  await ledgerBecomes(company, liar.peer, { healing: 0, differences: differences(1) });
  expect(liar.received).toHaveLength(4);

  await site.sql(`update ledgers set given_documents = 100000 where company_id = '${company.id}'`);
  await becomes(company, await company.send(liar, 'once'), 'delivered');
  await company.api.post(`${liar.peer}/ledger/compare`);
  await ledgerBecomes(company, liar.peer, { healing: 0, differences: differences(2) });
  expect(liar.received).toHaveLength(5);
});

test('what stayed behind when a company moved counts as held, and then agreeing takes one round trip each way', async () => {
  const own = await gateway();
  const { sender, receiver, receiversPeer } = await pair(own, own);
  await carry(sender, receiver, 'sent before the move');
  await carry(receiver, sender, 'received before the move');

  const passphrase = 'a long passphrase';
  const file = await (await ownerOf(own, sender.api)).post(`/v1/companies/${sender.id}/export`, { passphrase });
  const owner = await ownerOf(own, await own.tenant());
  const { id } = await owner.post('/v1/companies/import', { file, passphrase });
  const moved = new Company(owner, id, sender.deviceId);
  const movedPeer = `/v1/companies/${id}/peers/${(await owner.all(`/v1/companies/${id}/peers`))[0].id}`;

  await carry(moved, receiver, 'sent after the move');
  const compare = async () => {
    const asked = new Date().toISOString();
    await moved.api.post(`${movedPeer}/ledger/compare`);
    const isNew = expect.toSatisfy((time) => time >= asked);

    await ledgerBecomes(moved, movedPeer, { state: 'agrees', sent: 1, received: 1, comparedAt: isNew });
    await ledgerBecomes(receiver, receiversPeer, { state: 'agrees', sent: 1, received: 2, comparedAt: isNew });
  };
  await compare();

  // A restart ends every comparison that is under way, and the counts begin again.
  await own.main.stop();
  await own.sql('update ledgers set sent = null, received = null');
  await own.main.start();
  await ledgerBecomes(moved, movedPeer, { state: 'agrees' });
  await ledgerBecomes(receiver, receiversPeer, { state: 'agrees' });

  expect(await own.main.metric('valija_ledger_queries_total')).toBe(
    await own.main.metric('valija_ledger_queries_total{query="meet"}'),
  );
  expect(await moved.api.all('/v1/documents')).toHaveLength(1);
  for (const company of [moved, receiver]) expect(await eventsOfType(company, 'peer.diverged')).toEqual([]);
});

test('a long session compares again by itself', async () => {
  const own = await gateway({}, { timings: { compareMs: 1, sweepMs: 200 } });
  const { sender, sendersPeer } = await pair(own, own);
  await ledgerBecomes(sender, sendersPeer, { state: 'agrees' });

  // A session begins with one meeting each way, and a new session takes a dial.
  const dials = () => own.main.metric('valija_dials_total');
  await expect
    .poll(async () => (await own.main.metric('valija_ledger_queries_total')) - 2 * (await dials()))
    .toBeGreaterThan(3);
});

test("an entry's digest is that of the test vectors", async () => {
  const page = readFileSync(new URL('../../../../../docs/protocol.md', import.meta.url), 'utf8');
  const [{ digest }] = await site.sql(`select to_hex(ledger_digest('doc_2', '${hash('sha256', 'adios')}')) as digest`);

  expect(page).toMatch(new RegExp(`^Digest of doc_2 +${digest}$`, 'm'));
});
