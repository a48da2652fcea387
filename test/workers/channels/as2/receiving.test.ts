import { randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { describe, expect, onTestFinished, test } from 'vitest';
import { judgeMdn, readMdn } from '../../../../src/as2/index.js';
import { formatFingerprint } from '../../../../src/base/as2/certificate-text.js';
import { CHANNEL_LIMITS } from '../../../../src/workers/channels/as2/limits.js';
import { AWKWARD, testIdentity } from '../../../as2/partner.js';
import { addAs2Peer, as2Company, as2Partner, exchangeOf, httpServer, postTo } from '../../../support/as2.js';
import { becomes, sharedGateway, webhook } from '../../../support/fixtures.js';
import { facturae } from '../../../support/invoices.js';
import { RawHttp } from '../../../support/raw-http.js';
import { flawsOfEvidence } from './evidence.js';

const MAX_BYTES = 2_000_000;
const site = await sharedGateway(
  { VALIJA_MAX_DOCUMENT_BYTES: String(MAX_BYTES) },
  { timings: { firstRetryMs: 50, sweepMs: 200 } },
);
const company = await as2Company(site, 'Ana SL');
const { api } = company;
const tenant = `/v1/tenants/${(await api.get('/v1/tenant')).id}`;
const stranger = await testIdentity('other');

const post = (message) => postTo(company.as2.url, message);
const refusalOf = async ({ path }) => (await api.get(path)).as2.lastRefusal;
const mdnIn = ({ headers, body }) => readMdn(headers, body);
const verdictOn = async (answer, { expectation }) =>
  (await judgeMdn(await mdnIn(answer), { ...expectation, allowSha1: true })).outcome;

test('an invoice is stored, read and told of like any other, and its signed MDN is kept with it', async () => {
  const partner = await as2Partner(company);
  const hook = await webhook(api);
  const message = await partner.send({ content: Buffer.from(facturae()), fileName: '..\\in/año 1.xml' });

  const answer = await post(message);
  expect(await verdictOn(answer, message)).toBe('delivered');
  expect(answer.headers['content-length']).toBe(String(answer.body.length));

  const [document] = await partner.received();
  await becomes(company, document, {
    channel: 'as2',
    proof: 'signature',
    filename: 'año 1.xml',
    invoices: [{ number: '2026-114' }],
  });
  await expect.poll(() => hook.ofType('document.received')).toHaveLength(1);
  expect(await flawsOfEvidence(site, company, document)).toEqual([]);
  expect((await api.attempt('GET', `/v1/documents/${document.id}/receipt`)).status).toBe(404);
  await api.delete(`/v1/webhooks/${hook.id}`);
});

test.each([
  ['small', AWKWARD, 'none'],
  ['large', randomBytes(900_000), 'none'],
  ['large and compressed', randomBytes(900_000), 'before-signing'],
  ['small until it is unpacked', Buffer.alloc(MAX_BYTES, 'a'), 'after-signing'],
])(
  'a message that is %s is stored once, chunked or not, and each copy gets the same MDN',
  async (_, content, compression) => {
    const partner = await as2Partner(company);
    const message = await partner.send({ content, compression });
    const { 'Content-Length': _length, ...headers } = message.headers;

    const chunked = await fetch(company.as2.url, {
      method: 'POST',
      headers,
      body: Readable.from([message.body]),
      duplex: 'half',
    });
    const repeat = await post(message);
    expect(await verdictOn(repeat, message)).toBe('delivered');
    expect(Buffer.from(await chunked.arrayBuffer())).toEqual(repeat.body);
    expect(chunked.headers.get('message-id')).toBe(repeat.headers['message-id']);

    const documents = await partner.received();
    expect(documents).toHaveLength(1);
    expect((await api.content(documents[0].id)).equals(content)).toBe(true);
    expect(await flawsOfEvidence(site, company, documents[0])).toEqual([]);
    await expect.poll(() => site.sql('select from uploads')).toEqual([]);
  },
);

test('a Message-ID of any length is known again at once, without brackets, and after its peer was deleted', async () => {
  const partner = await as2Partner(company);
  const bare = randomBytes(490).toString('hex');
  const message = await partner.send({ messageId: `<${bare}>` });
  const copies = await Promise.all([message, message, message].map(post));
  expect(new Set(copies.map(({ body }) => String(body))).size).toBe(1);

  await api.delete(partner.path);
  const again = await addAs2Peer(company, { id: partner.id, url: partner.url, certificate: partner.certificate.pem });
  const renamed = await partner.send({ messageId: bare, fileName: 'so with another MIC' });
  expect(await verdictOn(await post(renamed), renamed)).toBe('delivered');

  const other = await partner.send({ messageId: bare, content: Buffer.from('other') });
  expect(await verdictOn(await post(other), other)).toBe('refused');
  expect(await again.received()).toHaveLength(1);
});

test.each([
  ['unsigned', { sign: undefined }, 'allowUnsigned', 'none'],
  ['unencrypted', { encrypt: undefined }, 'allowUnencrypted', 'signature'],
  ['signed with SHA-1', { digest: 'sha1' }, 'allowSha1', 'signature'],
  ['encrypted with 3DES', { cipher: 'des-ede3-cbc' }, 'allow3Des', 'signature'],
])(
  'a message that is %s is refused until the peer allows it',
  async (_, { digest, cipher, ...changes }, option, proof) => {
    const partner = await as2Partner(company);
    const message = await partner.send({
      sign: { identity: partner.identity, digest },
      encrypt: { certificate: partner.us.certificate, cipher },
      ...changes,
    });

    expect((await mdnIn(await post(message))).disposition.modifier).toBe('insufficient-message-security');
    expect(await partner.received()).toEqual([]);
    expect(await refusalOf(partner)).toMatchObject({ message: expect.stringMatching(/^The message (is|must be) /) });

    await partner.change({ [option]: true });
    expect(await refusalOf(partner)).toBeNull();
    expect(await verdictOn(await post(message), message)).toBe('delivered');
    expect(await partner.received()).toMatchObject([{ proof }]);
  },
);

test('a sender that is not proved stores nothing, gets no signature, and has nothing posted', async () => {
  const partner = await as2Partner(company);
  const twin = await as2Company(site, 'Ana SL');
  const mdn = { signed: true, url: partner.url };

  for (const [url, changes] of [
    [company.as2.url, { from: 'NOBODY' }],
    [company.as2.url, { to: 'ANA SL' }],
    [company.as2.url, { sign: { identity: stranger } }],
    [twin.as2.url, {}],
  ]) {
    const refused = { signed: false, disposition: { modifier: 'authentication-failed' } };
    const [now, later] = [
      await postTo(url, await partner.send(changes)),
      await postTo(url, await partner.send({ ...changes, mdn })),
    ];

    expect([now.status, await mdnIn(now), later.status, await mdnIn(later)]).toMatchObject([
      200,
      refused,
      400,
      refused,
    ]);
  }

  expect((await postTo(`${company.as2.url}0`, await partner.send())).status).toBe(404);
  expect((await post({ headers: {}, body: AWKWARD })).status).toBe(400);
  expect([
    await partner.received(),
    await twin.received(),
    await site.sql('select from owed_mdns'),
    partner.posts,
  ]).toEqual([[], [], [], []]);

  expect(await refusalOf(partner)).toMatchObject({
    code: 'unknown_signer',
    message: expect.stringContaining(formatFingerprint(stranger.certificate.fingerprint)),
  });
  await post(await partner.send());
  expect(await refusalOf(partner)).toBeNull();
});

test('every failure to decrypt gets the same answer', async () => {
  const partner = await as2Partner(company);
  const messageId = '<same@partner>';
  const { headers, body } = await partner.send({ messageId });
  const damagedAt = (index) => ({
    headers,
    body: Buffer.from(body.map((byte, at) => (at === index ? byte ^ 1 : byte))),
  });

  const answers = new Set();
  for (const message of [
    ...[0, 200, 500, body.length - 17, body.length - 1].map(damagedAt),
    await partner.send({ messageId, encrypt: { certificate: stranger.certificate } }),
  ]) {
    const { status, headers: own, body: text } = await post(message);
    answers.add(`${status} ${String(text).replaceAll(/boundary="(.*)"/.exec(own['content-type'])[1], '')}`);
  }

  expect([...answers]).toEqual([expect.stringContaining('processed/error: decryption-failed')]);
  expect([...answers][0]).toContain((await refusalOf(partner)).message);
});

test.each([
  ['its peer is paused', (partner, on) => api.patch(partner.path, { paused: on })],
  ['the tenant is suspended', (_, on) => site.operator.patch(tenant, { suspended: on })],
  ['the quota is full', (_, on) => site.operator.patch(tenant, { maxStorageBytes: on ? 1 : null })],
])('while %s, a message gets HTTP 503 and no MDN', async (_, turn) => {
  const partner = await as2Partner(company);
  const message = await partner.send();

  await turn(partner, true);
  expect(await post(message)).toMatchObject({
    status: 503,
    headers: { 'retry-after': '2', 'content-type': expect.stringContaining('json') },
  });

  await turn(partner, false);
  expect(await partner.received()).toEqual([]);
  expect(await verdictOn(await post(message), message)).toBe('delivered');
});

test('a message from outside the allowed networks is refused', async () => {
  const partner = await as2Partner(company);
  await api.patch(partner.path, { allowedNetworks: ['127.0.0.2/32'] });

  expect((await post(await partner.send())).status).toBe(403);
});

test('what is too large is refused: by its stated length, as it arrives, unpacked, and as a document', async () => {
  const partner = await as2Partner(company);
  const { headers } = await partner.send();
  const { 'Content-Length': _length, ...unsized } = headers;
  const line = `POST ${new URL(company.as2.url).pathname}`;

  const stated = await RawHttp.begin(api, line, {
    headers: { ...headers, 'Content-Length': 3 * MAX_BYTES, expect: '100-continue' },
  });
  expect((await stated.answered(413)).received).not.toContain('100 Continue');

  const chunked = await RawHttp.begin(api, line, { headers: { ...unsized, 'transfer-encoding': 'chunked' } });
  chunked.socket.write(`${(3 * MAX_BYTES).toString(16)}\r\n${'a'.repeat(3 * MAX_BYTES)}`);
  await chunked.answered(413);

  const bomb = { content: Buffer.alloc(2 * MAX_BYTES) };
  expect((await post(await partner.send({ ...bomb, compression: 'after-signing' }))).status).toBe(413);

  for (const changes of [{ ...bomb, compression: 'before-signing' }, { content: Buffer.alloc(MAX_BYTES + 1) }]) {
    const message = await partner.send(changes);
    expect(await verdictOn(await post(message), message)).toBe('refused');
  }

  expect(await partner.received()).toEqual([]);
});

test('large bodies that break off give their turns back, and hold up no small message meanwhile', async () => {
  const partner = await as2Partner(company);
  const large = await partner.send({ content: randomBytes(600_000) });
  const stalled = [];

  for (let count = 0; count <= CHANNEL_LIMITS.largeBodies.perTenant; count++) {
    stalled.push(
      await RawHttp.begin(api, `POST ${new URL(company.as2.url).pathname}`, {
        headers: { ...large.headers, expect: '100-continue' },
      }),
    );
    (await stalled[count].answered(100)).socket.write(large.body.subarray(0, 400_000));
  }

  expect((await post(await partner.send())).status).toBe(200);
  for (const { socket } of stalled) socket.destroy();
  expect(await verdictOn(await post(large), large)).toBe('delivered');
});

test('a folded header is refused, and one partner’s flood of refusals shuts out no other', async () => {
  const [noisy, quiet] = [await as2Partner(company), await as2Partner(company)];
  const folded = await RawHttp.begin(api, `POST ${new URL(company.as2.url).pathname}`, {
    headers: { 'content-type': 'multipart/signed;\r\n boundary=x' },
  });
  await folded.answered(400);

  // An allowance that hardly refills, so that the machine's speed does not decide when it runs out.
  const usual = { ...CHANNEL_LIMITS.refusals };
  Object.assign(CHANNEL_LIMITS.refusals, { perSecond: 0.001, burst: 3 });
  onTestFinished(() => void Object.assign(CHANNEL_LIMITS.refusals, usual));

  const bad = await noisy.send({ encrypt: undefined });
  for (const status of [200, 200, 200, 429]) expect((await post(bad)).status).toBe(status);

  expect((await post(await quiet.send())).status).toBe(200);
});

describe('an asynchronous MDN that is owed', () => {
  const askedOf = (partner, { url } = partner) => partner.send({ mdn: { signed: true, url } });
  const postingOf = async (partner) => (await exchangeOf(company, (await partner.received())[0])).mdn.posting;

  test('is posted, to another port too, until it is taken, and again for a repeat', async () => {
    const partner = await as2Partner(company, { username: 'ana', password: 'x' });
    const mdns = await httpServer((_, response) => response.writeHead(mdns.posts.length < 3 ? 500 : 200).end());
    const message = await askedOf(partner, mdns);

    expect((await post(message)).status).toBe(200);
    await expect.poll(() => postingOf(partner)).toBe('posted');
    await post(message);
    await expect.poll(() => mdns.posts).toHaveLength(4);

    const [first] = mdns.posts;
    expect(await verdictOn(first, message)).toBe('delivered');
    expect(mdns.posts).toEqual(Array(4).fill(first));
    expect([first.headers['content-length'], first.headers.authorization]).toEqual([
      String(first.body.length),
      undefined,
    ]);
  });

  test("goes to no host but the peer's", async () => {
    const partner = await as2Partner(company);
    const answer = await post(await askedOf(partner, { url: partner.url.replace('127.0.0.1', 'localhost') }));

    expect([answer.status, (await mdnIn(answer)).text]).toEqual([400, expect.stringContaining('only to the host')]);
    expect([await partner.received(), partner.posts]).toEqual([[], []]);
  });

  test('waits for no silent partner, and is given up in the end', async () => {
    const [silent, partner] = [await as2Partner(company), await as2Partner(company)];
    silent.respond = () => undefined;

    await post(await askedOf(silent));
    await expect.poll(() => silent.posts).toHaveLength(1);
    await post(await askedOf(partner));
    await expect.poll(() => postingOf(partner)).toBe('posted');
    expect([silent.posts.length, await postingOf(silent)]).toEqual([1, 'owed']);

    await site.sql(`update owed_mdns set failures = ${CHANNEL_LIMITS.mdnTries}`);
    silent.server.close().closeAllConnections();
    await expect.poll(() => postingOf(silent)).toBe('given_up');
    expect(await site.sql('select from owed_mdns')).toEqual([]);
  });

  test('stays while sending is paused, as after a restore', async () => {
    const partner = await as2Partner(company);
    await site.operator.patch('/v1/deployment', { sendingPaused: true });
    await post(await askedOf(partner));
    const queued = await becomes(company, await partner.queue('x'), { lastError: { code: 'sending_paused' } });

    expect((await api.post(`${partner.path}/test`)).ok).toBe(true);
    expect(partner.posts.map(({ body }) => body.length)).toEqual([0]);

    await site.operator.patch('/v1/deployment', { sendingPaused: false });
    await expect.poll(() => postingOf(partner)).toBe('posted');
    await becomes(company, queued, 'delivered');
  });
});
