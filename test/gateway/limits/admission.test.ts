import { once } from 'node:events';
import { connect } from 'node:tls';
import { describe, expect, test } from 'vitest';
import { subscriberOf } from '../../../src/base/networks.js';
import { generateIdentity, privateKeyPemOf } from '../../../src/p2p/identity/certificate.js';
import { Api } from '../../support/api.js';
import { expectProblem, gateway } from '../../support/fixtures.js';
import { RawHttp } from '../../support/raw-http.js';
import { locked } from '../../support/locks.js';

const LARGE = 600_000;
const ROOMY = { key: 99, tenant: 99, address: 99, process: 99 };

async function senderAt(site) {
  const [company, partner] = [await site.company(), await site.company()];
  await company.trust(partner, { paused: true });

  return { api: company.api, to: partner.deviceId };
}

async function anotherKey(api) {
  return new Api(api.url, (await api.post('/v1/api-keys', { name: 'Second' })).apiKey);
}

/** An upload that has sent only its headers. The gateway answers 100 when it is ready for the body. */
function upload(api, to, bytes, { headers = {}, localAddress = '127.0.0.1' } = {}) {
  return RawHttp.begin(api, `POST /v1/documents?to=${to}`, {
    headers: { 'content-length': bytes, expect: '100-continue', ...headers },
    localAddress,
  });
}

async function stalledUpload(...args: Parameters<typeof upload>) {
  return (await upload(...args)).answered(100);
}

const statusOf = async (api, headers = {}) => (await api.request('GET', '/v1/tenant', { headers })).status;

describe('open requests', () => {
  test('a key and a tenant are refused past their limits, others are not, and places come back', async () => {
    const site = await gateway({}, { clientLimits: { requests: { ...ROOMY, key: 2, tenant: 3 } } });
    const { api, to } = await senderAt(site);
    const second = await anotherKey(api);
    const [finished, abandoned] = [await stalledUpload(api, to, 1), await stalledUpload(api, to, 1)];

    const refused = await api.attemptSend('x', { to });
    expectProblem(refused, 429, 'rate_limited', 'One API key or user may have 2 requests');
    expect(refused.headers.get('retry-after')).toBe('5');

    await stalledUpload(second, to, 1);
    expectProblem(await second.attempt('GET', '/v1/tenant'), 429, 'rate_limited', 'One tenant may have 3 requests');
    expect(await statusOf(await site.tenant())).toBe(200);

    finished.socket.write('x');
    await finished.answered(202);
    await stalledUpload(api, to, 1);
    expect(await statusOf(api)).toBe(429);

    abandoned.socket.destroy();
    await expect.poll(() => statusOf(api)).toBe(200);
  });

  test('pipelined requests each count, and all end with their connection', async () => {
    const site = await gateway({}, { clientLimits: { requests: { ...ROOMY, key: 2 } } });
    const { api, to } = await senderAt(site);
    const pipelined = await RawHttp.connect(api);

    const parties = await locked(site, 'parties');
    pipelined.request(api, 'GET /v1/documents?q=one').request(api, 'GET /v1/documents?q=two');
    await expect.poll(parties.waiters).toBe(2);
    expect(await statusOf(api)).toBe(429);

    pipelined.socket.destroy();
    await expect.poll(parties.waiters).toBe(0);
    for (let count = 0; count < 2; count++) await stalledUpload(api, to, 1);
  });

  test('an address is the one that a trusted proxy names, and a full process still answers its monitors', async () => {
    const clientLimits = { requests: { ...ROOMY, address: 2, process: 5 } };
    const site = await gateway({ VALIJA_TRUSTED_PROXIES: '127.0.0.1/32' }, { clientLimits });
    const { api, to } = await senderAt(site);
    const from = (address) => ({ 'x-forwarded-for': address });

    for (const address of ['2001:db8::1', '2001:db8::2']) await stalledUpload(api, to, 1, { headers: from(address) });
    const page = await new Api(api.url).request('GET', '/openapi.json', { headers: from('2001:db8::3') });
    expectProblem(page, 429, 'rate_limited', 'One IP address may have 2 requests');
    expect(await statusOf(api, from('2001:db8:0:1::1'))).toBe(200);

    // This address is no trusted proxy, so what it claims does not count.
    const claiming = (address) => upload(api, to, 1, { headers: from(address), localAddress: '127.0.0.2' });
    for (const address of ['192.0.2.1', '192.0.2.2']) await (await claiming(address)).answered(100);
    await (await claiming('192.0.2.3')).answered(429);

    await stalledUpload(api, to, 1);
    expectProblem(await api.attempt('GET', '/v1/tenant'), 429, 'rate_limited', 'This gateway may have 5 requests');

    for (const path of ['/healthz', '/readyz', '/metrics'])
      expect((await site.operator.attempt('GET', path)).status).toBe(200);
  });

  test.each([
    ['203.0.113.7', '203.0.113.7'],
    ['::ffff:203.0.113.7', '203.0.113.7'],
    ['::ffff:cb00:7107', '203.0.113.7'],
    ['2001:db8::1', '2001:db8:0:0::/64'],
    ['not:an:address', 'not:an:address'],
  ])('%s counts as %s', (ip, subscriber) => {
    expect(subscriberOf(ip)).toBe(subscriber);
  });

  test('exports of both kinds share limits of their own', async () => {
    const site = await gateway({}, { clientLimits: { exports: { key: 1, tenant: 2, process: 3 } } });
    const [api, other, third] = [await site.tenant(), await site.tenant(), await site.tenant()];
    const keys = [await anotherKey(api), await anotherKey(api)];
    const csv = (caller) => caller.attempt('GET', '/v1/exports/documents');

    const auditLog = await locked(site, 'audit_entries');
    const running = [api.attempt('GET', '/v1/exports/originals'), csv(keys[0]), csv(other)];
    await expect.poll(auditLog.waiters).toBe(3);

    expectProblem(await csv(api), 429, 'rate_limited', 'One API key or user may have 1 exports');
    expectProblem(await csv(keys[1]), 429, 'rate_limited', 'One tenant may have 2 exports');
    expectProblem(await csv(third), 429, 'rate_limited', 'This gateway may have 3 exports');
    expect(await statusOf(api)).toBe(200);

    await auditLog.release();
    expect((await Promise.all(running)).map(({ status }) => status)).toEqual([200, 200, 200]);
    expect((await csv(third)).status).toBe(200);
  });

  test('with the real limits, one key can have hundreds of POSTs open, small and large', async () => {
    const { api, to } = await senderAt(await gateway());
    const sizes = Array.from({ length: 600 }, (_, index) => (index % 4 === 0 ? 70_000 : 100));
    const uploads = [];

    for (const bytes of sizes) uploads.push(await upload(api, to, bytes));
    for (const [index, { socket }] of uploads.entries()) socket.write(Buffer.alloc(sizes[index]));

    await expect.poll(() => uploads.filter(({ status }) => status === 202).length).toBe(600);
  });
});

