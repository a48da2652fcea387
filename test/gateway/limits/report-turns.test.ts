import { expect, test } from 'vitest';
import { sharedGateway } from '../../support/fixtures.js';
import { RawHttp } from '../../support/raw-http.js';
import { locked } from '../../support/locks.js';

const site = await sharedGateway();

// Only a search reads `parties`, so locking that table makes searches slow and leaves plain lists alone.
const SEARCH = '/v1/documents?q=one+two+three+four+five';

test.each([SEARCH, '/v1/exports/documents?q=one', '/v1/exports/originals?q=one'])(
  '%s is cancelled in Postgres when its callers leave, and those that queued never start',
  async (path) => {
    const api = await site.tenant();
    const parties = await locked(site, 'parties');
    const searches = await Promise.all([1, 2, 3].map(() => RawHttp.begin(api, `GET ${path}`)));
    await expect.poll(parties.waiters).toBe(2);

    for (const { socket } of searches) socket.destroy();

    // This list needs one of the turns that the searches had.
    expect((await api.get('/v1/documents')).data).toEqual([]);
    await expect.poll(parties.waiters).toBe(0);
  },
);

test("one tenant's slow searches leave room for other tenants and for the metrics, and all finish", async () => {
  const [busy, other] = [await site.tenant(), await site.tenant()];
  const parties = await locked(site, 'parties');
  const searches = Array.from({ length: 30 }, () => busy.get(SEARCH));
  await expect.poll(parties.waiters).toBe(2);

  const lists = ['documents', 'events', 'overview', 'activity', 'companies?q=a', 'network'];
  await Promise.all(lists.map((list) => other.get(`/v1/${list}`)));

  searches.push(other.get(SEARCH));
  await expect.poll(parties.waiters).toBe(3);
  expect(await site.main.metric('valija_workers')).toBe(1);

  await parties.release();
  expect((await Promise.all(searches)).map(({ data }) => data)).toEqual(Array(31).fill([]));
});
