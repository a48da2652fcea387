import { expect, test } from 'vitest';
import { LIMITS } from '../../src/base/limits.js';
import { Valija } from '../../src/client/index.js';
import { run } from '../ops/programs.js';
import { Api } from '../support/api.js';
import { carry, expectProblem, pair, sharedGateway, webhook } from '../support/fixtures.js';
import { codeBlocks } from '../support/manual.js';
import { invited, ownerOf } from '../support/users.js';

const site = await sharedGateway();

/** Each query finds these values of `field`, and none of it is ignored. Pages of one item try the cursors too. */
async function expectFound(api, path, field, cases) {
  const strict = new Api(api.url, api.token, { ...api.headers, prefer: 'handling=strict' });

  for (const [query, expected] of Object.entries(cases)) {
    const found = [];

    for (let cursor = ''; cursor !== null;) {
      const page = await strict.get(`${path}?${query}&limit=1&cursor=${cursor}`);

      found.push(...(page.data ?? page.companies).map((item) => item[field]));
      cursor = page.nextCursor === cursor ? null : page.nextCursor;
    }

    expect(found, `${path}?${query}`).toEqual(expected);
  }
}

test('companies and peers are found by tax id, Device ID, name and address, however those are spelled', async () => {
  const api = await site.tenant();
  const [ana, bruno] = [
    await site.company({ name: 'Muñoz SL', taxId: 'ES B-00000018', email: 'ana@example.com' }, api),
    await site.company({ name: 'Muñoz SLU', taxId: 'PTB00000018' }, api),
  ];
  const stranger = await site.company({ name: 'Muñoz SL', taxId: 'B00000018' });
  const peers = `/v1/companies/${ana.id}/peers`;

  await ana.trust(bruno, { name: 'Muñoz SLU', taxId: 'PTB00000018', paused: true });
  await ana.trust(stranger, { name: 'Muñoz Hermanos' });
  await api.post(peers, { channel: 'email', name: 'Muñoz SL', taxId: 'ES B-00000018', email: 'ana@example.com' });

  const cases = {
    'taxId=esb00000018': ['Muñoz SL'],
    'taxId=B0000001': [],
    'taxId=---': [],
    [`deviceId=${bruno.deviceId.toLowerCase().replaceAll('-', '')}`]: ['Muñoz SLU'],
    'deviceId=nonsense': [],
    'name=MUNOZ+sl': ['Muñoz SL'],
    'name=%25': [],
    'email=Ana@Example.com': ['Muñoz SL'],
  };

  await expectFound(api, '/v1/companies', 'name', { ...cases, 'taxId=b.000.000.18': ['Muñoz SL', 'Muñoz SLU'] });
  await expectFound(api, peers, 'name', {
    ...cases,
    'taxId=b.000.000.18': ['Muñoz SLU', 'Muñoz SL'],
    'paused=true': ['Muñoz SLU'],
    'q=munoz&channel=email': ['Muñoz SL'],
  });
  await expectFound(api, '/v1/network', 'id', {
    [`companyId=${bruno.id}`]: [bruno.id],
    [`companyId=${stranger.id}`]: [],
  });
  expect((await api.get('/v1/companies?taxId=PT-B00000018')).total).toBe(1);
});

