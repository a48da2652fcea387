import { expect, test } from 'vitest';
import { carry, expectProblem, sharedGateway } from '../../support/fixtures.js';
import { ANA, BRUNO, CARLA } from '../../support/pairing.js';
import { invoicesOf, ubl, workOf } from '../../support/register.js';
import { keyOf } from '../../support/users.js';

let shownTime: string | undefined;
const site = await sharedGateway({}, { now: () => new Date(shownTime ?? Date.now()) });

test("lines turn at the tenant's midnight, follow its settings, and turn back with the clock", async () => {
  const [ana, bruno] = [await site.company(ANA), await site.company(BRUNO)];
  await bruno.trust(ana, ANA);
  await ana.trust(bruno, BRUNO);
  const { received } = await carry(ana, bruno, ubl({ number: '1', due: '2026-03-31' }));
  await site.sql(`update documents set created_at = '2026-03-15T23:30Z' where id = '${received.id}'`);

  const linesAt = async (time) => {
    shownTime = time;

    return Object.keys(await workOf(bruno)).join(' ');
  };

  await bruno.api.patch('/v1/tenant', { answerDays: 2 });
  expect(await linesAt('2026-03-18T22:59Z')).toBe('to_answer to_pay');
  expect(await linesAt('2026-03-18T23:00Z')).toBe('to_answer answer_overdue to_pay');
  expect(await linesAt('2026-03-24T12:00Z')).toBe('to_answer answer_overdue to_pay pay_soon');
  expect(await linesAt('2026-03-31T22:00Z')).toBe('to_answer answer_overdue to_pay pay_overdue');
  expect(await workOf(ana)).toEqual({ unanswered: '1 121.00', to_collect: '1 121.00', collect_overdue: '1 121.00' });
  expect(await linesAt('2026-03-18T12:00Z')).toBe('to_answer to_pay');
  expect(await bruno.api.get('/v1/worklist')).toMatchObject({
    today: '2026-03-18',
    year: 2026,
    quarter: 1,
    waitingSince: '2026-03-16',
  });

  await bruno.api.patch('/v1/tenant', { timeZone: 'Atlantic/Canary', holidays: ['2026-03-16'] });
  expect((await invoicesOf(bruno)).data).toMatchObject([{ arrivedOn: '2026-03-15', answerBy: '2026-03-18' }]);
  expectProblem(
    await bruno.api.attempt('PATCH', '/v1/tenant', { timeZone: 'Madrid' }),
    422,
    'invalid_request',
    'Europe/Madrid',
  );

  await bruno.api.patch('/v1/tenant', { worklistFrom: '2026-04-01' });
  expect(await linesAt(undefined)).toBe('');

  await bruno.api.post(`/v1/documents/${received.id}/invoice-status`, { status: 'rejected', reason: 'No' });
  await expect.poll(() => workOf(ana)).toEqual({ rejected: '1 121.00' });
});

test('the firm sees each client, those that have sent nothing, and only those within reach', async () => {
  const bruno = await site.company(BRUNO);
  const { api } = bruno;
  const [ana, carla, , gone] = [
    await site.company(ANA, api),
    await site.company(CARLA, api),
    await site.company({ name: 'Álvaro' }, api),
    await site.company({}, api),
  ];
  await bruno.upload(ubl({ number: '1', date: '2026-01-01' }));
  await bruno.upload(ubl({ number: '2', currency: 'USD' }));
  await ana.upload(ubl({ number: '1', date: '2025-12-31', due: '2026-01-31' }));
  await carla.upload('a scan', 'filename=scan.jpg');
  await gone.upload(ubl({ number: '9' }), 'direction=inbound');
  await api.delete(`/v1/companies/${gone.id}`);

  const worklist = await api.get('/v1/worklist?year=2026&quarter=1');
  const namesOf = async (query, caller = api) =>
    (await caller.all(`/v1/worklist/clients?year=2026&quarter=1&${query}`)).map(({ name }) => name);
  expect(worklist).toMatchObject({
    untyped: 1,
    clients: { count: 4, silent: 2, closed: 0 },
    issued: { count: 0 },
    received: { count: 2 },
  });
  expect(worklist.lines.to_pay.sums).toEqual([
    { currency: 'EUR', amount: '121.00' },
    { currency: 'USD', amount: '121.00' },
  ]);

  for (const line of Object.keys(worklist.lines))
    expect((await api.get(`/v1/invoices?line=${line}`)).count).toBe(worklist.lines[line].count);

  expect(await namesOf('silent=true')).toEqual(['Álvaro', ANA.name]);
  expect(await namesOf('sort=urgency')).toEqual([ANA.name, BRUNO.name, CARLA.name, 'Álvaro']);
  expect(await api.get('/v1/worklist/clients?limit=1&cursor=2')).toMatchObject({
    count: 4,
    nextCursor: '3',
    data: [{ name: CARLA.name, untyped: 1 }],
  });

  const limited = await keyOf(api, { companyId: ana.id });
  expect(await namesOf('', limited)).toEqual([ANA.name]);
  expect(await limited.get('/v1/worklist')).toMatchObject({
    untyped: 0,
    clients: { count: 1 },
    lines: { to_pay: { count: 0 }, to_collect: { count: 1 } },
  });
});
