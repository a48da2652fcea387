import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { exportIdentity, generateIdentity, readHead, writeMdn } from '../../../../src/as2/index.js';
import { ALLOW_ALL, playPartner, testIdentity } from '../../../as2/partner.js';
import { as2Company, as2Partner, exchangeOf, httpServer, postTo } from '../../../support/as2.js';
import { becomes, gateway, sharedGateway } from '../../../support/fixtures.js';
import { ServerFiles } from '../../../support/server-files.js';
import { flawsOfEvidence } from './evidence.js';

const files = await ServerFiles.create();
const VALIJA_WEBHOOK_CA = readFileSync(files.certificate('ca').cert, 'utf8');
afterAll(() => files.remove());

const timings = { firstRetryMs: 50, firstConnectMs: 1, expiryMs: 200 };
const site = await sharedGateway({ VALIJA_WEBHOOK_CA }, { timings });
const company = await as2Company(site);
const { api } = company;
const stranger = await testIdentity('other');

const waitsWith = (document, code, words = '', sender = company) =>
  becomes(sender, document, { status: 'queued', lastError: { code, message: expect.stringContaining(words) } });
const reply = (response, { headers, body }, status = 200) => response.writeHead(status, headers).end(body);
const refusal = (message, modifier = 'unexpected-processing-error') => ({ error: { modifier, message } });

/** Has the partner answer every message with this result. */
function answerWith(partner, result, { identity = partner.identity, status = 200 } = {}) {
  partner.respond = async ({ headers }, response) =>
    reply(response, await writeMdn({ head: readHead(headers), result, identity }), status);
}

async function asyncPartner(options = {}) {
  const partner = await as2Partner(company, { mdn: 'async', ...options });
  partner.respond = (_, response) => response.end();

  return partner;
}

async function nthPost(partner, index) {
  await expect.poll(() => partner.posts.length, { interval: 10 }).toBeGreaterThan(index);

  return partner.posts[index];
}

async function mdnFor(partner, index) {
  const { headers, body } = await nthPost(partner, index);

  return (await partner.answer(headers, body)).mdn;
}

test('documents go in order over one connection, each with its length, and its id and MIC are stored first', async () => {
  const partner = await as2Partner(company, { username: 'ana', password: 'señal' });
  const large = randomBytes(700_000);
  const stored = [];
  let connections = 0;

  partner.server.on('connection', () => connections++);
  partner.respond = async (posted, response) => {
    stored.push(
      await site.sql(
        `select facts -> 'forms' -> 0 -> 'mics' ->> 0 as mic from envelopes where facts ->> 'messageId' = '${posted.headers['message-id']}'`,
      ),
    );
    await partner.behave(posted, response);
  };

  // Both wait before the first goes, or a slow upload could outlast the idle connection.
  await api.patch(partner.path, { paused: true });
  const sent = [await partner.queue('one', { filename: 'año.xml' }), await partner.queue(large)];
  await api.patch(partner.path, { paused: false });
  await becomes(company, sent[1], { status: 'delivered', proof: 'mdn', channel: 'as2', peerAddress: partner.id });

  const read = await Promise.all(partner.posts.map(({ headers, body }) => partner.read(headers, body)));
  expect([read[0].fileName, String(read[0].content), read[1].content.equals(large)]).toEqual(['año.xml', 'one', true]);
  expect(stored).toEqual(read.map(({ mic }) => [{ mic }]));
  expect(connections).toBe(1);

  for (const { headers, body } of partner.posts) {
    expect(headers).toMatchObject({
      'content-length': String(body.length),
      authorization: `Basic ${Buffer.from('ana:señal').toString('base64')}`,
    });
    expect(headers).not.toHaveProperty('transfer-encoding');
  }

  expect(await exchangeOf(company, sent[0])).toMatchObject({
    ...{ from: 'US', to: partner.id, mic: read[0].mic, messageId: partner.posts[0].headers['message-id'] },
    mdn: { status: 'processed', signer: { fingerprint: partner.certificate.fingerprint } },
  });
  for (const document of sent) expect(await flawsOfEvidence(site, company, document)).toEqual([]);
});

test('an MDN with a folded header is read', async () => {
  const partner = await as2Partner(company);
  partner.respond = async ({ headers, body }, { socket }) => {
    const { mdn } = await partner.answer(headers, body);
    const type = mdn.headers['Content-Type'].replaceAll('; ', ';\r\n\t');

    socket.end(
      Buffer.concat([Buffer.from(`HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Type: ${type}\r\n\r\n`), mdn.body]),
    );
  };

  await becomes(company, await partner.queue('x'), 'delivered');
});

