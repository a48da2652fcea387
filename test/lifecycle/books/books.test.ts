import readWorkbook from 'read-excel-file/node';
import { expect, test } from 'vitest';
import { expectProblem, gateway, sharedGateway } from '../../support/fixtures.js';
import { facturae, TYPED } from '../../support/invoices.js';
import { ANA, BRUNO, CARLA, move, pathOf } from '../../support/pairing.js';
import { invoicePath, numbersOf, saleRecord, ubl, workOf } from '../../support/register.js';
import { backUpSite, companyAt } from '../../support/restoring.js';

const site = await sharedGateway();

const FRENCH = { name: 'Dupont SARL', taxId: 'FR40303265045' };
const LETTERS = Array.from({ length: 42 }, (_, rank) => (rank < 26 ? '' : 'A') + String.fromCharCode(65 + (rank % 26)));

/** The rows below the headings of each sheet, by the letters of their columns. */
async function download({ api, id }, quarter) {
  const answer = await api.attempt('GET', `/v1/exports/books?companyId=${id}&year=2026&quarter=${quarter}`);
  const sheets = await readWorkbook(answer.bytes);
  const lettered = (cells) =>
    Object.fromEntries(cells.flatMap((cell, rank) => (cell === null ? [] : [[LETTERS[rank], cell]])));
  const [issued, received] = sheets.map(({ data }) => data.slice(3).map(lettered));

  return { answer, sheets, issued, received };
}

const review = (company, quarter) => company.api.get(`${pathOf(company)}/book?year=2026&quarter=${quarter}`);
const doubtsOf = ({ doubts }) =>
  Object.fromEntries(
    doubts.map(({ code, items, count }) => [code, items.length > 0 ? items.map(({ label }) => label).join() : count]),
  );
const choose = ({ api }, document, choices) => api.attempt('PUT', `${invoicePath(document)}/book`, choices);
const close = (company, quarter, more = {}) =>
  company.api.attempt('POST', `${pathOf(company)}/close-quarter`, { year: 2026, quarter, ...more });
const receptionsOf = async (company, quarter) =>
  (await download(company, quarter)).received.map(({ B, K, N }) => `${B} ${K} ${N}`);

test('the issued book has a row for each rate, takes a substituted invoice back, and says what is missing', async () => {
  const ana = await site.company(ANA);
  const tricky = { name: '=SUM(1) <b>_x0041_ and a name that is too long', taxId: BRUNO.taxId };
  await ana.upload(
    ubl({
      number: '0001',
      buyer: tricky,
      rows: [
        [100, 21],
        [50, 10],
        [20, 21],
      ],
    }),
  );
  await ana.upload(ubl({ number: '0005', buyer: FRENCH, rows: [[70, 0, 'K']] }));
  const exempt = await ana.upload(ubl({ number: '0006', rows: [[30, 0, 'E']] }));
  const dollars = await ana.upload(ubl({ number: '0007', currency: 'USD' }));
  const bare = await ana.upload(facturae());
  await ana.upload(saleRecord('S1', 100));
  await ana.upload(saleRecord('R1', 80, { replaces: 'S1', date: '02-04-2026' }));
  await ana.upload(ubl({ number: '0009', date: '2026-07-01' }));

  expect(doubtsOf(await review(ana, 2))).toMatchObject({
    foreign_currency: '0007',
    no_amounts: 'F 2026-114',
    series_gap: '0002',
    untaxed: '0006',
    no_activity: 1,
  });
  expect((await download(ana, 2)).answer.headers.get('valija-omitted')).toBe('2');

  await choose(ana, dollars, { exchangeRate: '0.9' });
  await choose(ana, exempt, { qualification: 'E6' });
  expect((await choose(ana, bare, { taxes: [{ base: '1000', rate: '21' }] })).json.rows).toMatchObject([
    { total: '1210.00' },
  ]);

  const { answer, sheets, issued } = await download(ana, 2);
  expect(answer.headers.get('content-disposition')).toContain('2026B00000018CConstrucciones Munoz SL.xlsx');
  expect(sheets.map(({ sheet, data }) => [sheet, data[0].length])).toEqual([
    ['EXPEDIDAS', 36],
    ['RECIBIDAS', 42],
  ]);
  expect(issued[1]).toEqual({
    ...{ A: 2026, B: '1T', C: 'A', D: '03', F: 'F1', I: new Date('2026-03-15'), L: '0001', P: BRUNO.taxId },
    ...{
      Q: tricky.name.slice(0, 40),
      R: '01',
      S: 'S1',
      U: 145.2,
      V: 120,
      W: 21,
      X: 25.2,
      AJ: expect.stringMatching(/^doc_/),
    },
  });
  expect(issued.map(({ B, F, L, N = '', S, T, V, W }) => `${B} ${F} ${L} ${N}${S ?? T} ${V} ${W}`)).toEqual([
    '1T F1 S1 S1 100 21',
    '1T F1 0001 S1 120 21',
    '1T F1 0001 S1 50 10',
    '1T F1 0005 02E5 70 0',
    '1T F1 0006 E6 30 0',
    '1T F1 0007 S1 90 21',
    '1T F1 2026-114 S1 1000 21',
    '2T R4 R1 S1 -100 21',
    '2T R4 R1 S1 80 21',
  ]);
  expect((await review(ana, 2)).totals.filter(({ rate }) => rate === '21')).toMatchObject([
    { quarter: 1, base: '1310.00', tax: '275.10' },
    { quarter: 2, base: '-20.00', tax: '-4.20' },
  ]);
});