describe('turns', () => {
  const turns = { key: 1, tenant: 2 };

  test('a large body waits unread for its turn, and holds up neither small ones, reads nor other tenants', async () => {
    const site = await gateway({}, { clientLimits: { turns } });
    const [{ api, to }, other] = [await senderAt(site), await senderAt(site)];
    const [second, third] = [await anotherKey(api), await anotherKey(api)];

    const first = await stalledUpload(api, to, LARGE);
    const [leaving, sameKey] = [await upload(api, to, LARGE), await upload(api, to, LARGE)];
    const ofSecond = await stalledUpload(second, to, LARGE);
    const sameTenant = await upload(third, to, LARGE);

    await api.send('small', { to });
    await api.get('/v1/documents');
    await other.api.send(Buffer.alloc(LARGE), { to: other.to });
    expect([leaving, sameKey, sameTenant].map(({ status }) => status)).toEqual([undefined, undefined, undefined]);

    leaving.socket.destroy();
    ofSecond.socket.destroy();
    await sameTenant.answered(100);

    first.socket.write(Buffer.alloc(LARGE));
    await first.answered(202);
    await sameKey.answered(100);
  });

  test('a request whose turn does not come is refused, and a long poll needs none while it waits', async () => {
    const { api, to } = await senderAt(await gateway({}, { clientLimits: { turns, turnMs: 1000 } }));
    const poll = await RawHttp.begin(api, 'GET /v1/events?cursor=latest&wait=60');
    await stalledUpload(api, to, LARGE);

    const refused = await api.attemptSend(Buffer.alloc(LARGE), { to });
    expectProblem(refused, 429, 'rate_limited', 'waited 1 s');
    expect(refused.headers.get('retry-after')).toBe('5');

    expect([await statusOf(api), poll.status]).toEqual([200, undefined]);
  });
});

