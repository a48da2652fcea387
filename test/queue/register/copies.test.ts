// What is recorded of an invoice holds, whichever of its copies comes, leads or goes.
import { expect, test } from 'vitest';
import { carry, expectProblem, sharedGateway } from '../../support/fixtures.js';
import { ANA, BRUNO, CARLA, pathOf } from '../../support/pairing.js';
import { balanceOf, invoicePath, invoicesOf, saleRecord, ubl, workOf } from '../../support/register.js';
import { verifactu } from '../../support/invoices.js';

const site = await sharedGateway();

const [ONE, AGAIN] = [ubl({ number: '1' }), ubl({ number: '1', note: 'again' })];
const PAID = { status: 'paid', paidOn: '2026-04-01' };
const REJECTED = { status: 'rejected', reason: 'No' };

async function partners() {
  const [ana, bruno] = [await site.company(ANA), await site.company(BRUNO)];
  await bruno.trust(ana, ANA);
  await ana.trust(bruno, BRUNO);

  return { ana, bruno, receive: async (file) => (await carry(ana, bruno, file)).received };
}

const setStatus = ({ api }, { id }, verdict) => api.post(`/v1/documents/${id}/invoice-status`, verdict);
const pay = ({ api }, document, amount?) =>
  api.attempt('POST', `${invoicePath(document)}/payments`, { date: '2026-04-01', amount });
const discard = ({ api }, { id }) => api.attempt('PUT', `/v1/documents/${id}/discard`);
const inBook = ({ api }, document) => api.get(`${invoicePath(document)}/book`);

test('discarding a copy leaves its quarter, number, choices and collections to the other, and never drops a payment', async () => {
  const { ana, bruno, receive } = await partners();
  const [purchase, sale] = [await bruno.upload(AGAIN), await ana.upload(AGAIN)];
  await bruno.api.put(`${invoicePath(purchase)}/book`, { deductiblePercent: '50' });
  await bruno.api.post(`${pathOf(bruno)}/close-quarter`, { year: 2026, quarter: 1 });
  await ana.api.post(`${invoicePath(sale)}/collections`, { date: '2026-04-01' });
  await pay(bruno, purchase, '21');
  const received = await receive(ONE);

  expect(await workOf(bruno)).toMatchObject({ to_pay: '1 100.00', to_answer: '1 0.00' });
  expectProblem(await discard(bruno, purchase), 409, 'has_payments', received.id);
  await setStatus(bruno, received, PAID);
  expect(await workOf(bruno)).not.toHaveProperty('to_pay');

  await discard(bruno, purchase);
  await discard(ana, sale);
  expect(await inBook(bruno, received)).toMatchObject({
    isClosed: true,
    receptionNumber: 1,
    rows: [{ quarter: '1T', deductible: '10.50' }],
  });
  expect((await invoicesOf(ana)).data).toMatchObject([{ collected: '121.00' }]);
});

test('rejecting a duplicate rejects no invoice, and a rejected one is mended only by another', async () => {
  const { bruno, receive } = await partners();
  const first = await receive(ONE);
  await setStatus(bruno, await receive(ONE), REJECTED);
  expect(await workOf(bruno)).toMatchObject({ to_answer: '1 121.00', to_pay: '1 121.00' });

  await setStatus(bruno, first, REJECTED);
  await receive(ONE);
  await bruno.upload(AGAIN);
  expect(await workOf(bruno)).not.toHaveProperty('to_pay');

  await bruno.upload(ubl({ number: '1', rows: [[50, 21]] }));
  expect(await workOf(bruno)).toMatchObject({ to_pay: '1 60.50' });
});

test('a purchase that is sent on is still to pay, and another under its number is noticed until it is decided', async () => {
  const [bruno, carla] = [await site.company(BRUNO), await site.company(CARLA)];
  await carla.trust(bruno);
  await bruno.trust(carla);
  await bruno.upload(ONE);
  await carry(bruno, carla, ONE);
  expect(await workOf(bruno)).toEqual({ to_answer: '1 121.00', to_pay: '1 121.00' });

  const [{ documentId }] = (await invoicesOf(bruno)).data;
  await setStatus(bruno, { id: documentId }, { status: 'accepted' });
  await setStatus(bruno, await bruno.upload(ubl({ number: '1', date: '2026-05-01' })), { status: 'accepted' });
  expect(await workOf(bruno)).toEqual({ warned: '1 0.00', to_pay: '1 121.00' });
});

