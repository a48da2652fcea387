import { expect, test } from 'vitest';
import { readStatusDocument } from '../../../src/queue/documents/status-document.js';
import { becomes, carry, expectProblem, sharedGateway } from '../../support/fixtures.js';
import { ANA, BRUNO } from '../../support/pairing.js';
import { balanceOf, invoicePath, ubl, workOf } from '../../support/register.js';
import { eventsOfType } from '../../support/restoring.js';
import { Api } from '../../support/api.js';
import { keyOf } from '../../support/users.js';
import { facturae } from '../../support/invoices.js';

const site = await sharedGateway();

async function partners() {
  const [ana, bruno] = [await site.company(ANA), await site.company(BRUNO)];
  const brunosPeer = await bruno.trust(ana, ANA);
  await ana.trust(bruno, BRUNO);

  return { ana, bruno, brunosPeer };
}

const pay = ({ api }, document, fields, kind = 'payments') =>
  api.attempt('POST', `${invoicePath(document)}/${kind}`, fields);

test('partial payments travel whole, make the invoice paid only at the end, and can be taken back', async () => {
  const { ana, bruno } = await partners();
  const { sent, received } = await carry(ana, bruno, ubl({ number: '1', due: '2026-04-15' }));
  const first = { id: 'bank-1', date: '2026-04-01', amount: '21.00' };
  const sellerSees = (fields) => expect.poll(() => balanceOf(ana, sent)).toMatchObject(fields);

  for (const _ of ['first', 'repeated'])
    expect((await pay(bruno, received, first)).json).toMatchObject({
      status: 'accepted',
      outstanding: '100.00',
      invoice: { payments: [first] },
    });
  expectProblem(await pay(bruno, received, { ...first, amount: '22' }), 422, 'idempotency_conflict');
  expectProblem(
    await pay(bruno, received, { date: '2026-04-02', amount: '100.01' }),
    422,
    'invalid_request',
    'Only 100.00',
  );
  expectProblem(await pay(bruno, received, { date: '2026-04-02', amount: '-1' }), 422, 'invalid_request', 'above 0');
  expectProblem(await pay(bruno, received, { date: '2999-01-01' }), 422, 'invalid_request', 'after today');
  expectProblem(await pay(ana, sent, { date: '2026-04-02' }), 409, 'not_a_received_invoice');
  await sellerSees({
    status: 'accepted',
    paid: '21.00',
    collected: '0.00',
    invoice: { effectiveOn: first.date, reportBy: null },
  });

  const { json: paid } = await pay(bruno, received, { date: '2026-03-30' });
  expect(paid.invoice).toMatchObject({ status: 'paid', paidOn: '2026-04-01', payments: [first, { amount: '100.00' }] });
  expectProblem(await pay(bruno, received, { date: '2026-04-02' }), 409, 'not_payable', 'Nothing is outstanding');
  await sellerSees({ status: 'paid', outstanding: '0.00', lines: [] });

  await bruno.api.delete(`${invoicePath(received)}/payments/bank-1`);
  await sellerSees({ status: 'accepted', outstanding: '21.00', lines: ['to_collect', 'collect_overdue'] });
  expect(
    (await eventsOfType(ana, 'invoice.status_changed')).map(({ status, payments }) => [status, payments.length]),
  ).toEqual([
    ['accepted', 1],
    ['paid', 2],
    ['accepted', 1],
  ]);

  const message = await bruno.api.content(paid.invoice.statusMessage.id);
  const withOthers = (payments) =>
    readStatusDocument(Buffer.from(JSON.stringify({ ...JSON.parse(String(message)), payments })));
  expect(JSON.parse(String(message))).toMatchObject({
    layout: 'valija-invoice-status-v1',
    effectiveOn: '2026-03-30',
    payments: paid.invoice.payments,
  });
  expect([withOthers([{ id: 'x' }]), withOthers('many')].map((read) => [read?.status, read?.payments])).toEqual([
    ['paid', undefined],
    ['paid', undefined],
  ]);
});

test('payments that two processes record at once are all kept, and never exceed the invoice', async () => {
  const { ana, bruno } = await partners();
  const other = await site.add('gateway');
  const callers = [bruno, { api: new Api(other.url, bruno.api.token) }];
  const documents = [
    (await carry(ana, bruno, ubl({ number: '1' }))).received,
    await bruno.upload(ubl({ number: '2' })),
  ];

  for (const document of documents) {
    const answers = await Promise.all(
      Array.from({ length: 8 }, (_, rank) => pay(callers[rank % 2], document, { date: '2026-04-01', amount: '20' })),
    );

    expect(answers.map(({ status }) => status).sort((first, second) => first - second)).toEqual([
      200, 200, 200, 200, 200, 200, 422, 422,
    ]);
    expect(await balanceOf(bruno, document)).toMatchObject({ outstanding: '1.00' });
  }

  await other.stop();
});

test("a seller's collections are its own, and stay with the invoice when another copy comes to stand for it", async () => {
  const { ana, bruno } = await partners();
  const filed = await ana.upload(ubl({ number: '1', note: 'filed' }));
  await pay(ana, filed, { id: 'c1', date: '2026-04-01', amount: '100' }, 'collections');
  const { sent, received } = await carry(ana, bruno, ubl({ number: '1' }));

  expect(await balanceOf(ana, sent)).toMatchObject({
    status: 'pending',
    paid: '0.00',
    outstanding: '21.00',
    collections: [{ id: 'c1' }],
  });
  expectProblem(await pay(ana, filed, { date: '2026-04-01' }, 'collections'), 409, 'not_payable', sent.id);
  expectProblem(await pay(bruno, received, { date: '2026-04-01' }, 'collections'), 409, 'not_payable', 'Only a sale');
  expect((await pay(ana, sent, { date: '2026-04-02' }, 'collections')).json).toMatchObject({
    collected: '121.00',
    lines: [],
  });
  expect(await ana.api.delete(`${invoicePath(sent)}/collections/c1`)).toMatchObject({ outstanding: '100.00' });
  expect(await balanceOf(bruno, received)).toMatchObject({ status: 'pending', outstanding: '121.00' });
});

