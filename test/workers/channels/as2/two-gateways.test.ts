import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { AWKWARD } from '../../../as2/partner.js';
import { as2Company, as2Pair, as2Partner, exchangeOf, httpServer, postTo } from '../../../support/as2.js';
import { createTestDatabase } from '../../../support/database.js';
import { becomes, emptyDeployment, gateway, proxyTo, sharedGateway } from '../../../support/fixtures.js';
import { freePort } from '../../../support/free-port.js';
import { facturae } from '../../../support/invoices.js';
import { SHORT_LEASES } from '../../../support/timings.js';
import { flawsOfEvidence } from './evidence.js';

const timings = { firstRetryMs: 50, firstConnectMs: 1, sweepMs: 250, expiryMs: 250 };
const [north, south] = await Promise.all([sharedGateway({}, { timings }), sharedGateway({}, { timings })]);
const [ana, bruno] = [await as2Company(north, 'Ana SL'), await as2Company(south, 'BRUNO')];
const [toBruno, toAna] = await as2Pair(ana, bruno);
const { as2: defaults } = await ana.api.get(toBruno.path);

const numbered = (count) => Array.from({ length: count }, (_, index) => `document ${index}`);
const allDelivered = ({ api }, count) =>
  expect
    .poll(async () => (await api.get('/v1/overview')).documents)
    .toMatchObject({ delivered: count, queued: 0, failed: 0 });

test.each([
  {},
  { compression: 'before-signing', mdn: 'async' },
  { compression: 'after-signing', digest: 'sha512', cipher: 'aes-128-cbc', signedAttributes: false },
  { digest: 'sha1', cipher: 'des-ede3-cbc', allowSha1: true, allow3Des: true, transferEncoding: 'base64' },
  { encrypt: false, allowUnencrypted: true },
  { sign: false, allowUnsigned: true, compression: 'before-signing' },
  { sign: false, encrypt: false, signedMdn: false, allowUnsigned: true, allowUnencrypted: true, mdn: 'async' },
])('with %o, bytes and names survive both ways, and both sides hold the evidence', async (options) => {
  const {
    id: _id,
    url: _url,
    certificate: _pem,
    certificates: _all,
    hasPassword: _has,
    lastRefusal: _no,
    ...reset
  } = defaults;
  const { sign, signedMdn } = { ...reset, ...options };
  for (const peer of [toBruno, toAna]) await peer.change({ ...reset, ...options });

  for (const [content, [site, sender, out], [farSite, receiver, back]] of [
    [AWKWARD, [north, ana, toBruno], [south, bruno, toAna]],
    [randomBytes(300_000), [south, bruno, toAna], [north, ana, toBruno]],
  ]) {
    const sent = await out.queue(content, { filename: 'año "1".xml' });
    await becomes(sender, sent, { status: 'delivered', proof: signedMdn ? 'mdn' : 'unsigned_mdn' });

    const received = (await back.received()).at(-1);
    expect(received).toMatchObject({
      sha256: sent.sha256,
      filename: sent.filename,
      proof: sign ? 'signature' : 'none',
    });
    expect(await exchangeOf(receiver, received)).toMatchObject(await exchangeOf(sender, sent));
    if (sign)
      expect([await flawsOfEvidence(site, sender, sent), await flawsOfEvidence(farSite, receiver, received)]).toEqual([
        [],
        [],
      ]);
  }
});

test('when every first MDN is lost, each document is stored once and in order', async () => {
  const [sender, receiver] = [await as2Company(north, 'A'), await as2Company(south, 'B')];
  const [out] = await as2Pair(sender, receiver);
  const seen = new Set();

  const lossy = await httpServer(async (posted, response) => {
    const { status, headers, body } = await postTo(receiver.as2.url, posted);
    const messageId = posted.headers['message-id'];

    if (seen.has(messageId)) response.writeHead(status, headers).end(body);
    else response.destroy();
    seen.add(messageId);
  });
  await out.change({ url: lossy.url });

  for (const text of numbered(4)) await out.queue(text);
  await allDelivered(sender, 4);
  expect([await receiver.receivedTexts(), lossy.posts.length]).toEqual([numbered(4), 8]);
});

