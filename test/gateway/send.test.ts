import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { becomes, expectProblem, pair, sharedGateway } from '../support/fixtures.js';
import { keyOf } from '../support/users.js';

const LIMIT = 1_000_000;
const site = await sharedGateway({ VALIJA_MAX_DOCUMENT_BYTES: String(LIMIT) });
const { sender, receiver } = await pair(site, site);
const { api } = sender;
const to = receiver.deviceId;

async function arrived(document) {
  await becomes(sender, document, 'delivered');
  const [inbound] = (await receiver.api.get(`/v1/documents?q=${document.id}`)).data;

  return { ...inbound, bytes: await receiver.api.content(inbound.id) };
}

function form(...files) {
  const data = new FormData();
  data.append('note', 'ignored');
  for (const [name, bytes] of files) data.append('file', new Blob([bytes], { type: 'application/pdf' }), name);

  return data;
}

/** Writes a request's head by hand, and collects what comes back. */
function rawPost(headers) {
  const socket = connect(site.main.httpPort, '127.0.0.1');
  const exchange = { socket, answer: '' };
  onTestFinished(() => void socket.destroy());

  socket.on('data', (chunk) => (exchange.answer += chunk));
  socket.write(
    `POST /v1/documents?to=${to} HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer ${api.token}\r\n${headers}\r\n\r\n`,
  );

  return exchange;
}

const leftovers = () =>
  site.sql('select document_id from uploads union select document_id from body_chunks except select id from documents');

describe('bytes arrive unchanged', () => {
  test.each([
    ['application/json', Buffer.from('{ "total" : 1.10,\r\n "__proto__": 1 }\n')],
    ['application/json', Buffer.from('{not json')],
    ['text/plain; charset=ISO-8859-1', Buffer.from('Añadido: 5 º', 'latin1')],
    ['text/xml;charset="utf-8"', Buffer.from('\uFEFF<a>ñ</a>\r\n')],
    ['application/x-www-form-urlencoded', Buffer.from('a=b+c&d=%zz')],
    ['application/pdf', randomBytes(256 * 1024 + 1)],
    ['application/x-simifactu-invoice', Buffer.alloc(LIMIT)],
    ['not a media type', Buffer.of(0)],
    [undefined, Buffer.of(0xff, 0xfe, 0)],
  ])('as %s', async (contentType, bytes) => {
    const document = await api.send(bytes, { to, headers: contentType && { 'content-type': contentType } });
    const sha256 = createHash('sha256').update(bytes).digest('hex');
    const facts = {
      contentType: contentType ?? 'application/octet-stream',
      size: bytes.length,
      sha256,
      filename: null,
    };

    expect(document).toMatchObject({ ...facts, status: 'queued', direction: 'outbound', deliveredAt: null });

    const inbound = await arrived(document);
    expect(inbound).toMatchObject(facts);
    expect(inbound.bytes.equals(bytes)).toBe(true);
    expect((await api.content(document.id)).equals(bytes)).toBe(true);
  });

  test.each([10, 700_000])('chunked, gzipped, in a form, or both (%d bytes)', async (size) => {
    const bytes = randomBytes(size);
    const encodedForm = new Response(form(['factura ñ.pdf', bytes]));
    const gzippedForm = gzipSync(await encodedForm.arrayBuffer());
    const gzip = { 'content-encoding': 'gzip' };

    const documents = [
      await api.send(Readable.from([bytes.subarray(0, 3), bytes.subarray(3)]), { to }),
      await api.send(gzipSync(bytes), { to, headers: gzip }),
      await api.send(form(['factura ñ.pdf', bytes]), { to }),
      await api.send(gzippedForm, {
        to,
        filename: 'mine.pdf',
        headers: { ...gzip, 'content-type': encodedForm.headers.get('content-type') },
      }),
    ];

    for (const document of documents) expect((await arrived(document)).bytes.equals(bytes)).toBe(true);
    expect(documents.slice(2)).toMatchObject([
      { filename: 'factura ñ.pdf', contentType: 'application/pdf' },
      { filename: 'mine.pdf', contentType: 'application/pdf' },
    ]);
  });
});

test('content is always a download, whatever its type and name', async () => {
  const filename = '../"ñ€"; <script>.html';
  const inbound = await arrived(
    await api.send('<script>alert(1)</script>', { to, filename, headers: { 'content-type': 'text/html' } }),
  );

  const { headers } = await receiver.api.request('GET', `/v1/documents/${inbound.id}/content`);

  expect(inbound.filename).toBe(filename);
  expect(Object.fromEntries(headers)).toMatchObject({
    'content-type': 'text/html',
    'content-disposition': expect.stringMatching(/^attachment; .*UTF-8''\.\._%22%C3%B1%E2%82%AC%22/),
    'content-security-policy': expect.stringContaining('sandbox'),
    'x-content-type-options': 'nosniff',
  });
});