async function waitsAndGoesAgain(where, sender, code, words, misbehave) {
  const partner = await as2Partner(sender);
  misbehave(partner);

  const first = await partner.queue('first');
  const second = await partner.queue('second');
  await waitsWith(first, code, words, sender);

  partner.respond = partner.behave;
  await becomes(sender, second, 'delivered');

  // Each id once, unless another came between its repeats.
  const ids = partner.posts.map(({ headers }) => headers['message-id']);
  expect(ids[1]).toBe(ids[0]);
  expect(ids.filter((id, index) => id !== ids[index - 1])).toEqual([`<${first.id}@valija>`, `<${second.id}@valija>`]);
  expect(await flawsOfEvidence(where, sender, first)).toEqual([]);
}

test.each([
  ['no MDN', 'missing_mdn', 'HTTP 200', (partner) => (partner.respond = (_, response) => response.end())],
  ['a cut', 'connection_closed', '', (partner) => (partner.respond = (_, response) => response.destroy())],
  [
    'a flood',
    'protocol_error',
    'more than',
    (partner) => (partner.respond = (_, response) => response.end(Buffer.alloc(300_000))),
  ],
  [
    'HTTP 500',
    'peer_unavailable',
    'Oops',
    (partner) => (partner.respond = (_, response) => response.writeHead(500).end('Oops')),
  ],
  ['another MIC', 'invalid_mdn', 'MIC', (partner) => answerWith(partner, { mic: 'AAAA, sha-256' })],
  [
    "a stranger's error MDN",
    'invalid_mdn',
    'Go away',
    (partner) => answerWith(partner, refusal('Go away'), { identity: stranger }),
  ],
  [
    'a temporary error MDN',
    'peer_unavailable',
    'Disk full',
    (partner) => answerWith(partner, refusal('Disk full, try again later')),
  ],
  [
    'an error MDN with HTTP 503',
    'peer_unavailable',
    'Busy',
    (partner) => answerWith(partner, refusal('Busy'), { status: 503 }),
  ],
])('after %s the document waits, and goes again under its Message-ID before the next', (_, code, words, misbehave) =>
  waitsAndGoesAgain(site, company, code, words, misbehave),
);

test('after silence the document waits, and goes again under its Message-ID before the next', async () => {
  // A gateway of its own: on a busy machine so short a wait would repeat messages that other tests count.
  const impatient = await gateway({ VALIJA_ACK_SECONDS: '1' }, { timings });
  const fallSilent = (partner) => (partner.respond = () => undefined);

  await waitsAndGoesAgain(impatient, await as2Company(impatient), 'timed_out', '1 s', fallSilent);
});

test.each([
  ['an error MDN', 'mdn_error', 'No such store', (partner) => answerWith(partner, refusal('No such store'))],
  [
    'a failure to decrypt',
    'mdn_error',
    'decryption-failed',
    (partner) => answerWith(partner, refusal('No', 'decryption-failed')),
  ],
  [
    'an error about a repeat',
    'already_received',
    'has this message',
    (partner) => answerWith(partner, refusal('Duplicate message received')),
  ],
  [
    'a warning about a repeat, with no MIC',
    'already_received',
    'has this message',
    (partner) => answerWith(partner, { mic: '', warning: 'duplicate-document' }),
  ],
  ['HTTP 413', 'too_large', '413', (partner) => (partner.respond = (_, response) => response.writeHead(413).end())],
])('%s ends the document, and a retry keeps its Message-ID', async (_, code, words, misbehave) => {
  const partner = await as2Partner(company, { allowMissingMic: true });
  misbehave(partner);

  const document = await partner.queue('x');
  await becomes(company, document, { status: 'failed', lastError: { code, message: expect.stringContaining(words) } });

  partner.respond = partner.behave;
  await api.post(`/v1/documents/${document.id}/retry`);
  await becomes(company, document, { status: 'delivered', proof: 'mdn' });
  expect(partner.posts.map(({ headers }) => headers['message-id'])).toEqual(Array(2).fill(`<${document.id}@valija>`));
});

test.each([
  ['signedMdn', false, ({ mic }) => ({ result: { mic } })],
  ['allowMissingMic', true, (_, identity) => ({ result: { mic: '' }, identity })],
])('a weaker MDN delivers only once %s is %s, and is named as weaker', async (option, value, mdnOf) => {
  const partner = await as2Partner(company);
  partner.respond = async ({ headers, body }, response) =>
    reply(
      response,
      await writeMdn({ head: readHead(headers), ...mdnOf(await partner.read(headers, body), partner.identity) }),
    );

  const document = await partner.queue('x');
  await waitsWith(document, 'invalid_mdn');
  await partner.change({ [option]: value });
  await becomes(company, document, { status: 'delivered', proof: 'unsigned_mdn' });
});

