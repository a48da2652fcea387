import { describe, expect, test, vi } from 'vitest';
import { SALES } from '../invoice/whole-samples.js';
import { Api } from '../support/api.js';
import { expectProblem, sharedGateway } from '../support/fixtures.js';
import { inlined } from '../support/openapi.js';
import { invited, keyOf, ownerOf, PASSWORD } from '../support/users.js';
import { TYPED } from '../support/invoices.js';
import { seedMail } from '../support/mailboxes.js';

const site = await sharedGateway();
const anonymous = new Api(site.main.url);
const { paths } = inlined(await anonymous.get('/openapi.json'));
const NOWHERE = `${site.main.url}/nowhere`;

const operations = Object.entries(paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, operation]) => ({
    ...operation,
    method: method.toUpperCase(),
    path,
    schemes: Object.assign({}, ...operation.security),
    fields: operation.requestBody?.content['application/json']?.schema,
  })),
);
const guarded = operations.filter(({ security }) => security.length > 0);
const named = (list) => list.map(({ operationId }) => operationId).sort();

/** A company with one of everything. */
async function populate(tenant) {
  const [company, partner, stranger] = [await site.company({}, tenant), await site.company(), await site.company()];
  const { api } = company;
  await partner.trust(company);
  const peerId = (await company.trust(partner)).split('/').at(-1);
  await stranger.trust(company);

  const webhook = await api.post('/v1/webhooks', { url: NOWHERE, companyId: company.id });
  const { id } = await company.send(partner, SALES.ubl, { filename: 'private.xml' });
  const patience = { timeout: 40_000 };
  await vi.waitUntil(async () => (await api.document(id)).status === 'delivered', patience);
  await vi.waitUntil(async () => (await api.all(`/v1/pending-peers?companyId=${company.id}`)).length > 0, patience);
  const document = await api.document(id);

  const retired = await site.company({}, api);
  await api.delete(`/v1/companies/${retired.id}`);

  const owner = await ownerOf(site, api);
  const firstOf = async (list) => (await owner.all(`/v1/${list}?companyId=${company.id}`))[0].id;
  const { mailbox, addMail } = await seedMail(site, api, company.id);
  const mail = await addMail('waiting');
  const { json: as2 } = await api.attempt('PUT', `/v1/companies/${company.id}/as2`, { id: 'ANA' });
  const invitation = await api.post(`/v1/companies/${company.id}/invitations`, { addresses: ['dynamic'] });
  const [accepted] = await site.sql(`
    insert into accepted_invitations (id, tenant_id, company_id, device_id, name, sealed_secret, former_peer, refusal)
    select new_id('acc'), tenant_id, id, device_id, name, '', 'none', 'invitation_used' from companies where id = '${company.id}'
    returning id`);
  const ids = {
    invitations: invitation.id,
    'accepted-invitations': accepted.id,
    certificates: as2.certificates[0].id,
    mailboxes: mailbox.id,
    mails: mail.id,
    files: mail.fileId,
    companies: company.id,
    'retired-companies': retired.id,
    documents: document.id,
    webhooks: webhook.id,
    'guest-links': (await api.post(`/v1/documents/${id}/guest-links`, {})).id,
    tenants: (await api.get('/v1/tenant')).id,
    'api-keys': (await api.get('/v1/api-keys')).data[0].id,
  };
  for (const list of ['events', 'pending-peers', 'users', 'audit-log']) ids[list] = await firstOf(list);

  const { code } = await stranger.api.post(`/v1/companies/${stranger.id}/invitations`, { addresses: ['dynamic'] });

  return { company, partner, api, owner, document, ids, peerId, code };
}

const victim = await populate();

/** Calls an operation on `target`'s rows, with a body that would be accepted. */
function call(api, { method, path, fields, parameters = [] }, target, more = {}) {
  const samples = {
    id: 'x',
    name: 'x',
    url: NOWHERE,
    deviceId: target.partner?.deviceId ?? 'x',
    eventId: target.ids.events,
    role: 'viewer',
    status: 'accepted',
    sendingPaused: false,
    companyId: target.ids.companies,
    address: 'a@example.com',
    decision: 'approved',
    file: 'x',
    code: target.code ?? 'x',
    ids: [path.startsWith('/v1/invoices') ? `${target.ids.documents}.0` : target.ids['pending-peers']],
    ...{ year: 2026, quarter: 1, date: '2026-04-01', action: 'collect' },
    ...TYPED,
  };
  Object.assign(samples, { since: '2026-01-01T00:00:00Z', passphrase: PASSWORD, email: 'a@example.com' });
  const body = fields && {
    ...Object.fromEntries((fields.required ?? []).map((name) => [name, samples[name]])),
    ...more,
  };

  const needed = parameters.filter(
    (parameter) =>
      parameter.in === 'query' && (parameter.required || (path.endsWith('/lookup') && parameter.name === 'deviceId')),
  );
  const query = `?${new URLSearchParams(needed.map(({ name }) => [name, { ...samples, days: 1 }[name]]))}`;

  return api.attempt(
    method,
    path
      .replace('{id}', target.ids[path.split('/')[2]])
      .replace('{peerId}', target.peerId)
      .replace('{certificateId}', target.ids.certificates)
      .replace(/\{(fileId|senderId)\}/, target.ids.files)
      .replace(/\{(index|attachment|paymentId)\}/g, '0') + query,
    body,
  );
}