describe('connections', () => {
  test('at the limit, the address with most idle ones loses its oldest, and a busy one stays', async () => {
    const site = await gateway({}, { clientLimits: { connections: 12 } });
    const { api, to } = await senderAt(site);
    const busy = await stalledUpload(api, to, 1, { localAddress: '127.0.0.2' });
    const bystander = await RawHttp.connect(api, '127.0.0.3');
    const flood = [];

    for (let count = 0; count < 30; count++) flood.push(await RawHttp.connect(api, '127.0.0.2'));
    await Promise.all(flood.slice(0, 20).map(({ closed }) => closed));

    await (await RawHttp.begin(api, 'GET /healthz')).answered(200);
    await bystander.request(api, 'GET /v1/tenant').answered(200);
    busy.socket.write('x');
    await busy.answered(202);
  });

  test('over TLS too, a connection with a request stays, and its place comes back when it closes', async () => {
    const identity = await generateIdentity();
    const tls = { VALIJA_TLS_CERT: identity.certificatePem, VALIJA_TLS_KEY: privateKeyPemOf(identity) };
    const site = await gateway(tls, { clientLimits: { connections: 3, requests: { ...ROOMY, address: 1 } } });
    const { operator } = site;

    const secure = async (line, headers = {}) => {
      const socket = connect({ host: '127.0.0.1', port: site.main.httpPort, rejectUnauthorized: false });
      await once(socket, 'secureConnect');

      return new RawHttp(socket).request(operator, line, headers);
    };

    const busy = await secure('POST /v1/tenants', { 'content-length': 2, expect: '100-continue' });
    await busy.answered(100);

    const silent = [];
    for (let count = 0; count < 5; count++) silent.push(await RawHttp.connect(operator));
    await Promise.all(silent.slice(0, 3).map(({ closed }) => closed));
    await (await secure('GET /v1/tenants')).answered(429);

    busy.socket.destroy();
    await busy.closed;
    await (await secure('GET /v1/tenants')).answered(200);
  });
});

describe('stalls', () => {
  const slowestBody = { bytes: 1000, ms: 900 };

  test('a body that stops or trickles gets 408, and leaves nothing behind', async () => {
    const site = await gateway({}, { clientLimits: { slowestBody } });
    const { api, to } = await senderAt(site);
    const [stopped, trickling] = [await stalledUpload(api, to, 2 * LARGE), await stalledUpload(api, to, 10_000)];
    const json = await RawHttp.begin(api, 'POST /v1/companies', { headers: { 'content-length': 100 } });

    stopped.socket.write(Buffer.alloc(LARGE));
    const drip = setInterval(() => trickling.socket.write('x'), 20);
    await Promise.all([stopped, trickling, json].map(({ closed }) => closed)).finally(() => clearInterval(drip));

    for (const { received } of [stopped, trickling, json]) expect(received).toMatch(/1\.1 408 .*"request_timeout"/s);
    await expect.poll(() => site.sql('select from body_chunks union all select from documents')).toEqual([]);
  });

  test("time that a body waits for the database or for its turn is not its client's", async () => {
    const site = await gateway({}, { clientLimits: { slowestBody, turns: { key: 1, tenant: 1 } } });
    const { api, to } = await senderAt(site);
    const chunks = await locked(site, 'body_chunks');
    const heldUp = api.attemptSend(Buffer.alloc(20 * LARGE), { to });
    await chunks.reached();
    const queued = await upload(api, to, LARGE);

    // This later one times out, so the other two have waited longer than a body may.
    await (await upload(api, to, 1)).answered(408);
    await chunks.release();

    expect((await heldUp).status).toBe(202);
    await queued.answered(100);
    queued.socket.write(Buffer.alloc(LARGE));
    await queued.answered(202);
  });

  test('a download that nobody reads is cut off, and gives its place back', async () => {
    const site = await gateway();
    const sender = await senderAt(site);
    const { id, size } = await sender.api.send(Buffer.alloc(32_000_000), { to: sender.to });

    const clientLimits = { silenceMs: 2000, requests: { ...ROOMY, key: 1 } };
    const impatient = await gateway(site.env, { databaseUrl: site.databaseUrl, clientLimits });
    const api = new Api(impatient.main.url, sender.api.token);

    const reader = await RawHttp.begin(api, `GET /v1/documents/${id}/content`);
    await once(reader.socket, 'data');
    reader.socket.pause();
    await expect.poll(() => statusOf(api)).toBe(200);

    reader.socket.resume();
    await reader.closed;
    expect(reader.received.length).toBeLessThan(size);
  });
});