test('the audit log, users, keys, tenants and pending peers have their filters', async () => {
  const api = await site.tenant('Asesoría Núñez');
  const [tenant, other] = [await api.get('/v1/tenant'), await (await site.tenant()).get('/v1/tenant')];
  const company = await site.company({}, api);
  const key = await api.post('/v1/api-keys', { name: 'ERP', scopes: ['send'], companyId: company.id });
  const [{ at, actor }] = (await api.get('/v1/audit-log')).data;
  const shifted = (ms) => new Date(Date.parse(at) + ms).toISOString();
  const dayIn = (timeZone) => new Date(at).toLocaleDateString('sv', { timeZone });
  const [east, west] = ['Pacific/Kiritimati', 'Pacific/Pago_Pago'];

  await expectFound(api, '/v1/audit-log', 'action', {
    [`from=${at}&to=${at}`]: ['createApiKey'],
    [`from=${shifted(1)}`]: [],
    [`to=${shifted(-1)}&actorId=${actor.id}`]: ['createCompany'],
    [`from=${dayIn(east)}&to=${dayIn(east)}&timeZone=${east}&subjectId=${key.id}`]: ['createApiKey'],
    [`from=${dayIn(east)}&timeZone=${west}`]: [],
    'from=1960-01-01&to=9999-12-31&action=createCompany,createApiKey': ['createApiKey', 'createCompany'],
    [`tenantId=${other.id}`]: [],
  });
  await expectFound(site.operator, '/v1/audit-log', 'tenantId', { [`tenantId=${other.id}`]: [other.id] });
  await expectFound(api, '/v1/api-keys', 'id', {
    [`companyId=${company.id}`]: [key.id],
    [`companyId=${company.id}&scope=manage`]: [],
  });

  const owner = await ownerOf(site, api);
  await owner.post('/v1/users', { email: 'eva@example.com', role: 'viewer' });
  await expectFound(owner, '/v1/users', 'email', {
    'email=EVA@example.com': ['eva@example.com'],
    'role=viewer,member': ['eva@example.com'],
  });

  await site.operator.patch(`/v1/tenants/${other.id}`, { suspended: true });
  await expectFound(site.operator, '/v1/tenants', 'id', {
    'q=nunez': [tenant.id],
    'name=asesoria+nunez': [tenant.id],
    'name=nunez': [],
    'suspended=true': [other.id],
  });

  const caller = await site.company();
  await caller.trust(company, { addresses: [site.main.address] });
  await caller.send(company, 'x');
  await expect.poll(() => api.all('/v1/pending-peers')).toHaveLength(1);
  await expectFound(api, '/v1/pending-peers', 'deviceId', {
    [`deviceId=${caller.deviceId.toLowerCase()}`]: [caller.deviceId],
    [`deviceId=${company.deviceId}`]: [],
  });
});

test('events, webhooks and attempts have their filters', async () => {
  const { sender, receiver } = await pair(site, site);
  const { api } = sender;
  const hook = await webhook(api);
  const { sent } = await carry(sender, receiver, 'x');
  const { eventId } = await api.post(`/v1/webhooks/${hook.id}/test`);
  const attempts = `/v1/webhooks/${hook.id}/attempts`;
  await expect.poll(() => api.all(attempts)).toHaveLength(2);

  const cases = {
    [`documentId=${sent.id}&from=${sent.createdAt}&to=9999-12-31`]: ['document.delivered'],
    'to=2020-01-01': [],
    'from=9999-01-01': [],
  };

  await expectFound(api, '/v1/events', 'type', {
    ...cases,
    'type=webhook.test': ['webhook.test'],
    'type=webhook.test,document.delivered': ['document.delivered', 'webhook.test'],
    'type=webhook.test&type=document.delivered': ['document.delivered', 'webhook.test'],
  });
  await expectFound(api, attempts, 'eventType', {
    ...cases,
    [`eventId=${eventId}&outcome=succeeded`]: ['webhook.test'],
    'eventType=webhook.test': ['webhook.test'],
    'outcome=failed,retrying': [],
  });
  await expectFound(api, '/v1/webhooks', 'id', { 'enabled=true': [hook.id], 'enabled=false': [] });
  await expectFound(api, `/v1/documents/${sent.id}/attempts`, 'outcome', {
    'outcome=delivered': ['delivered'],
    'outcome=failed': [],
  });
});