test('the public routes, and those of each scope that changes anything, are exactly these', () => {
  const scoped = (scope) => guarded.filter(({ schemes }) => schemes.apiKey?.includes(scope));

  expect(named(operations.filter((operation) => !guarded.includes(operation)))).toEqual([
    'getHealth',
    'getOpenApi',
    'getReadiness',
    'getSignInOptions',
    'readLink',
    'redeemLink',
    'requestPasswordLink',
    'signIn',
    'signInByProvider',
    'startProviderSignIn',
  ]);
  expect(named(scoped('read').filter(({ method }) => method !== 'GET'))).toEqual([]);
  expect(named(scoped('send'))).toEqual([
    'actOnInvoices',
    'addCollection',
    'addPayment',
    'bookDocument',
    'cancelDocument',
    'deleteCollection',
    'deletePayment',
    'discardDocument',
    'dismissDocument',
    'giveUpDocument',
    'readDocumentAgain',
    'requestTestInvoice',
    'restoreDocument',
    'retryDocument',
    'retryDocuments',
    'reviewDocument',
    'sendDocument',
    'sendReminder',
    'setInvoiceStatus',
    'typeInvoice',
    'unbookDocument',
    'undismissDocument',
    'unreviewDocument',
    'untypeInvoice',
    'uploadDocument',
    'uploadFiles',
  ]);
  expect(named(guarded.filter(({ schemes }) => schemes.cookie?.includes('owner')))).toEqual([
    'changeSignInSettings',
    'changeUser',
    'createUserLink',
    'deleteSignInProvider',
    'deleteTenantMailServer',
    'deleteUser',
    'exportCompany',
    'getSignInSettings',
    'getTenantMailServer',
    'getUser',
    'importCompany',
    'inviteUser',
    'listUsers',
    'resetTwoStep',
    'setSignInProvider',
    'setTenantMailServer',
    'testSignInProvider',
    'testTenantMailServer',
  ]);
});

test('every other route refuses no key, an unknown one and a revoked one', async () => {
  const { id, apiKey } = await victim.api.post('/v1/api-keys', { name: 'Revoked' });
  const revoked = new Api(site.main.url, apiKey);
  await revoked.get('/v1/tenant');
  await victim.api.delete(`/v1/api-keys/${id}`);

  for (const operation of guarded) {
    for (const api of [anonymous, new Api(site.main.url, 'vk_unknown'), revoked]) {
      expectProblem(await call(api, operation, victim), 401, 'unauthorized');
    }
  }
});

test('every route refuses each key, role and token that its rule does not name', async () => {
  const { api, owner } = victim;
  const has =
    (scheme, ...rights) =>
    (schemes) =>
      schemes[scheme]?.every((right) => rights.includes(right));

  const callers = [
    [await keyOf(api, { scopes: ['read'] }), has('apiKey', 'read')],
    [await keyOf(api, { scopes: ['send'] }), has('apiKey', 'send')],
    [await keyOf(api, { scopes: ['manage'] }), has('apiKey', 'manage')],
    [api, has('apiKey', 'read', 'send', 'manage')],
    [await invited(owner, { role: 'viewer' }), has('cookie', 'read')],
    [await invited(owner, { role: 'member' }), has('cookie', 'read', 'send', 'manage')],
    [owner, has('cookie', 'read', 'send', 'manage', 'owner')],
    [site.operator, has('adminToken')],
    [
      new Api(api.url, undefined, { cookie: owner.headers.cookie }),
      (schemes, method) => schemes.cookie && method === 'GET',
    ],
  ];

  for (const operation of guarded) {
    for (const [caller, isAllowed] of callers) {
      if (!isAllowed(operation.schemes, operation.method))
        expectProblem(await call(caller, operation, victim), 403, 'forbidden');
      else if (operation.method === 'GET')
        expect((await call(caller, operation, victim)).status, operation.path).toBe(
          ['getTypedInvoice', 'getTestPartner'].includes(operation.operationId) ? 404 : 200,
        );
    }
  }
});