test("the received book takes the company's settings and each invoice's choices", async () => {
  const bruno = await site.company(BRUNO);
  const scan = await bruno.upload('a scan', 'filename=scan.jpg');
  await bruno.api.put(`/v1/documents/${scan.id}/typed-invoice`, TYPED);
  const goods = await bruno.upload(ubl({ number: 'EU1', date: '2026-04-02', seller: FRENCH, rows: [[200, 0, 'K']] }));
  await bruno.upload(ubl({ number: 'EU2', date: '2026-04-03', seller: FRENCH, rows: [[100, 20]] }));
  const cash = await bruno.upload(ubl({ number: 'C1', date: '2026-04-04', seller: CARLA }));
  for (const amount of ['21', '50'])
    await bruno.api.post(`${invoicePath(cash)}/payments`, { date: '2026-05-05', amount });
  expect(doubtsOf(await review(bruno, 2))).toMatchObject({ reverse_charge: 'EU1', not_deducted: 'EU2' });

  const settings = {
    withIncomeTax: true,
    deductiblePercent: '50',
    activity: { code: 'A', type: '05', heading: '731' },
  };
  await bruno.api.put(`${pathOf(bruno)}/book-settings`, settings);
  await choose(bruno, goods, { reverseChargeRate: '21', deductiblePercent: '100', isInvestment: true });
  await choose(bruno, cash, { operationKey: '07' });

  const { sheets, received } = await download(bruno, 2);
  expect(sheets.map(({ sheet }) => sheet)).toEqual(['EXPEDIDAS_INGRESOS', 'RECIBIDAS_GASTOS']);
  expect(received).toMatchObject([
    {
      E: '731',
      G: 'G01',
      H: 1105,
      K: 'T-7',
      M: new Date('2026-04-01'),
      N: '1',
      Z: 1210,
      AC: 210,
      AD: 105,
      AK: 15,
      AL: 150,
    },
    { N: '2', P: '02', Q: 'FR', R: FRENCH.taxId, T: '09', U: 'S', V: 'N', AB: 21, AC: 42, AD: 42 },
    { N: '3', T: '01', AC: 20, AD: 0 },
    { N: '4', T: '07', AA: 100, AG: new Date('2026-05-05'), AH: 21 },
    { N: '4', T: '07', AH: 50 },
  ]);
  expect(received[4].AA).toBeUndefined();

  await choose(bruno, cash, { receivedOn: '2026-07-01' });
  const book = await review(bruno, 2);
  expect([book.totals[0].selfCharged, doubtsOf(book).received_later]).toEqual(['42.00', 'C1']);
});