test('a substitute counts once in any format, also when it is rejected, and takes back only what the book had', async () => {
  const { bruno, receive } = await partners();
  const original = await receive(ubl({ number: 'S1', due: '2026-04-15' }));
  await bruno.upload(saleRecord('R1', 80, { replaces: 'S1' }));
  const substitute = await receive(ubl({ number: 'R1', type: '384', corrects: 'S1', rows: [[80, 21]] }));
  const rowsOf = async () =>
    (await inBook(bruno, substitute)).rows.map(({ base, rate, deductible }) => `${base} ${rate} ${deductible}`);
  expect((await invoicesOf(bruno)).sums).toMatchObject([{ count: 2, net: '80.00', outstanding: '96.80' }]);

  expect(await workOf(bruno)).toMatchObject({ pay_overdue: '1 96.80' });

  await setStatus(bruno, substitute, REJECTED);
  expect((await invoicesOf(bruno)).sums).toMatchObject([{ net: '80.00', outstanding: '121.00' }]);

  await bruno.api.put(`${invoicePath(original)}/book`, {
    taxes: [{ base: '110', rate: '10' }],
    deductiblePercent: '50',
  });
  expect(await rowsOf()).toEqual(['-110.00 10 -5.50', '80.00 21 16.80']);
  await bruno.api.put(`${invoicePath(original)}/book`, { isExcluded: true });
  expect(await rowsOf()).toEqual(['80.00 21 16.80']);
});

test('what was paid does not grow with the invoice, or shrink when its date is corrected', async () => {
  const bruno = await site.company(BRUNO);
  const [marked, listed] = [await bruno.upload(saleRecord('A', 100)), await bruno.upload(saleRecord('B', 100))];
  await setStatus(bruno, marked, PAID);
  expectProblem(await pay(bruno, listed, '0.004'), 422, 'invalid_request', 'decimals');
  await pay(bruno, listed, '21');
  await setStatus(bruno, listed, PAID);
  expect(await balanceOf(bruno, listed)).toMatchObject({
    invoice: { payments: [{ amount: '21.00' }, { amount: '100.00' }] },
  });

  const credit = await bruno.upload(ubl({ number: 'R', type: '381', corrects: 'A', rows: [[10, 21]] }));
  await setStatus(bruno, marked, { ...PAID, paidOn: '2026-04-02' });
  expect(await balanceOf(bruno, credit)).toMatchObject({ outstanding: '-12.10' });

  for (const number of ['A', 'B']) await bruno.upload(saleRecord(number, 200, { amends: true }));
  expect(await balanceOf(bruno, marked)).toMatchObject({ paid: '121.00', outstanding: '121.00', lines: ['to_pay'] });

  await bruno.api.post('/v1/invoices/actions', { action: 'pay', ids: [`${marked.id}.0`], confirmWarnings: true });
  expect(await balanceOf(bruno, marked)).toMatchObject({ status: 'paid', outstanding: '0.00' });
  await setStatus(bruno, listed, { status: 'accepted' });
  expect(await balanceOf(bruno, listed)).toMatchObject({ paid: '21.00', outstanding: '221.00' });
});

test('a status that knows of no payment states no list, so that it undoes none after a restore', async () => {
  const { bruno, receive } = await partners();
  const { invoices } = await setStatus(bruno, await receive(ONE), { status: 'accepted' });

  expect(JSON.parse(String(await bruno.api.content(invoices[0].statusMessage.id)))).not.toHaveProperty('payments');
});

test("an invoice that release 0.1.0 read asks for its amount payable, and a stranger's record does not annul it", async () => {
  const { bruno, receive } = await partners();
  const invoice = await receive(ONE);
  const record = await bruno.upload(verifactu('Anulacion', '1'));

  await site.sql(`
    update invoices set details = null, trust = null, warnings = case when document_id = '${record.id}' then '{"seller_mismatch": {}}'::jsonb end,
      facts = (facts::jsonb - '{mark,net,tax,withheld,gross}'::text[] || '{"amountPayable": "21.00"}')::json
    where company_id = '${bruno.id}'`);
  expect(await balanceOf(bruno, invoice)).toMatchObject({ leftOut: null, gross: '121.00', outstanding: '21.00' });
});
