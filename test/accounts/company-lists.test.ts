import { expect, test } from 'vitest';
import { expectProblem, sharedGateway } from '../support/fixtures.js';
import { keyOf } from '../support/users.js';

const site = await sharedGateway();
const api = await site.tenant();

const NAMES = ['Zapatos SL', 'álamo SA', 'Óptica Sur', 'Bodegas SL', 'Bodegas SL', 'ACEROS SA', 'Cerrada SL'];
const ids: string[] = [];
for (const name of NAMES) ids.push((await site.company({ name }, api)).id);

const retiredId = ids[6];
await api.delete(`/v1/companies/${retiredId}`);
const stranger = await site.company({ name: 'Ajena SL' });

/** Every page, of two companies each. */
async function walk(query: string, caller = api) {
  const pages = [await caller.get(`/v1/companies?limit=2&${query}`)];
  while (pages.at(-1).nextCursor)
    pages.push(await caller.get(`/v1/companies?limit=2&${query}&cursor=${pages.at(-1).nextCursor}`));

  return { names: pages.flatMap(({ data }) => data.map(({ name }) => name)), totals: pages.map(({ total }) => total) };
}

test('companies come oldest first, or by name whatever its case and accents, and every page has their number', async () => {
  expect(await walk('')).toEqual({ names: NAMES.slice(0, 6), totals: [6, 6, 6] });
  expect((await walk('sort=name')).names).toEqual([
    'ACEROS SA',
    'álamo SA',
    'Bodegas SL',
    'Bodegas SL',
    'Óptica Sur',
    'Zapatos SL',
  ]);
  expect(await walk('sort=name&q=sl')).toEqual({ names: ['Bodegas SL', 'Bodegas SL', 'Zapatos SL'], totals: [3, 3] });
});

test('a retired company is found only when asked for, and still serves as a cursor', async () => {
  const path = `/v1/companies/${retiredId}`;

  expectProblem(await api.attempt('GET', path), 404, 'not_found');
  expect(await api.get(`${path}?includeRetired=true`)).toMatchObject({
    name: 'Cerrada SL',
    retiredAt: expect.any(String),
  });
  expect(await walk('includeRetired=true')).toEqual({ names: NAMES, totals: [7, 7, 7, 7] });
  expect((await api.get(`/v1/companies?sort=name&cursor=${retiredId}`)).data[0].name).toBe('Óptica Sur');
});

test('neither the count nor a cursor tells of companies that the caller may not see', async () => {
  const limited = await keyOf(api, { companyId: ids[0] });

  expect(await walk('sort=name&includeRetired=true', limited)).toEqual({ names: ['Zapatos SL'], totals: [1] });
  expectProblem(await limited.attempt('GET', `/v1/companies?sort=name&cursor=${ids[1]}`), 422, 'invalid_cursor');
  expectProblem(await api.attempt('GET', `/v1/companies?sort=name&cursor=${stranger.id}`), 422, 'invalid_cursor');

  for (const [caller, id] of [
    [limited, retiredId],
    [api, stranger.id],
  ] as const) {
    expectProblem(await caller.attempt('GET', `/v1/companies/${id}?includeRetired=true`), 404, 'not_found');
  }
});

test("a company's webhooks are its own and the whole tenant's, as far as the caller may see them", async () => {
  for (const companyId of [ids[0], ids[1], null]) await api.post('/v1/webhooks', { url: site.main.url, companyId });

  const ownersOf = async (caller, id) =>
    (await caller.all(`/v1/webhooks?companyId=${id}`)).map(({ companyId }) => companyId);
  const limited = await keyOf(api, { companyId: ids[0] });

  expect(await ownersOf(api, ids[0])).toEqual([ids[0], null]);
  expect([await ownersOf(limited, ids[0]), await ownersOf(limited, ids[1])]).toEqual([[ids[0]], []]);
});
