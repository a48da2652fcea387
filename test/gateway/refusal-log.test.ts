import { expect, test } from 'vitest';
import { gateway } from '../support/fixtures.js';

test('the log names a client that is over a limit, once', async () => {
  const site = await gateway({}, { now: () => new Date(2026, 0, 1) });
  const api = await site.tenant();
  const { id } = await api.get('/v1/tenant');
  await site.operator.patch(`/v1/tenants/${id}`, { requestsPerSecond: 1 });

  const answers = await Promise.all(Array.from({ length: 30 }, () => api.attempt('GET', '/v1/companies')));

  expect(answers.filter(({ status }) => status === 429).length).toBeGreaterThan(1);
  expect(site.main.output.split('\n').filter((line) => line.includes('over a limit'))).toEqual([
    expect.stringContaining(id),
  ]);
});
