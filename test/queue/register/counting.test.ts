import fc from 'fast-check';
import { expect, test } from 'vitest';
import { becomes, carry, expectProblem, sharedGateway } from '../../support/fixtures.js';
import { facturae, verifactu } from '../../support/invoices.js';
import { ANA, BRUNO, CARLA } from '../../support/pairing.js';
import { balanceOf, invoicePath, invoicesOf, numbersOf, saleRecord, ubl, workOf } from '../../support/register.js';

const site = await sharedGateway();

const reasonsOf = ({ leftOut }) => Object.fromEntries(leftOut.map(({ reason, count }) => [reason, count]));

test('a sale counts once, whatever it was stored as, and an amendment replaces its figures', async () => {
  const [ana, bruno] = [await site.company(ANA), await site.company(BRUNO)];
  await bruno.trust(ana, ANA);
  await ana.trust(bruno, BRUNO);

  await ana.upload(saleRecord('F2026-114', 1000));
  const { sent } = await carry(ana, bruno, facturae());
  const scan = await ana.upload('a scan', 'filename=scan.jpg');
  const typed = { direction: 'outbound', party: BRUNO, number: 'f-2026/114', issueDate: '2026-03-15' };
  await ana.api.put(`/v1/documents/${scan.id}/typed-invoice`, { ...typed, taxes: [{ rate: '21', base: '1000' }] });

  const once = await invoicesOf(ana);
  expect(once).toMatchObject({ count: 1, data: [{ documentId: sent.id, side: 'issued' }], isBehind: false });
  expect(once.sums).toEqual([
    {
      currency: 'EUR',
      count: 1,
      net: '1000.00',
      tax: '210.00',
      gross: '1210.00',
      outstanding: '1210.00',
      incomplete: 0,
    },
  ]);
  expect(reasonsOf(once)).toEqual({ copy: 2 });
  expect((await invoicesOf(ana, 'leftOut=copy')).data).toMatchObject([
    { countedId: `${sent.id}.0` },
    { countedId: `${sent.id}.0` },
  ]);

  const amendment = await ana.upload(saleRecord('F2026-114', 900, { amends: true }));
  expect(await invoicesOf(ana)).toMatchObject({ count: 1, sums: [{ net: '900.00', outstanding: '1089.00' }] });

  await ana.upload(verifactu('Anulacion', 'F2026-114'));
  const annulled = await invoicesOf(ana);
  expect([annulled.sums, reasonsOf(annulled), await workOf(ana)]).toEqual([[], { annulled: 4, cancellation: 1 }, {}]);

  await ana.upload(saleRecord('F2026-114', 800, { amends: true }));
  await ana.api.put(`/v1/documents/${amendment.id}/discard`);
  expect((await invoicesOf(ana)).sums).toMatchObject([{ count: 1, net: '800.00' }]);
});

test('what only looks alike counts apart, and what is no invoice counts in no sum', async () => {
  const bruno = await site.company(BRUNO);
  const files = [
    ubl({ number: '1/11' }),
    ubl({ number: '11/1', rows: [[200, 21]] }),
    ubl({ number: '1/11', date: '2025-03-15' }),
    ubl({ number: '1/11', seller: CARLA }),
    ubl({ number: '1/11', type: '381', rows: [[10, 21]] }),
    ubl({ number: 'U1', currency: 'USD' }),
    ubl({ number: 'P1', type: '325' }),
    ubl({ number: 'C1', isCopy: true }),
    ubl({ number: '1/11', date: '2026-05-01' }),
  ];
  for (const file of files) await bruno.upload(file);

  const list = await invoicesOf(bruno);
  expect(list.sums).toMatchObject([
    { currency: 'EUR', count: 5, net: '490.00' },
    { currency: 'USD', count: 1, gross: '121.00' },
  ]);
  expect(reasonsOf(list)).toEqual({ proforma: 1, copy: 1, number_reused: 1 });
  expect((await invoicesOf(bruno, 'line=warned&issuedFrom=2026-05-01')).data).toMatchObject([
    { leftOut: 'number_reused' },
  ]);
});

