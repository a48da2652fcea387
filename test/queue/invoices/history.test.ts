import { expect, test } from 'vitest';
import { READER_VERSION } from '../../../src/invoice/invoice.js';
import { becomes, carry, gateway, pair } from '../../support/fixtures.js';
import { facturae } from '../../support/invoices.js';

const [FIRST, SECOND] = ['ES9121000418450200051332', 'ES7921000813610123456789'];

test('what an older reader stored is read again, with its statuses kept, its warnings found, and no event', async () => {
  const site = await gateway();
  const { sender, receiver, receiversPeer } = await pair(site, site);
  await receiver.api.patch(receiversPeer, { taxId: 'B00000018' });
  const receive = async (fields) => (await carry(sender, receiver, facturae(fields))).received;

  const [paid, changed, unread, erased] = [
    await receive({ number: '1', account: FIRST }),
    await receive({ number: '2', account: SECOND }),
    await receive({ number: '3' }),
    await receive({ number: '4' }),
  ];
  await receiver.api.post(`/v1/documents/${paid.id}/invoice-status`, { status: 'paid', paidOn: '2026-04-01' });
  await expect.poll(() => sender.api.all('/v1/documents?invoiceStatus=paid')).toHaveLength(1);
  await expect.poll(() => site.sql('select from outbox union all select from inbox')).toEqual([]);
  await expect
    .poll(() => site.sql('select reread_version from deployment'))
    .toEqual([{ reread_version: READER_VERSION }]);

  const state = async () => [
    await site.sql('select id from events order by id'),
    await receiver.received(),
    await sender.api.all('/v1/documents'),
  ];
  await site.sql(
    `update documents set body_erased_at = now() where id = '${erased.id}'; delete from body_chunks where document_id = '${erased.id}'`,
  );
  const before = await state();

  // As release 0.1.0 would have left them, after its migration.
  await site.sql(`
    delete from sellers;
    delete from invoices where document_id = '${unread.id}';
    update documents set reader_version = 1, no_invoice_reason = case id when '${unread.id}' then '{"code": "not_an_invoice"}' else no_invoice_reason end;
    update invoices set details = null, warnings = null, trust = null, seller_key = null, accounts = null, number_key = null,
      facts = case when document_id = '${erased.id}' then facts else (facts::jsonb - 'net' - 'withheld' - 'mark')::json end`);

  // One that arrives before the history has been read sets the account for the time being.
  const meanwhile = await receive({ number: '5', account: SECOND });
  expect(meanwhile.invoices[0].warnings).toEqual([]);
  expect((await receive({ number: '4' })).invoices[0].warnings).toMatchObject([
    { code: 'duplicate_invoice', documentId: erased.id },
  ]);
  const events = await site.sql('select id from events order by id');

  await site.sql('update deployment set reread_version = 1');
  await becomes(receiver, meanwhile, { invoices: [{ warnings: [{ code: 'account_changed', documentId: paid.id }] }] });
  await expect
    .poll(() => site.sql('select reread_version from deployment'))
    .toEqual([{ reread_version: READER_VERSION }]);

  const [eventsAfter, received, sent] = await state();
  expect([eventsAfter, received.slice(0, 4), sent.slice(2)]).toEqual([events, before[1], before[2]]);
  expect(received[1]).toMatchObject({ id: changed.id, invoices: [{ warnings: [{ code: 'account_changed' }] }] });
  expect(await receiver.api.all('/v1/documents?number=F3')).toHaveLength(1);
});
