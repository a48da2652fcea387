import { expect, test } from 'vitest';
import { CLIENT_LIMITS } from '../../../src/gateway/limits/client-limits.js';
import { forgetExpiredGuestLinks, shortenGuestLinks } from '../../../src/peers/guests/link-upkeep.js';
import { Api } from '../../support/api.js';
import { expectProblem, gateway, sharedGateway } from '../../support/fixtures.js';
import { freePort } from '../../support/free-port.js';
import { Guest } from './guest.js';

const PARTNER_ADDRESS = `127.0.0.1:${await freePort()}`;
const site = await sharedGateway({ VALIJA_PARTNER_ADDRESS: PARTNER_ADDRESS });
const DAY_MS = 86_400_000;

const uploadLink = ({ api, id }, fields = {}) =>
  api.post(`/v1/companies/${id}/upload-links`, { name: 'Eva', ...fields });
const tenantPath = async ({ api }) => `/v1/tenants/${(await api.get('/v1/tenant')).id}`;
const change = ({ id }, columns) => site.sql(`update guest_links set ${columns} where id = '${id}'`);

test('a link is shown once, stored as a hash, listed newest first and revoked', async () => {
  const company = await site.company();
  const { api } = company;
  const path = `/v1/documents/${(await company.upload('sale', 'direction=outbound')).id}/guest-links`;

  const { url, isLocal, ...first } = await api.post(path, {});
  const second = await api.post(path, { name: 'Bruno', days: 730 });
  const upload = await uploadLink(company);

  expect([url, isLocal]).toEqual([expect.stringMatching(`^http://${PARTNER_ADDRESS}/guest/vg_[\\w-]{43}$`), true]);
  expect(Date.parse(first.expiresAt) - Date.parse(first.createdAt)).toBe(90 * DAY_MS);
  expect(JSON.stringify(await site.sql('select * from guest_links, audit_entries'))).not.toContain(url.slice(-43));

  const page = await api.get(`${path}?limit=1`);
  expect(page.data).toMatchObject([{ id: second.id, state: 'active', createdBy: { type: 'api_key' } }]);
  expect(await api.get(`${path}?cursor=${page.nextCursor}`)).toEqual({ data: [first], nextCursor: null });
  expect(await api.all(`/v1/companies/${company.id}/upload-links`)).toMatchObject([
    { id: upload.id, audience: 'supplier' },
  ]);

  const revoked = await api.delete(`/v1/guest-links/${first.id}`);
  expect(await api.delete(`/v1/guest-links/${first.id}`)).toEqual(revoked);
  expect(await api.all(`${path}?state=revoked`)).toEqual([revoked]);
});

test('no link is made for a purchase, for too long, or beyond the limit', async () => {
  const company = await site.company();
  const make = ({ id }, body = {}) => company.api.attempt('POST', `/v1/documents/${id}/guest-links`, body);
  const sale = await company.upload('sale', 'direction=outbound');

  expectProblem(await make(await company.upload('purchase')), 409, 'not_shareable', 'received');
  expectProblem(await make(sale, { days: 731 }), 422, 'invalid_request', 'days');

  const made = await Promise.all(Array.from({ length: 20 }, () => make(sale)));
  expectProblem(await make(sale), 409, 'limit_reached', '20 active links');
  await company.api.delete(`/v1/guest-links/${made[0].json.id}`);
  expect((await make(sale)).status).toBe(201);

  await company.api.put(`/v1/documents/${sale.id}/discard`);
  expectProblem(await make(sale), 409, 'not_shareable', 'discarded');
});

test('unknown, expired and revoked links, and those of a retired company or a deleted tenant, look alike', async () => {
  const [company, retiring, leaving] = [await site.company(), await site.company(), await site.company()];
  const links = await Promise.all([company, company, retiring, leaving].map((each) => uploadLink(each)));

  await change(links[0], 'expires_at = now()');
  await company.api.delete(`/v1/guest-links/${links[1].id}`);
  await retiring.api.delete(`/v1/companies/${retiring.id}`);
  await site.operator.delete(await tenantPath(leaving));

  const { status, source, text } = await new Guest(`http://${PARTNER_ADDRESS}/guest/vg_a/b).`).open();
  expect([status, text]).toEqual([404, expect.stringContaining('ask whoever sent it for a new one')]);

  for (const { url } of links) {
    expect(await new Guest(url).open()).toMatchObject({ status, source });
    expect(await new Guest(url).upload({ 'a.txt': 'a' })).toMatchObject({ status, source });
  }

  expect(await retiring.api.all(`/v1/companies/${retiring.id}/upload-links`)).toMatchObject([{ state: 'closed' }]);
});