describe('a body that cannot be taken stores nothing', () => {
  const gzip = { 'content-encoding': 'gzip' };
  const multipart = { 'content-type': 'multipart/form-data; boundary=b' };
  const openPart = '--b\r\nContent-Disposition: form-data; name="f"; filename="f"\r\n\r\n';

  test.each([
    ['none', undefined, {}, 422, 'empty_document'],
    ['an empty stream', Readable.from([]), {}, 422, 'empty_document'],
    ['empty inside gzip', gzipSync(''), gzip, 422, 'empty_document'],
    ['one byte over', Buffer.alloc(LIMIT + 1), {}, 413, 'too_large'],
    ['far over', Buffer.alloc(30 * LIMIT), {}, 413, 'too_large'],
    ['over, with no length', Readable.from([Buffer.alloc(LIMIT), Buffer.alloc(LIMIT)]), {}, 413, 'too_large'],
    ['over, once inflated', gzipSync(Buffer.alloc(50 * LIMIT)), gzip, 413, 'too_large'],
    ['over, inside a form', form(['a', Buffer.alloc(LIMIT + 1)]), {}, 413, 'too_large'],
    ['a form of endless padding', gzipSync(Buffer.alloc(50 * LIMIT)), { ...gzip, ...multipart }, 413, 'too_large'],
    ['not gzip', 'plain', gzip, 400, 'malformed_request'],
    ['cut-off gzip', gzipSync(randomBytes(900_000)).subarray(0, 800_000), gzip, 400, 'malformed_request'],
    ['another encoding', 'x', { 'content-encoding': 'br' }, 415, 'unsupported_media_type'],
    ['a form with no file', form(), {}, 422, 'empty_document'],
    ['a form with two files', form(['a', randomBytes(900_000)], ['b', 'y']), {}, 422, 'invalid_request'],
    ['a cut-off form', `${openPart}half`, multipart, 400, 'malformed_request'],
    ['a form with no boundary', 'x', { 'content-type': 'multipart/form-data' }, 400, 'malformed_request'],
    ['too long a type', 'x', { 'content-type': `a/${'b'.repeat(254)}` }, 422, 'invalid_request'],
    ['an empty idempotency key', 'x', { 'idempotency-key': '' }, 422, 'invalid_request'],
  ])('%s', async (_, body, headers, status, code) => {
    const before = await api.all('/v1/documents');

    expectProblem(await api.attemptSend(body, { to, headers }), status, code);

    expect(await api.all('/v1/documents')).toHaveLength(before.length);
    await expect.poll(leftovers).toEqual([]);
  });

  test.each(['', '\r\nExpect: 100-continue'])('a declared length over the limit is refused unread%j', async (more) => {
    const exchange = rawPost(`Content-Length: ${LIMIT + 1}${more}`);

    await expect.poll(() => exchange.answer).toMatch(/^HTTP\/1.1 413 [^]*VALIJA_MAX_DOCUMENT_BYTES/);
  });

  test('a client that asks first is told to go on', async () => {
    const exchange = rawPost('Content-Length: 2\r\nExpect: 100-continue');
    await expect.poll(() => exchange.answer).toContain('100 Continue');

    exchange.socket.write('ok');
    await expect.poll(() => exchange.answer).toContain('202 Accepted');
  });

  test('a client that leaves in the middle', async () => {
    const before = await api.all('/v1/documents');
    const { socket } = rawPost('Content-Length: 900000');

    socket.write(randomBytes(800_000));
    await expect.poll(leftovers).toHaveLength(1);
    await once(socket.destroy(), 'close');

    await expect.poll(leftovers).toEqual([]);
    expect(await api.all('/v1/documents')).toHaveLength(before.length);
  });
});

describe('Idempotency-Key', () => {
  const keyed = (key, more) => ({ to, headers: { 'idempotency-key': key, ...more } });

  test.each([20, 600_000])(
    'repeats return the first document, at once or later, however encoded (%d bytes)',
    async (size) => {
      const bytes = randomBytes(size);

      const documents = await Promise.all(Array.from({ length: 8 }, () => api.send(bytes, keyed(`k${size}`))));
      await arrived(documents[0]);
      const later = await api.attemptSend(gzipSync(bytes), keyed(`k${size}`, { 'content-encoding': 'gzip' }));

      expect(new Set(documents.map(({ id }) => id)).size).toBe(1);
      expect(later).toMatchObject({ status: 202, json: { id: documents[0].id, status: 'delivered' } });
      expect((await receiver.received()).filter(({ sha256 }) => sha256 === documents[0].sha256)).toHaveLength(1);
      await expect.poll(leftovers).toEqual([]);
    },
  );

  test("is refused with other bytes or another recipient, and is each company's own", async () => {
    const [own, other] = [await site.company(), await site.company()];
    const sibling = await site.company({}, own.api);
    await Promise.all([own.trust(receiver), own.trust(other), sibling.trust(receiver)]);
    const first = await own.send(receiver, 'one', keyed('shared'));

    expectProblem(
      await own.api.attemptSend('two', { ...keyed('shared'), from: own.id }),
      422,
      'idempotency_conflict',
      'other bytes',
    );
    expectProblem(
      await own.api.attemptSend('one', { ...keyed('shared'), from: own.id, to: other.deviceId }),
      422,
      'idempotency_conflict',
      'another recipient',
    );
    expect((await sibling.send(receiver, 'one', keyed('shared'))).id).not.toBe(first.id);
  });
});