test('a filtered feed crosses a long run of other events in bounded steps, and skips nothing', async () => {
  const api = await site.tenant();
  const { id: tenantId } = await api.get('/v1/tenant');
  const [busy, quiet] = [await site.company({}, api), await site.company({}, api)];
  const raise = (company, type, count = 1) =>
    site.sql(`
      insert into events (id, tenant_id, position, company_id, type, details, created_at)
      select new_id('evt'), '${tenantId}', nextval('positions'), '${company.id}', '${type}', '{}', now()
      from generate_series(1, ${count}) returning id`);

  await raise(busy, 'peer.pending', LIMITS.scannedEvents + 1);
  const wanted = [...(await raise(busy, 'peer.paired')), ...(await raise(quiet, 'peer.paired'))].map(({ id }) => id);
  const [last] = await raise(busy, 'peer.pending');

  const owner = await ownerOf(site, api);
  const viewer = await invited(owner, { role: 'viewer', companyIds: [busy.id, quiet.id] });

  for (const caller of [api, viewer]) {
    expect(await caller.get('/v1/events?type=peer.paired')).toEqual({
      data: [],
      nextCursor: expect.stringMatching(/^evt_/),
    });
    expect(await caller.get('/v1/events?type=peer.paired&wait=60')).toMatchObject({
      data: wanted.map((id) => ({ id })),
      nextCursor: last.id,
    });
    await expectFound(caller, '/v1/events', 'id', { 'type=peer.paired': wanted });
  }

  // Events of another type neither end a wait nor are they read again by the next one.
  const waiting = api.get(`/v1/events?type=peer.unpaired&wait=1&cursor=${last.id}`);
  const [other] = await raise(quiet, 'peer.pending');
  await waiting;
  expect(await api.get(`/v1/events?type=peer.unpaired&cursor=${last.id}`)).toEqual({ data: [], nextCursor: other.id });

  const next = new Valija({ url: api.url, apiKey: api.token })
    .events({ type: ['peer.unpaired', 'mail.waiting'] })
    .next();
  const [awaited] = await raise(quiet, 'mail.waiting');
  expect((await next).value.id).toBe(awaited.id);
});

test('what a released route cannot use is named in a header, and refused only on request', async () => {
  const { api } = await site.company({ name: 'Ana SL', taxId: 'B00000018' });
  const ignoredBy = async (path) => {
    const { status, headers, json } = await api.request('GET', path);

    return [status, headers.get('valija-ignored-parameters'), json.data?.length];
  };
  const strictly = (path) => api.request('GET', path, { headers: { prefer: 'wait=5, handling=strict' } });

  expect(await ignoredBy('/v1/companies?taxId=B00000018&blank=')).toEqual([200, null, 1]);
  expect(await ignoredBy('/v1/companies?taxid=A1&a%C3%B1o,=1&constructor=1&sort=x')).toEqual([
    200,
    'taxid, a%C3%B1o%2C, constructor, sort=x',
    1,
  ]);
  expect(await ignoredBy('/v1/audit-log?from=yesterday&action=createCompany')).toEqual([200, 'from=yesterday', 1]);
  expect(await ignoredBy('/v1/events?type=document.recieved,webhook.test')).toEqual([200, 'type=document.recieved', 0]);
  expect(await ignoredBy('/v1/tenant?verbose=1')).toEqual([200, 'verbose', undefined]);

  const flood = Array.from({ length: 50 }, (_, index) => `${index}${'x'.repeat(200)}=1`).join('&');
  expect((await ignoredBy(`/v1/companies?${flood}`))[1].length).toBeLessThan(2000);

  expectProblem(await strictly('/v1/companies?taxid=A1'), 422, 'invalid_request', '"taxid" is not a field');
  expectProblem(await strictly('/v1/audit-log?from=yesterday'), 422, 'invalid_request', '"from" must be a date');
  expectProblem(await strictly('/v1/events?type=x'), 422, 'invalid_request', 'document.received');
  expectProblem(await api.request('GET', '/v1/companies?limit=0'), 422, 'invalid_request', '"limit"');

  const commands = codeBlocks('docs/api.md', 'sh').find((code) => code.includes('companies?taxId'));
  const script = `curl() { command curl --silent --fail -H 'Prefer: handling=strict' "$@"; }\n${commands}`;
  expect(await run(['bash', '-ec', script], { env: { VALIJA: api.url, KEY: api.token } })).toContain('Ana SL');
});