test("a suspended tenant's links wait, and do not say why", async () => {
  const company = await site.company({ name: 'Bruno SA' });
  const [guest, tenant] = [new Guest((await uploadLink(company)).url), await tenantPath(company)];

  await site.operator.patch(tenant, { suspended: true });
  expect(await guest.upload({ 'a.txt': 'a' })).toMatchObject({
    status: 503,
    text: expect.not.stringMatching(/suspend|Bruno/),
  });

  await site.operator.patch(tenant, { suspended: false });
  expect((await guest.open()).status).toBe(200);
});

test("the strangers' listener serves the guests' pages, and no route of the API, the dashboard or monitoring", async () => {
  const company = await site.company();
  const { pathname } = new URL((await uploadLink(company)).url);
  const { paths } = await company.api.get('/openapi.json');

  for (const base of [`http://${PARTNER_ADDRESS}`, site.main.url])
    expect((await new Guest(base + pathname).open()).text).toContain('Send invoices');

  const stranger = new Api(`http://${PARTNER_ADDRESS}`, site.env.VALIJA_ADMIN_TOKEN, { accept: 'text/html' });
  const routes = [
    ...Object.entries(paths).flatMap(([path, methods]) => Object.keys(methods).map((method) => [method, path])),
    ...['/', '/index.html', '/documents', '/docs', '/docs/json'].map((path) => ['get', path]),
  ];

  expect(routes).toContainEqual(['get', '/metrics']);
  for (const [method, path] of routes)
    expectProblem(await stranger.attempt(method.toUpperCase(), path), 404, 'not_found', 'Check that the link is whole');
});

test('long expired links are forgotten unless a document names them, and a fast clock lengthens none', async () => {
  const company = await site.company();
  const { store } = site.main.queue;
  const [old, used, recent, early] = await Promise.all([1, 2, 3, 4].map(() => uploadLink(company, { days: 7 })));
  await new Guest(used.url).upload({ 'a.txt': 'a' });

  for (const link of [old, used]) await change(link, `expires_at = now() - interval '91 days'`);
  await change(recent, `expires_at = now() - interval '89 days'`);
  await change(
    early,
    `created_at = created_at + interval '8760 hours', expires_at = expires_at + interval '8760 hours'`,
  );
  await forgetExpiredGuestLinks(store);
  await shortenGuestLinks(store);

  const kept = await company.api.all(`/v1/companies/${company.id}/upload-links`);
  expect(kept.map(({ id }) => id).sort()).toEqual([used.id, recent.id, early.id].sort());
  expect((Date.parse(kept.find(({ id }) => id === early.id).expiresAt) - Date.now()) / DAY_MS).toBeCloseTo(7, 1);
});

test('an address that guesses, one that floods, and a busy link are each refused alone', async () => {
  const clientLimits = { guests: { ...CLIENT_LIMITS.guests, perMinute: { address: 5, deadLinks: 2, link: 3 } } };
  const env = { VALIJA_TRUSTED_PROXIES: '127.0.0.1/32', VALIJA_PARTNER_URL: 'https://invoices.example' };
  const own = await gateway(env, { clientLimits });
  const company = await own.company();
  const links = await Promise.all([1, 2, 3].map(() => uploadLink(company)));
  const [busy, calm, third] = links.map(({ url }) => url.replace('https://invoices.example', ''));

  const statuses = async (address, ...paths) => {
    const seen = [];
    for (const path of paths)
      seen.push((await new Guest(own.main.url + path, { 'x-forwarded-for': address }).open()).status);

    return seen;
  };

  expect(links[0].isLocal).toBe(false);
  expect(await statuses('192.0.2.1', '/guest/a', '/guest/b', '/guest/c', calm)).toEqual([404, 404, 429, 429]);
  expect(await statuses('192.0.2.2', busy, busy, busy, busy, calm, third)).toEqual([200, 200, 200, 429, 200, 429]);
  expect(await statuses('192.0.2.3', calm, third)).toEqual([200, 200]);

  const refusal = await new Guest(own.main.url + busy).open();
  expect([refusal.text, refusal.headers.has('retry-after')]).toEqual([expect.stringContaining('Wait a minute'), true]);
  expect(own.main.output).toContain('A client is over a limit');
  expect(own.main.output).not.toContain('vg_');
});