test('a sale whose delivery failed counts, and one that was cancelled does not', async () => {
  const [ana, bruno] = [await site.company(ANA), await site.company(BRUNO)];
  await ana.trust(bruno, { paused: true });
  const failed = await becomes(ana, await ana.send(bruno, ubl({ number: '1' }), { ttlSeconds: 1 }), 'failed');
  const cancelled = await ana.send(bruno, ubl({ number: '2' }));
  expect(await numbersOf(ana)).toEqual(['1', '2']);

  await ana.api.post(`/v1/documents/${cancelled.id}/cancel`);
  expect([await numbersOf(ana), await numbersOf(ana, 'leftOut=cancelled')]).toEqual([['1'], ['2']]);
  expect(await workOf(ana)).toEqual({ undelivered: '1 121.00', to_collect: '1 121.00' });
  expect(await ana.api.get('/v1/worklist')).toMatchObject({ failed: 1 });

  await ana.api.put(`/v1/documents/${failed.id}/dismissal`);
  expect(await ana.api.get('/v1/worklist')).toMatchObject({ failed: 0, lines: { undelivered: { count: 0 } } });
});

test('a credit note lowers a balance in either order of arrival, but only once it is believed', async () => {
  const [ana, bruno] = [await site.company(ANA), await site.company(BRUNO)];
  await bruno.trust(ana);
  await ana.trust(bruno);

  const early = await bruno.upload(ubl({ number: 'R1', type: '381', corrects: 'F-1', rows: [[10, 21]] }));
  const invoice = await bruno.upload(ubl({ number: 'F1' }));
  const { received: doubted } = await carry(
    ana,
    bruno,
    ubl({ number: 'R2', type: '381', corrects: 'F1', rows: [[200, 21]] }),
  );
  expect(await balanceOf(bruno, invoice)).toMatchObject({
    payable: '121.00',
    credited: '12.10',
    outstanding: '108.90',
  });
  expect(await balanceOf(bruno, early)).toMatchObject({ gross: '-12.10', outstanding: '0.00' });

  await bruno.api.post(`${invoicePath(doubted)}/confirm-seller`, {});
  expect(await balanceOf(bruno, invoice)).toMatchObject({ outstanding: '0.00', lines: ['to_answer'] });
  expect(await balanceOf(bruno, doubted)).toMatchObject({ outstanding: '-133.10' });

  await bruno.api.put(`/v1/documents/${invoice.id}/discard`);
  expect(await balanceOf(bruno, early)).toMatchObject({ outstanding: '-12.10' });
});

test('a corrective finds an original that it names without its series, and a substitute counts as its difference', async () => {
  const ana = await site.company(ANA);
  const credit = await ana.upload(
    facturae({ series: 'R', number: '1', total: '-210.00', invoiceClass: 'OR', corrects: '2026-114' }),
  );
  const original = await ana.upload(facturae());
  expect(await balanceOf(ana, original)).toMatchObject({ outstanding: '1000.00' });
  await ana.api.put(`/v1/documents/${credit.id}/discard`);
  await ana.api.put(`/v1/documents/${original.id}/discard`);

  const first = await ana.upload(saleRecord('S1', 100));
  await ana.api.post(`${invoicePath(first)}/collections`, { date: '2026-03-20', amount: '21' });
  await ana.upload(saleRecord('S2', 80, { replaces: 'S1' }));
  const last = await ana.upload(saleRecord('S3', 90, { replaces: 'S1', date: '01-04-2026' }));

  expect((await invoicesOf(ana)).sums).toMatchObject([{ count: 3, net: '90.00', outstanding: '87.90' }]);
  expect(await balanceOf(ana, last)).toMatchObject({ isSubstitute: true, net: '10.00', outstanding: '87.90' });
});