test('a credit note that comes after the payment is owed back', async () => {
  const bruno = await site.company(BRUNO);
  const invoice = await bruno.upload(ubl({ number: '1' }));
  await bruno.api.post(`/v1/documents/${invoice.id}/invoice-status`, { status: 'paid', paidOn: '2026-04-01' });
  const credit = await bruno.upload(ubl({ number: 'R1', type: '381', corrects: '1', rows: [[10, 21]] }));

  expect(await balanceOf(bruno, invoice)).toMatchObject({ paid: '121.00', credited: '0.00', outstanding: '0.00' });
  expect((await pay(bruno, credit, { date: '2026-05-01' })).json).toMatchObject({ status: 'paid', paid: '-12.10' });
});

test('a status has four working days from its own day to be delivered', async () => {
  const { ana, bruno, brunosPeer } = await partners();
  const [old, fresh] = [await carry(ana, bruno, ubl({ number: '1' })), await carry(ana, bruno, ubl({ number: '2' }))];
  const accept = ({ received }, fields = {}) =>
    bruno.api.post(`/v1/documents/${received.id}/invoice-status`, { status: 'accepted', ...fields });
  await bruno.api.patch(brunosPeer, { paused: true });

  expect((await accept(old, { effectiveOn: '2026-03-31' })).invoices).toMatchObject([
    { reportBy: '2026-04-07', reportedLate: true },
  ]);
  expect((await accept(fresh)).invoices).toMatchObject([{ reportBy: expect.any(String), reportedLate: false }]);
  expect(await workOf(bruno)).toMatchObject({ to_report: '2 242.00', report_overdue: '1 121.00' });

  await bruno.api.patch('/v1/tenant', { holidays: ['2026-04-02'] });
  await bruno.api.patch(brunosPeer, { paused: false });
  await expect.poll(() => workOf(bruno)).toEqual({ to_pay: '2 242.00', reported_late: '1 121.00' });
  await becomes(bruno, old.received, { invoices: [{ reportBy: '2026-04-08', reportedLate: true }] });
  expect((await bruno.api.get(`/v1/documents/${old.received.id}/timeline`)).entries.at(-1).invoiceStatus).toMatchObject(
    { reportedLate: true },
  );
});

test('a bulk action says what became of each invoice, and pays nothing doubtful', async () => {
  const { ana, bruno } = await partners();
  const { sent, received: plain } = await carry(ana, bruno, ubl({ number: '1' }));
  const { received: recovered } = await carry(ana, bruno, ubl({ number: '2' }));
  const warned = await bruno.upload(ubl({ number: '3', seller: { name: 'Mistyped', taxId: 'B00000019' } }));
  const [rejected, copy] = [
    await bruno.upload(ubl({ number: '4' })),
    await bruno.upload(ubl({ number: '1', note: 'again' })),
  ];
  await bruno.api.post(`/v1/documents/${rejected.id}/invoice-status`, { status: 'rejected', reason: 'No' });
  await site.sql(`update documents set recovered_at = now() where id = '${recovered.id}'`);
  expect(await workOf(bruno)).toMatchObject({ to_pay: '2 242.00', warned: '1 121.00' });

  const act = async ({ api }, action, documents, more = {}) => {
    const { data } = await api.post('/v1/invoices/actions', {
      action,
      ids: documents.map(({ id }) => `${id}.0`),
      ...more,
    });

    return data.map(({ outcome }) => outcome).join(' ');
  };

  const limited = { api: await keyOf(bruno.api, { companyId: (await site.company({}, bruno.api)).id }) };
  expect(await act(limited, 'pay', [plain])).toBe('not_found');

  expect(await act(bruno, 'pay', [plain, recovered, warned, rejected, copy, sent], { date: '2026-04-01' })).toBe(
    'done unreviewed has_warning rejected left_out not_found',
  );
  expect(await act(bruno, 'accept', [plain, warned], { confirmWarnings: true })).toBe('unchanged done');
  await becomes(ana, sent, { invoices: [{ status: 'paid', paidOn: '2026-04-01' }] });
  expect([await act(ana, 'pay', [sent]), await act(ana, 'collect', [sent]), await act(ana, 'collect', [sent])]).toEqual(
    ['not_applicable', 'done', 'unchanged'],
  );
});

test('an invoice in instalments is due when its first unsettled one is', async () => {
  const bruno = await site.company(BRUNO);
  const instalment = (day) =>
    `<Installment><InstallmentDueDate>${day}</InstallmentDueDate><InstallmentAmount>605.00</InstallmentAmount></Installment>`;
  const details = `<PaymentDetails>${instalment('2026-04-01')}${instalment('2026-05-01')}</PaymentDetails></Invoice>`;
  const invoice = await bruno.upload(facturae().replace('</Invoice>', details));

  expect((await pay(bruno, invoice, { date: '2026-04-01', amount: '600' })).json.dueDate).toBe('2026-04-01');
  expect((await pay(bruno, invoice, { date: '2026-04-01', amount: '5' })).json.dueDate).toBe('2026-05-01');
});