describe.each([
  ["another tenant's owner", undefined, async (own) => own.owner],
  ["another tenant's key", undefined, async (own) => own.api],
  ["another company's key", victim.api, (own) => keyOf(own.api, { companyId: own.company.id })],
  ["another company's user", victim.api, (own) => invited(own.owner, { role: 'member', companyIds: [own.company.id] })],
])('%s', (_, tenant, callerOf) => {
  let own;
  let intruder;

  test('gets, for every id in a path, the answer for one that does not exist', async () => {
    own = await populate(tenant);
    intruder = await callerOf(own);
    const nobody = { ids: new Proxy({}, { get: () => `doc_${'0'.repeat(32)}` }), peerId: 'peer_0' };

    for (const operation of guarded.filter(({ path }) => path.includes('{id}'))) {
      const [foreign, missing] = [await call(intruder, operation, victim), await call(intruder, operation, nobody)];

      expect(foreign.status, operation.operationId).toBeOneOf([403, 404]);
      expect(foreign.json, operation.operationId).toEqual(missing.json);

      if (operation.path.includes('{peerId}')) {
        expectProblem(await call(intruder, operation, { ...own, peerId: victim.peerId }), 404, 'not_found');
      }
    }

    expect(await victim.api.document(victim.document.id)).toEqual(victim.document);
    expect(await intruder.document(own.document.id)).toEqual(own.document);
  });

  test('finds nothing of the victim in any list, by any query', async () => {
    const { company, partner, document, ids, peerId } = victim;
    const secrets = [...Object.values(ids).filter((id) => !tenant || id !== ids.tenants), peerId, company.deviceId];
    const values = {
      companyId: [company.id],
      q: [document.id, 'private', partner.deviceId],
      peerDeviceId: [partner.deviceId],
      deviceId: [company.deviceId],
      documentId: [document.id],
      subjectId: [company.id],
      tenantId: [ids.tenants],
      cursor: Object.values(ids),
    };

    for (const { path, parameters = [] } of guarded.filter(
      ({ method, path }) => method === 'GET' && !path.includes('{'),
    )) {
      const queries = parameters.flatMap(({ name }) => values[name]?.map((value) => `${name}=${value}`) ?? []);

      for (const query of ['', ...queries]) {
        // The intruder's own documents say which key of the tenant sent them.
        const answer = String((await intruder.attempt('GET', `${path}?${query}`)).bytes).replaceAll(
          JSON.stringify(own.document.sentBy),
          '',
        );

        expect(
          secrets.filter((secret) => answer.includes(secret)),
          `${path}?${query}`,
        ).toEqual([]);
      }
    }

    expect(await intruder.all('/v1/documents?q=private')).toEqual([own.document]);
  });

  test('cannot name the victim in any body, or send as it or to its peer', async () => {
    const { company, partner, ids, peerId } = victim;
    const foreign = {
      companyId: company.id,
      companyIds: [company.id],
      eventId: ids.events,
      documentIds: [ids.documents],
      fromCompanyId: company.id,
      peerId,
      replacesPeerId: peerId,
      othersReplacesPeerId: peerId,
    };

    for (const operation of guarded) {
      for (const field of Object.keys(operation.fields?.properties ?? {}).filter((name) => /Ids?$/.test(name))) {
        if (/^(deviceId|peerDeviceId|clientId|authservId)$|taxId$/i.test(field)) continue;

        // These only narrow the files of the mail in the path.
        if (field === 'fileIds') continue;

        expect(foreign, `${operation.operationId} has an id that this test does not know`).toHaveProperty(field);
        const more = { [field]: foreign[field], ...(field === 'companyIds' && { role: 'viewer' }) };
        if (operation.operationId === 'createInvitation') more.addresses = ['dynamic'];

        expect((await call(intruder, operation, own, more)).status, `${operation.operationId} ${field}`).toBeOneOf([
          403, 404,
        ]);
      }
    }

    for (const from of [company.id, company.deviceId]) {
      expectProblem(await intruder.attemptSend('x', { from, to: partner.deviceId }), 422, 'unknown_sender');
    }

    expectProblem(await intruder.attemptSend('x', { from: own.company.id, to: peerId }), 422, 'unknown_recipient');
  });
});

test('a key for one company sends as it, has webhooks only for it, and cannot reach the tenant as a whole', async () => {
  const { api, company, partner } = victim;
  const key = await keyOf(api, { companyId: company.id });
  const webhook = await key.post('/v1/webhooks', { url: NOWHERE });
  const everything = await api.post('/v1/webhooks', { url: NOWHERE });

  expect(await key.send('x', { to: partner.deviceId })).toMatchObject({ companyId: company.id });
  expect(webhook.companyId).toBe(company.id);
  expectProblem(await key.attempt('PATCH', `/v1/webhooks/${webhook.id}`, { companyId: null }), 403, 'forbidden');
  expectProblem(await key.attempt('GET', `/v1/webhooks/${everything.id}`), 404, 'not_found');
  expect(await key.get('/v1/tenant')).not.toHaveProperty('usage');

  for (const id of ['createApiKey', 'createCompany', 'deleteCompany', 'changeOwnTenant', 'listAuditEntries']) {
    const operation = guarded.find(({ operationId }) => operationId === id);

    expectProblem(await call(key, operation, victim), 403, 'forbidden', 'not limited to companies');
  }
});

test('a key cannot make a key with more scopes than its own', async () => {
  const manager = await keyOf(victim.api, { scopes: ['manage'] });

  expectProblem(await manager.attempt('POST', '/v1/api-keys', { name: 'x', scopes: ['read'] }), 403, 'forbidden');
  expect((await manager.post('/v1/api-keys', { name: 'x' })).scopes).toEqual(['manage']);
});
