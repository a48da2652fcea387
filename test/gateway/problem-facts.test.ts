import { expect, test } from 'vitest';
import { sharedGateway } from '../support/fixtures.js';

const site = await sharedGateway({ VALIJA_MAX_DOCUMENT_BYTES: '2000' });
const [company, partner] = [await site.company(), await site.company()];
const { api } = company;

const peers = `/v1/companies/${company.id}/peers`;
const { deviceId } = partner;
const { url } = site.main;

test.each([
  ['/v1/companies', {}, { field: 'name', rule: 'required' }],
  ['/v1/companies', { name: ' ' }, { field: 'name', rule: 'required' }],
  ['/v1/companies', { name: 1 }, { field: 'name', rule: 'malformed' }],
  ['/v1/companies', { name: 'a\u0007' }, { field: 'name', rule: 'unprintable' }],
  ['/v1/companies', { name: 'a'.repeat(201) }, { field: 'name', rule: 'too_long', limit: 200 }],
  ['/v1/companies', { name: 'A', nif: 'B' }, { field: 'nif', rule: 'unknown' }],
  ['/v1/companies', { name: 'a'.repeat(70_000) }, { limit: 65_536 }],
  ['/v1/companies', [], {}],
  ['/v1/api-keys', { name: 'A', scopes: ['read', 'own'] }, { field: 'scopes.1', rule: 'not_allowed' }],
  ['/v1/api-keys', { name: 'A', expiresAt: '2020-01-01T00:00:00Z' }, { field: 'expiresAt', rule: 'past' }],
  [peers, { deviceId, addresses: Array(17).fill('dynamic') }, { field: 'addresses', rule: 'too_many', limit: 16 }],
  [peers, { deviceId, addresses: ['ftp://x'] }, { field: 'addresses', rule: 'malformed', value: 'ftp://x' }],
  [peers, { deviceId, allowedNetworks: ['lan'] }, { field: 'allowedNetworks', rule: 'malformed', value: 'lan' }],
  [peers, { deviceId, sharedKey: 'secret' }, { field: 'sharedKey', rule: 'malformed' }],
  ['/v1/webhooks', { url, contentTypes: ['xml'] }, { field: 'contentTypes', rule: 'malformed', value: 'xml' }],
  ['/v1/webhooks', { url, headers: { 'X-Key': 'señal' } }, { field: 'headers', rule: 'malformed', value: 'X-Key' }],
  ['/v1/webhooks', { url, headers: { Host: 'x' } }, { field: 'headers', rule: 'not_allowed', value: 'Host' }],
])('refusal %# states its facts', async (path, body, facts) => {
  const { status, json } = await api.attempt('POST', path, body);
  const { field, rule, limit, value } = json;

  expect(status).toBeGreaterThanOrEqual(400);
  expect({ field, rule, limit, value }).toEqual(facts);
});

test('so do the refusals of a parameter and of a large document', async () => {
  await company.trust(partner);

  expect((await api.attempt('GET', '/v1/companies?limit=501')).json).toMatchObject({
    field: 'limit',
    rule: 'too_large',
    limit: 500,
  });
  expect((await api.attemptSend('x'.repeat(2001), { to: deviceId })).json).toMatchObject({
    code: 'too_large',
    limit: 2000,
  });
});