test('lists filter, sort and page', async () => {
  const bruno = await site.company(BRUNO);
  const first = await bruno.upload(ubl({ number: 'F9', due: '2026-04-01', rows: [[300, 21]] }));
  await bruno.upload(ubl({ number: 'F10', date: '2026-07-01', due: '2026-08-01', seller: CARLA }));
  await bruno.upload(ubl({ number: 'F11', type: '381', seller: { name: "L'Ñu 100%", taxId: 'B00000019' } }));
  await bruno.upload(ubl({ number: 'S1', seller: BRUNO, buyer: ANA }));
  await bruno.api.post(`/v1/documents/${first.id}/invoice-status`, { status: 'paid', paidOn: '2026-04-01' });

  const expected = {
    'side=received': ['F9', 'F10', 'F11'],
    'status=paid,rejected': ['F9'],
    'kind=credit_note': ['F11'],
    'warning=any': ['F11'],
    'warning=none&side=received&channel=upload,email': ['F9', 'F10'],
    'party=l%E2%80%99nu+%25': ['F11'],
    'party=00000034': ['F10'],
    'taxId=ES-B00000018': ['F9', 'S1'],
    'number=f-1': ['F10', 'F11'],
    'dueFrom=2026-04-02&dueTo=2026-08-01': ['F10'],
    'year=2026&quarter=3': ['F10'],
    'outstanding=false': ['F9'],
  };
  for (const [query, numbers] of Object.entries(expected))
    expect([query, await numbersOf(bruno, query)]).toEqual([query, numbers]);

  for (const sort of ['issueDate', 'dueDate', 'arrivedOn', 'gross', 'outstanding', 'party', 'number']) {
    for (const order of ['asc', 'desc']) {
      const query = `sort=${sort}&order=${order}`;
      const pages = [await invoicesOf(bruno, `${query}&limit=1`)];
      while (pages.at(-1).nextCursor)
        pages.push(await invoicesOf(bruno, `${query}&limit=1&cursor=${pages.at(-1).nextCursor}`));

      expect(pages.flatMap(({ data }) => data)).toEqual((await invoicesOf(bruno, query)).data);
    }
  }

  const byDue = await invoicesOf(bruno, 'sort=dueDate&order=asc&limit=3');
  expect(byDue.data.map(({ dueDate }) => dueDate)).toEqual(['2026-04-01', '2026-08-01', null]);
  expectProblem(await bruno.api.attempt('GET', `/v1/invoices?cursor=${byDue.nextCursor}`), 422, 'invalid_cursor');
  expectProblem(
    await bruno.api.attempt('GET', '/v1/invoices?status=open'),
    422,
    'invalid_request',
    'one or several of: pending, accepted',
  );
});

test('whatever happens in whatever order, the register is as if it were worked out afresh', async () => {
  const number = fc.constantFrom('1', '2', '3');
  const step = fc.oneof(
    fc.record({ upload: fc.record({ number, rows: fc.constantFrom([[100, 21]], [[50, 10]]), isCopy: fc.boolean() }) }),
    fc.record({
      upload: fc.record({ number, type: fc.constant('381'), corrects: number, rows: fc.constant([[30, 21]]) }),
    }),
    fc.record({ status: fc.constantFrom('accepted', 'rejected', 'paid'), of: fc.nat() }),
    fc.record({ discards: fc.constantFrom('PUT', 'DELETE'), of: fc.nat() }),
  );
  const bruno = await site.company(BRUNO);
  const documents = [await bruno.upload(ubl({ number: '1' }))];

  const stored = () =>
    Promise.all([
      site.sql(`select * from register_rows where company_id = '${bruno.id}' order by position`),
      site.sql(
        `select line, count, amount::float8 from register_totals where company_id = '${bruno.id}' and count <> 0 order by line`,
      ),
    ]);

  for (const [rank, { upload, status, discards, of = 0 }] of fc.sample(step, { seed: 22, numRuns: 60 }).entries()) {
    const path = `/v1/documents/${documents[of % documents.length].id}`;
    const verdict = { status, reason: 'No', paidOn: status === 'paid' ? '2026-04-01' : null };

    if (upload) documents.push(await bruno.upload(ubl({ ...upload, note: String(rank) })));
    else
      await bruno.api.attempt(
        discards ?? 'POST',
        `${path}/${discards ? 'discard' : 'invoice-status'}`,
        status && verdict,
      );
    await invoicesOf(bruno);
  }

  await expect.poll(() => site.sql('select from invoice_reviews')).toEqual([]);
  await invoicesOf(bruno);
  const stepwise = await stored();
  await site.sql(['rows', 'totals', 'states'].map((table) => `delete from register_${table};`).join(''));
  await invoicesOf(bruno);

  expect(await stored()).toEqual(stepwise);
  expect(stepwise[0].length).toBeGreaterThan(15);
});
