import { createHash, randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { Webhook } from 'standardwebhooks';
import { describe, expect, test } from 'vitest';
import { GENERATE_COMMAND, generatedFiles } from '../../scripts/generate-client.render.js';
import { errorOfAnswer } from '../../src/client/errors.js';
import { Valija, ValijaError, verifyWebhook, type Fetch, type ValijaOptions } from '../../src/client/index.js';
import type { Company } from '../support/deployment.js';
import { becomes, pair, proxyTo, sharedGateway, webhook } from '../support/fixtures.js';
import { freePort } from '../support/free-port.js';
import { ownerOf, PASSWORD } from '../support/users.js';

const site = await sharedGateway({ VALIJA_MAX_DOCUMENT_BYTES: '3000000' });
const { url } = site.main;

const clientOf = ({ api }: Company, options: Partial<ValijaOptions> = {}) =>
  new Valija({ url, apiKey: api.token, ...options });

test('the generated files describe the routes as they are', async () => {
  for (const [path, text] of await generatedFiles(url)) {
    expect(readFileSync(path, 'utf8') === text, `${path} is stale. Run: ${GENERATE_COMMAND}`).toBe(true);
  }
});

describe('call', () => {
  test('fills in paths, queries and bodies, and pages through lists', async () => {
    const company = await site.company({ name: '0' });
    const valija = clientOf(company, { url: `${url}/` });

    for (const name of ['1', '2', '3']) await valija.call('createCompany', { body: { name } });
    expect(await valija.call('deleteCompany', { params: { id: company.id } })).toBeNull();

    const names = [];
    for await (const { name } of valija.iterate('listCompanies', { query: { limit: 2 } })) names.push(name);
    expect(names).toEqual(['1', '2', '3']);

    expect(valija.urlOf('getDocument', { params: { id: 'a/b?' } })).toBe(`${url}/v1/documents/a%2Fb%3F`);
    expect(valija.urlOf('listDocuments', { query: { q: 'a&b', cursor: undefined } })).toMatch(/documents\?q=a%26b$/);
    await expect(valija.call('deletePeer', { params: { id: company.id, peerId: '..' } })).rejects.toThrow('peerId');
  });

  test("throws the gateway's problem, and takes no other page for an answer", async () => {
    const company = await site.company();
    const getsPage: Fetch = (_url, init) => fetch(`${url}/docs/`, init);

    await expect(clientOf(company).call('getDocument', { params: { id: 'doc_0' } })).rejects.toMatchObject({
      name: 'ValijaError',
      status: 404,
      code: 'not_found',
    });
    await expect(clientOf(company, { fetch: getsPage }).call('listCompanies')).rejects.toMatchObject({
      code: 'unexpected_answer',
    });
    expect(() => new Valija({ url: 'localhost:8480' })).toThrow('https://');
    expect(() => new Valija({ url, apiKey: '' })).toThrow('empty');
  });

  test('retries a GET as often as it is told to, and never a plain POST', async () => {
    const faults: ValijaError[] = [];
    const options = {
      url: `http://127.0.0.1:${await freePort()}`,
      apiKey: 'key',
      onRetry: (error) => faults.push(error),
    };
    const refused = { status: 0, code: 'network_error', detail: expect.stringContaining('ECONNREFUSED') };

    await expect(new Valija({ ...options, retries: 1 }).call('listCompanies')).rejects.toMatchObject(refused);
    await expect(new Valija({ ...options, retries: 0 }).call('listCompanies')).rejects.toMatchObject(refused);
    await expect(new Valija(options).call('createCompany', { body: { name: 'A' } })).rejects.toMatchObject(refused);
    expect(faults).toHaveLength(1);
  });

  test('gives up on a connection that says nothing', async () => {
    const proxy = await proxyTo(site.main.httpPort);
    proxy.holdingNew = true;
    const valija = new Valija({ url: `http://127.0.0.1:${proxy.port}`, timeoutMs: 20, retries: 0 });

    await expect(valija.call('getHealth')).rejects.toMatchObject({ code: 'timed_out', isTemporary: true });
  });

  test('with keepsUser, no request and no link acts for another user, until the first signs in again', async () => {
    const [owner, other] = [await ownerOf(site, await site.tenant()), await ownerOf(site, await site.tenant())];
    let { cookie } = owner.headers;

    const withCookie: Fetch = (target, init) => fetch(target, { ...init, headers: { ...init.headers, cookie } });
    const tab = new Valija({ url, fetch: withCookie, keepsUser: true });
    await tab.call('getSignIn');

    const download = async () => (await withCookie(tab.urlOf('exportDocuments'), {})).status;
    expect(await download()).toBe(200);

    ({ cookie } = other.headers);
    const refused = { status: 409, code: 'other_user' };
    await expect(tab.call('getSignIn')).rejects.toMatchObject(refused);
    await expect(tab.call('listCompanies')).rejects.toMatchObject(refused);
    await expect(tab.call('changeOwnTenant', { body: { retentionDays: 30 } })).rejects.toMatchObject(refused);
    expect(await download()).toBe(409);
    expect((await other.get('/v1/tenant')).retentionDays).toBeNull();

    ({ cookie } = owner.headers);
    expect(await tab.call('changeOwnTenant', { body: { retentionDays: 30 } })).toMatchObject({ retentionDays: 30 });
  });

  test('with a cookie, it gets the CSRF token, and again after another tab has signed in', async () => {
    const owner = await ownerOf(site, await site.tenant());
    let { cookie } = owner.headers;

    const withCookie: Fetch = async (target, init) => {
      const response = await fetch(target, { ...init, headers: { ...init.headers, cookie } });
      cookie = response.headers.get('set-cookie')?.split(';')[0] ?? cookie;

      return response;
    };
    const [tab, otherTab] = [0, 1].map(() => new Valija({ url, fetch: withCookie }));
    const signIn = async (user) =>
      otherTab.call('signIn', { body: { email: (await user.get('/v1/auth/me')).user.email, password: PASSWORD } });

    expect(await tab.call('createCompany', { body: { name: 'A' } })).toMatchObject({ name: 'A' });
    await signIn(owner);
    expect(await tab.call('createCompany', { body: { name: 'B' } })).toMatchObject({ name: 'B' });

    await signIn(await ownerOf(site, await site.tenant()));
    await expect(tab.call('createCompany', { body: { name: 'C' } })).rejects.toMatchObject({ code: 'forbidden' });
  });
});

describe('send', () => {
  const bytes = randomBytes(700_000);
  const sha256 = createHash('sha256').update(bytes).digest('hex');

  test('takes bytes, a Blob or a stream, with progress', async () => {
    const { sender, receiver } = await pair(site, site);
    const valija = clientOf(sender);
    const blob = new Blob([bytes], { type: 'application/pdf' });

    for (const body of [bytes, blob, () => Readable.from([bytes]), () => blob.stream()]) {
      const progress: number[] = [];
      const sent = await valija.send({ body, to: receiver.deviceId, onProgress: (at) => progress.push(at.sentBytes) });

      expect(sent).toMatchObject({ sha256, contentType: body === blob ? blob.type : 'application/octet-stream' });
      expect([progress.length > 1, progress.at(-1)]).toEqual([true, bytes.length]);
    }

    const query = { to: receiver.deviceId };
    const { id } = await valija.call('sendDocument', { query, body: bytes, contentType: 'text/csv' });
    const response = await valija.download('getDocumentContent', {
      params: { id },
      signal: new AbortController().signal,
    });

    expect(response.headers.get('content-type')).toBe('text/csv');
    expect(Buffer.from(await response.arrayBuffer()).equals(bytes)).toBe(true);
  });

  test('stores a document once though its answer is lost', async () => {
    const { sender, receiver } = await pair(site, site);
    const proxy = await proxyTo(site.main.httpPort);
    let attempts = 0;

    const sending = clientOf(sender, { url: `http://127.0.0.1:${proxy.port}` }).send({
      to: receiver.deviceId,
      async *body() {
        yield bytes.subarray(0, 1);
        await expect.poll(() => proxy.open).toBeGreaterThan(0);
        if (++attempts === 1) proxy.drop('down');
        yield bytes.subarray(1);
      },
    });
    await expect.poll(() => receiver.received()).toHaveLength(1);
    proxy.cut();

    expect(await sender.api.all('/v1/documents')).toMatchObject([{ id: (await sending).id, sha256 }]);
    expect(attempts).toBe(2);
  });

  test('waits as long as Retry-After says, unless it is aborted', async () => {
    const { sender, receiver, sendersPeer } = await pair(site, site);
    await sender.api.patch(sendersPeer, { paused: true });
    await sender.send(receiver, 'Backlog');
    await site.operator.patch(`/v1/tenants/${(await sender.api.get('/v1/tenant')).id}`, { maxBacklog: 1 });

    const stop = new AbortController();
    const valija = clientOf(sender, { onRetry: ({ code }, waitMs) => stop.abort({ code, waitMs }) });

    await expect(valija.send({ body: 'Hola', to: receiver.deviceId, signal: stop.signal })).rejects.toEqual({
      code: 'backlog_full',
      waitMs: 10_000,
    });
  });

  test("reads a date in a proxy's Retry-After by the proxy's clock", () => {
    const headers = { date: 'Fri, 01 Jan 2100 10:00:00 GMT', 'retry-after': 'Fri, 01 Jan 2100 10:00:30 GMT' };

    expect(errorOfAnswer(new Response(null, { status: 503, headers }), '').retryAfterMs).toBe(30_000);
  });

  test('stores nothing of a body that fails, is short, has grown or is too large, and closes its stream', async () => {
    const { sender, receiver } = await pair(site, site);
    const send = (fields) => clientOf(sender).send({ to: receiver.deviceId, ...fields });
    const endless = new Readable({ read: () => endless.push(bytes) });

    async function* broken() {
      yield bytes;
      throw new Error('The disk is gone');
    }

    // It goes on only once the gateway has had the chance to take what came before.
    async function* grown() {
      yield bytes;
      await becomes(sender, await sender.send(receiver, 'meanwhile'), 'delivered');
      yield bytes;
    }

    await expect(send({ body: grown, size: bytes.length })).rejects.toThrow(RangeError);
    await expect(send({ body: broken })).rejects.toEqual(new Error('The disk is gone'));
    await expect(send({ body: () => Readable.from([bytes]), size: bytes.length + 1 })).rejects.toThrow(RangeError);
    await expect(send({ body: Readable.from([bytes]) })).rejects.toThrow('a function that opens a stream');
    await expect(send({ body: () => endless })).rejects.toMatchObject({ code: 'too_large' });

    await expect.poll(() => endless.destroyed).toBe(true);
    expect(await sender.api.all('/v1/documents')).toMatchObject([{ size: 'meanwhile'.length }]);
  });
});

test('waitForDelivery ends with the delivery, the failure or the signal', async () => {
  const { sender, receiver, sendersPeer } = await pair(site, site);
  const valija = clientOf(sender);
  await sender.api.patch(sendersPeer, { paused: true });
  const [kept, cancelled] = [await sender.send(receiver, 'One'), await sender.send(receiver, 'Two')];

  const stop = new AbortController();
  const onQueued = ({ status }) => stop.abort(status);
  await expect(valija.waitForDelivery(kept.id, { signal: stop.signal, onQueued })).rejects.toBe('queued');

  await valija.call('cancelDocument', { params: { id: cancelled.id } });
  await expect(valija.waitForDelivery(cancelled.id)).rejects.toMatchObject({ document: { status: 'cancelled' } });

  const waiting = valija.waitForDelivery(kept.id);
  await sender.api.patch(sendersPeer, { paused: false });
  expect(await waiting).toMatchObject({ id: kept.id, status: 'delivered' });
});

test('events go on from a cursor and through a cut connection, and are what a verified webhook carries', async () => {
  const { sender, receiver } = await pair(site, site);
  const [hook, proxy] = [await webhook(receiver.api), await proxyTo(site.main.httpPort)];
  const valija = clientOf(receiver, { url: `http://127.0.0.1:${proxy.port}` });
  const stop = new AbortController();

  await sender.send(receiver, 'One', { filename: 'one' });
  const { value: first } = await valija.events().next();

  const bytesBefore = proxy.bytes.down;
  const events = valija.events({ cursor: first.id, signal: stop.signal });
  const second = events.next();
  await expect.poll(() => proxy.bytes.down).toBeGreaterThan(bytesBefore);
  proxy.cut();
  await sender.send(receiver, 'Two', { filename: 'two' });
  expect((await second).value.data.filename).toBe('two');

  const end = events.next();
  stop.abort();
  expect(await end).toEqual({ done: true, value: undefined });

  await expect.poll(() => hook.calls).toHaveLength(2);
  const { headers, raw } = hook.calls.find(({ id }) => id === first.id);
  const call = { secret: hook.secret, headers, body: raw };

  expect(verifyWebhook(call)).toMatchObject(first);
  expect(verifyWebhook({ ...call, headers: new Headers(headers), body: String(raw) })).toMatchObject(first);
  expect(() => verifyWebhook({ ...call, body: `${raw} ` })).toThrow(ValijaError);
  expect(() => verifyWebhook({ ...call, headers: {} })).toThrow(ValijaError);
  expect(() => verifyWebhook({ ...call, body: JSON.parse(raw) })).toThrow('raw bytes');
});

test('verifyWebhook agrees with the standardwebhooks library, for keys and bodies around the block sizes', () => {
  const signed = (secret, body, ageSeconds = 0) => {
    const time = Math.floor(Date.now() / 1000) - ageSeconds;
    const signature = new Webhook(secret).sign('evt_1', new Date(time * 1000), body);
    const headers = { 'Webhook-Id': 'evt_1', 'webhook-timestamp': `${time}`, 'webhook-signature': ['v1,x', signature] };

    return { secret, headers, body };
  };

  for (const length of [...Array(140).keys(), 350_000]) {
    const [secret, text] = [`whsec_${randomBytes(1 + (length % 140)).toString('base64')}`, `ñ${'x'.repeat(length)}`];
    const body = JSON.stringify({ text });

    for (const each of [body, Buffer.from(body)])
      expect(verifyWebhook(signed(secret, each))).toEqual({ text, id: 'evt_1' });
  }

  const secret = `whsec_${randomBytes(32).toString('base64')}`;
  const call = signed(secret, '{}');
  const withHeader = (name, value) => ({ ...call, headers: { ...call.headers, [name]: value } });
  const signature = call.headers['webhook-signature'][1];

  for (const [refused, reason] of [
    [signed(secret, '{}', 310), 'too old'],
    [signed(secret, '{}', -310), 'too new'],
    [withHeader('webhook-timestamp', 'soon'), 'Invalid Signature Headers'],
    [withHeader('Webhook-Id', 'evt_2'), 'No matching signature'],
    [withHeader('webhook-signature', `${signature}x`), 'No matching signature'],
    [withHeader('webhook-signature', signature.slice(0, -1)), 'No matching signature'],
    [withHeader('webhook-signature', undefined), 'Missing required headers'],
  ]) {
    expect(() => verifyWebhook(refused)).toThrow(
      expect.objectContaining({ status: 401, code: 'invalid_signature', detail: expect.stringContaining(reason) }),
    );
  }

  for (const bad of [undefined, '', 'whsec_', secret.slice(0, -1)])
    expect(() => verifyWebhook({ ...call, secret: bad })).toThrow('secret');
});