test('a closed quarter keeps what it held, a late sale is flagged, and a late purchase goes into the next open one', async () => {
  const bruno = await site.company(BRUNO);
  const sale = (number) => bruno.upload(ubl({ number, seller: BRUNO, buyer: ANA }));
  const mistake = await bruno.upload(ubl({ number: 'X' }));
  const first = await bruno.upload(ubl({ number: 'A' }));
  const { fingerprint } = await review(bruno, 1);
  await bruno.api.put(`/v1/documents/${mistake.id}/discard`);
  await sale('1');

  expectProblem(await close(bruno, 1, { fingerprint }), 409, 'book_changed');
  expectProblem(await close(bruno, 1, { year: 2999 }), 422, 'invalid_request', 'has not begun');
  expect((await close(bruno, 1)).json.closings).toMatchObject([
    { quarter: 1, closedBy: { type: 'api_key' }, totals: [{ base: '100.00' }, { base: '100.00' }] },
  ]);
  expectProblem(await choose(bruno, first, { isExcluded: true }), 409, 'quarter_closed', 'Q1 2026');
  await close(bruno, 2);

  const late = await bruno.upload(ubl({ number: 'B' }));
  await sale('2');
  await bruno.upload(ubl({ number: 'A', note: 'a copy of one that is held' }));
  expect(await numbersOf(bruno, 'line=after_closing')).toEqual(['2', 'B']);
  expect(await receptionsOf(bruno, 3)).toEqual(['1T A 1', '3T B 2']);
  expect(doubtsOf(await review(bruno, 1))).toMatchObject({ after_closing: '2', put_off: 'B' });
  expectProblem(await choose(bruno, late, { period: { year: 2026, quarter: 2 } }), 409, 'quarter_closed', 'Q2 2026');

  await bruno.api.post(`${pathOf(bruno)}/reopen-quarter`, { year: 2026, quarter: 1 });
  await close(bruno, 1);
  expect([await receptionsOf(bruno, 3), (await workOf(bruno)).after_closing]).toEqual([
    ['1T A 1', '1T B 2'],
    undefined,
  ]);

  await bruno.api.put(`${pathOf(bruno)}/book-settings`, { deductiblePercent: '50' });
  expect(doubtsOf(await review(bruno, 1))).toMatchObject({ changed_after_closing: 1 });

  await bruno.upload(ubl({ number: 'C', date: '2026-07-01' }));
  await bruno.api.put(`/v1/documents/${late.id}/discard`);
  await bruno.upload('a scan', 'filename=scan.jpg');
  await site.sql(`update documents set created_at = '2026-10-02' where filename = 'scan.jpg'`);
  expect(await receptionsOf(bruno, 3)).toEqual(['1T A 1', '3T C 3']);
  expect(doubtsOf(await review(bruno, 3))).toMatchObject({
    changed_after_closing: 'B',
    reception_gap: '2',
    copy: 'A',
    untyped: 'scan.jpg',
  });
  expect(await bruno.api.get('/v1/worklist?year=2026&quarter=2')).toMatchObject({ clients: { closed: 1 } });

  await bruno.api.put(`${pathOf(bruno)}/book-settings`, { salesKey: '07' });
  const { moved } = await move(bruno, site, site);
  await moved.upload(ubl({ number: 'D', date: '2026-10-01' }));
  expect([await receptionsOf(moved, 4), await receptionsOf(bruno, 1)]).toEqual([['4T D 4'], ['1T A 1']]);
  expect(await moved.api.get(`${pathOf(moved)}/book-settings`)).toMatchObject({ salesKey: '07' });
});

test('after a restore, the book says which reception numbers may have been lost', async () => {
  const before = await gateway();
  const bruno = await before.company(BRUNO);
  await bruno.upload(ubl({ number: 'A' }));
  await close(bruno, 1);
  const restore = await backUpSite(before);
  await bruno.upload(ubl({ number: 'Lost', date: '2026-04-01' }));
  expect(await receptionsOf(bruno, 2)).toEqual(['1T A 1', '2T Lost 2']);

  const restored = companyAt(await restore(), bruno);
  expect([(await review(restored, 1)).restore, (await review(restored, 2)).restore]).toMatchObject([
    null,
    { lastKeptNumber: 1 },
  ]);
  expect((await download(restored, 2)).sheets[2].data.flat().join()).toContain('a partir del 2');
});