test.each(['sync', 'async'])(
  'a rollover on either side, under traffic both ways with %s MDNs, loses nothing',
  async (mdn) => {
    const sides = [await as2Company(north, 'A'), await as2Company(south, 'B')];
    const peers = await as2Pair(...sides, { mdn, mdnWaitSeconds: 2 });
    const texts = [];

    async function underTraffic(change) {
      for (const text of [`${texts.length} before`, `${texts.length} during`]) {
        texts.push(text);
        await Promise.all(peers.map((peer) => peer.queue(text)));
      }

      return change();
    }

    for (const [{ api, path, as2 }, knownAs] of [
      [sides[0], peers[1]],
      [sides[1], peers[0]],
    ]) {
      const next = await underTraffic(() => api.post(`${path}/certificates`, {}));
      await underTraffic(() => knownAs.change({ nextCertificate: next.pem }));
      await underTraffic(() => api.put(`${path}/certificates/${next.id}/signing`));
      await underTraffic(() => api.delete(`${path}/certificates/${as2.certificates[0].id}`));
      await underTraffic(() => knownAs.change({ certificate: null }));
    }

    for (const side of sides) await allDelivered(side, texts.length);
    for (const side of sides) expect(await side.receivedTexts()).toEqual(texts);

    const [first] = await sides[0].received();
    expect(await flawsOfEvidence(north, sides[0], first)).toEqual([]);
  },
);

test("a process with no workers takes messages and MDNs on the strangers' listener, and a later worker posts what is owed", async () => {
  const databaseUrl = await createTestDatabase();
  const site = await emptyDeployment({}, { databaseUrl, timings });
  const address = `127.0.0.1:${await freePort()}`;
  await site.add('gateway', { VALIJA_PARTNER_ADDRESS: address });

  const own = await as2Company(site, 'LONE');
  const [out, back] = await as2Pair(bruno, own, { mdn: 'async' });
  expect(own.as2.url).toContain(address);

  const sent = await out.queue(facturae());
  await expect.poll(() => back.received()).toMatchObject([{ invoices: [{ number: '2026-114' }] }]);
  expect((await bruno.api.document(sent.id)).status).toBe('queued');

  await site.main.stop();
  await site.main.start();
  await site.add('worker');
  await becomes(bruno, sent, 'delivered');
  await becomes(own, await back.queue('x'), 'delivered');
});

test('while the database is out of reach, a message gets HTTP 503 and no MDN', async () => {
  const database = new URL(await createTestDatabase());
  const proxy = await proxyTo(Number(database.port));
  database.port = String(proxy.port);

  const own = await as2Company(await gateway({}, { databaseUrl: database.href }));
  const partner = await as2Partner(own);
  const message = await partner.send();

  proxy.refusing = true;
  proxy.cut();
  expect((await postTo(own.as2.url, message)).status).toBe(503);

  proxy.refusing = false;
  await expect.poll(async () => (await postTo(own.as2.url, message)).status).toBe(200);
  expect(await partner.received()).toHaveLength(1);
});

test('a gateway that is killed in the middle of traffic both ways loses and doubles nothing', async () => {
  const site = await gateway({}, { spawned: true, timings: { ...timings, ...SHORT_LEASES } });
  const sides = [await as2Company(site, 'VICTIM'), await as2Company(south, 'SURVIVOR')];
  const peers = await as2Pair(...sides);
  await peers[1].change({ mdn: 'async', mdnWaitSeconds: 2 });

  for (const [index, peer] of peers.entries()) {
    await sides[index].api.patch(peer.path, { paused: true });
    for (const text of numbered(30)) await peer.queue(text);
  }

  // The fifth message is stored, and its sender dies before it has the MDN.
  const relay = await httpServer(async (posted, response) => {
    const { status, headers, body } = await postTo(sides[1].as2.url, posted);
    if (status === 200 && ++stored === 5) await site.main.kill().then(() => (wasKilled = true));

    response.writeHead(status, headers).end(body);
  });
  let [stored, wasKilled] = [0, false];
  await peers[0].change({ url: relay.url });

  await Promise.all(peers.map(({ path }, index) => sides[index].api.patch(path, { paused: false })));
  await expect.poll(() => wasKilled).toBe(true);
  await site.main.start();

  for (const side of sides) await allDelivered(side, 30);
  for (const side of sides) expect(await side.receivedTexts()).toEqual(numbered(30));
  expect(stored).toBeGreaterThan(30);
});