describe('an asynchronous MDN', () => {
  test('counts if it comes before the HTTP answer', async () => {
    const partner = await asyncPartner();
    partner.respond = async ({ headers, body }, response) => {
      await postTo(headers['receipt-delivery-option'], (await partner.answer(headers, body)).mdn);
      response.end();
    };

    await becomes(company, await partner.queue('x'), { status: 'delivered', proof: 'mdn' });
    expect(partner.posts).toHaveLength(1);
  });

  test('counts with its ids in quotes twice, as pyas2-lib sends it', async () => {
    const partner = await asyncPartner();
    const document = await partner.queue('x');
    const { headers, body } = await mdnFor(partner, 0);

    await postTo(company.as2.url, { headers: { ...headers, 'AS2-To': String.raw`"\"US\""` }, body });
    expect((await api.document(document.id)).status).toBe('delivered');
  });

  test('that is lost is waited for, and then the message goes again', async () => {
    const partner = await asyncPartner({ mdnWaitSeconds: 1 });
    const document = await partner.queue('x');

    expect((await postTo(company.as2.url, await mdnFor(partner, 1))).status).toBe(200);
    expect(partner.posts[1].headers['message-id']).toBe(partner.posts[0].headers['message-id']);
    expect((await api.document(document.id)).status).toBe('delivered');
  });

  test('for an earlier attempt with another MIC delivers a failed document, with the evidence of that attempt', async () => {
    const partner = await asyncPartner({ compression: 'before-signing' });
    const document = await partner.queue(randomBytes(400_000));
    const late = await mdnFor(partner, 0);

    const head = readHead(partner.posts[0].headers);
    await postTo(company.as2.url, await writeMdn({ head, result: refusal('Not today'), identity: partner.identity }));
    expect((await api.document(document.id)).lastError.message).toContain('Not today');

    answerWith(partner, refusal('Nor now'));
    await partner.change({ compression: 'none', digest: 'sha512' });
    await api.post(`/v1/documents/${document.id}/retry`);
    await becomes(company, document, 'failed');
    expect(await exchangeOf(company, document)).toMatchObject({
      compression: 'none',
      mdn: { status: 'error', text: 'Nor now' },
    });

    await postTo(company.as2.url, late);
    expect((await api.document(document.id)).status).toBe('delivered');
    expect(await exchangeOf(company, document)).toMatchObject({
      compression: 'before-signing',
      signature: { digest: 'sha256' },
    });
    expect(await flawsOfEvidence(site, company, document)).toEqual([]);
  });

  test('changes nothing unless it is from the partner that the message went to', async () => {
    const [partner, neighbour] = [await asyncPartner(), await asyncPartner()];
    const document = await partner.queue('x');
    const { headers, body } = await nthPost(partner, 0);
    const [head, { mic }] = [readHead(headers), await partner.read(headers, body)];

    for (const result of [{ mic }, refusal('No')]) {
      for (const forged of [
        { head },
        { head, identity: stranger },
        { head: { ...head, to: neighbour.id }, identity: neighbour.identity },
      ]) {
        expect((await postTo(company.as2.url, await writeMdn({ ...forged, result }))).status).toBe(400);
      }
    }

    expect((await api.document(document.id)).status).toBe('queued');
    expect((await exchangeOf(company, document)).mdn).toBeNull();
  });
});

describe.each(['sync', 'async'])('with %s MDNs, a partner that holds one certificate at a time', (mdn) => {
  /** It answers as the side that `current` gives at that moment. */
  async function switching(own, options, current) {
    const partner = await as2Partner(own, { mdn, ...options });

    partner.respond = async ({ headers, body }, response) => {
      const answer = await current(partner).answer(headers, body, ALLOW_ALL);
      if (mdn === 'sync') return reply(response, answer.mdn);

      await postTo(own.as2.url, answer.mdn);

      return response.end();
    };

    return partner;
  }

  test('may change its own without a word', async () => {
    let key = await testIdentity('partner');
    const partner = await switching(company, { nextCertificate: stranger.certificate.pem }, ({ id, us }) =>
      playPartner(id, key, us),
    );
    await becomes(company, await partner.queue('before'), 'delivered');

    key = stranger;
    const after = await becomes(company, await partner.queue('after'), 'delivered');
    await becomes(company, await partner.queue('later'), 'delivered');

    expect(partner.posts).toHaveLength(4);
    expect((await exchangeOf(company, after)).encryption.certificate.fingerprint).toBe(
      stranger.certificate.fingerprint,
    );
    expect(await flawsOfEvidence(site, company, after)).toEqual([]);

    answerWith(partner, refusal('Neither', 'decryption-failed'));
    await becomes(company, await partner.queue('last'), { status: 'failed', lastError: { code: 'mdn_error' } });
    expect(partner.posts).toHaveLength(6);
  });

  test('may be late with our next', async () => {
    const own = await as2Company(site);
    const partner = await switching(own, {}, (itself) => itself);
    const { id } = await own.api.post(`${own.path}/certificates`, { file: exportIdentity(stranger) });
    await own.api.put(`${own.path}/certificates/${id}/signing`);

    const document = await becomes(own, await partner.queue('x'), 'delivered');
    expect((await exchangeOf(own, document)).signature.certificate.pem).toBe(own.as2.certificate);
  });
});