describe('from and to', async () => {
  const one = await site.company({ taxId: 'ES-B12345678' });
  const two = await site.company({ taxId: 'A87654321' }, one.api);
  const [twinA, twinB, french] = await Promise.all([site.company(), site.company(), site.company()]);
  const peerId = (await one.trust(receiver, { taxId: 'b 11.111.111' })).split('/').at(-1);
  await one.trust(twinA, { taxId: 'ESX1' });
  await one.trust(twinB, { taxId: 'X1' });
  await one.trust(french, { taxId: 'FR22222222222' });

  test.each([
    [one.id, peerId],
    [one.deviceId, to],
    [one.deviceId.toLowerCase(), to.replaceAll('-', '')],
    ['b12345678', 'ESB11111111'],
    ['ESB12345678', 'B-11111111'],
  ])('name the parties by id, Device ID or tax id (%#)', async (from, to) => {
    expect(await one.api.send('x', { from, to })).toMatchObject({ companyId: one.id, peerDeviceId: receiver.deviceId });
  });

  test('ids that have worked before serve no other caller, and end with their peer or company', async () => {
    const company = await site.company({}, one.api);
    const idsOf = (peerPath) => ({ from: company.id, to: peerPath.split('/').at(-1) });
    const [deleted, kept] = [await company.trust(receiver), await company.trust(french)];
    const keyed = { ...idsOf(deleted), headers: { 'idempotency-key': 'k' } };
    const first = await one.api.send('x', keyed);
    await one.api.send('x', idsOf(kept));

    for (const stranger of [api, await keyOf(one.api, { companyId: two.id })])
      expectProblem(await stranger.attemptSend('x', idsOf(kept)), 422, 'unknown_sender');

    await one.api.attempt('DELETE', deleted);
    expect((await one.api.send('x', keyed)).id).toBe(first.id);
    expectProblem(await one.api.attemptSend('x', idsOf(deleted)), 422, 'unknown_recipient', 'not a peer');

    await one.api.attempt('DELETE', `/v1/companies/${company.id}`);
    expectProblem(await one.api.attemptSend('x', idsOf(kept)), 422, 'unknown_sender', 'deleted');
  });

  test.each([
    [{ to }, 'ambiguous_sender', 'several companies'],
    [{ from: '', to }, 'ambiguous_sender', 'several companies'],
    [{ from: sender.id, to }, 'unknown_sender', 'none of your companies'],
    [{ from: sender.deviceId, to }, 'unknown_sender', 'none of your companies'],
    [{ from: 'FRB12345678', to }, 'unknown_sender', 'none of your companies'],
    [{ from: one.id }, 'unknown_recipient', 'Set "to"'],
    [{ from: one.id, to: sender.deviceId }, 'unknown_recipient', `POST /v1/companies/${one.id}/peers`],
    [{ from: two.id, to: peerId }, 'unknown_recipient', 'not a peer'],
    [{ from: one.id, to: 'ES22222222222' }, 'unknown_recipient', 'not a peer'],
    [{ from: one.id, to: "';--" }, 'unknown_recipient', 'not a peer'],
    [{ from: one.id, to: 'X1' }, 'ambiguous_recipient', 'Several peers'],
    [
      { from: one.id, to: to.replace(/^./, (first) => (first === 'A' ? 'B' : 'A')) },
      'invalid_device_id',
      'group 1 or 2',
    ],
    [{ from: one.id, to, filename: 'a\0b' }, 'invalid_request', '"filename"'],
    [{ from: one.id, to, ttl: 5 }, 'invalid_request', '"ttl" is not a field'],
    [{ from: one.id, to, ttlSeconds: 0 }, 'invalid_request', '"ttlSeconds"'],
  ])('are refused with the cause (%#)', async (options, code, cause) => {
    const [refused, accepted] = await Promise.all([one.api.attemptSend('x', options), api.attemptSend('x', { to })]);

    expectProblem(refused, 422, code, cause);
    expect(accepted.status).toBe(202);
  });
});