test('a redirect is not followed', async () => {
  const [partner, elsewhere] = [await as2Partner(company), await httpServer((_, response) => response.end())];
  partner.respond = (_, response) => response.writeHead(307, { location: elsewhere.url }).end();

  await waitsWith(await partner.queue('x'), 'http_error', '307');
  expect(elsewhere.posts).toEqual([]);
  await api.delete(partner.path);
});

test('an address that the guard refuses is not connected to, and the document can still be cancelled', async () => {
  const partner = await as2Partner(company);
  await api.patch(partner.path, { allowedNetworks: ['127.0.0.2/32'] });

  const document = await waitsWith(await partner.queue('x'), 'address_not_allowed');
  expect((await api.post(`/v1/documents/${document.id}/cancel`)).status).toBe('cancelled');
  expect(partner.posts).toEqual([]);
});

test('documents wait while the company has no identity, and go when it has', async () => {
  const own = await as2Company(site);
  const partner = await as2Partner(own, { sign: false });
  partner.respond = async ({ headers, body }, response) =>
    reply(response, (await partner.answer(headers, body, ALLOW_ALL)).mdn);
  await own.api.delete(own.path);

  const document = await becomes(own, await partner.queue('x'), { lastError: { code: 'as2_not_set_up' } });
  expect((await own.api.post(`${partner.path}/test`)).steps).toMatchObject([{ kind: 'identity', outcome: 'failed' }]);

  await own.api.attempt('PUT', own.path, { id: 'US' });
  await becomes(own, document, 'delivered');
});

describe('a connection test', () => {
  async function httpsUrl(partner, issuer) {
    const { cert, key } = files.certificate('partner', { issuer });
    const server = createServer(
      { cert: readFileSync(cert), key: readFileSync(key) },
      partner.server.listeners('request')[0],
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close().closeAllConnections());

    return `https://127.0.0.1:${server.address().port}/as2`;
  }

  test('goes through every step over HTTPS and sends no document, which then goes the same way', async () => {
    const partner = await as2Partner(company);
    await partner.change({ url: await httpsUrl(partner, 'ca') });

    const { ok, steps } = await api.post(`${partner.path}/test`);
    expect([ok, steps.map(({ kind }) => kind).join()]).toEqual([
      true,
      'identity,certificate,certificate,dns,guard,dial,tls,http',
    ]);
    expect(partner.posts.map(({ body }) => body.length)).toEqual([0]);

    await becomes(company, await partner.queue(randomBytes(300_000)), 'delivered');
  });

  test.each([
    [
      'certificate',
      'certificate_expired',
      async (partner) =>
        partner.change({
          certificate: (await generateIdentity({ commonName: 'Old', validDays: -0.5 })).certificate.pem,
        }),
    ],
    ['guard', 'address_not_allowed', (partner) => api.patch(partner.path, { allowedNetworks: ['127.0.0.2/32'] })],
    ['dial', 'unreachable', (partner) => partner.server.close()],
    ['tls', 'tls_failed', async (partner) => partner.change({ url: await httpsUrl(partner, '') })],
    ['http', 'http_error', (partner) => (partner.respond = (_, response) => response.writeHead(401).end())],
    [
      'message',
      'missing_mdn',
      async (partner) => {
        partner.respond = (_, response) => response.end('Welcome');
        await becomes(company, await partner.queue('x'), { lastError: { code: 'missing_mdn' } });
      },
    ],
  ])('names the step %s when it fails', async (kind, code, spoil) => {
    const partner = await as2Partner(company);
    await spoil(partner);

    const { ok, steps } = await api.post(`${partner.path}/test`);
    expect([ok, steps.at(-1)]).toMatchObject([false, { kind, code, outcome: 'failed' }]);
  });
});
