import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { carry, pair, sharedGateway } from '../../support/fixtures.js';
import { facturae, verifactu } from '../../support/invoices.js';

const MIGRATION = new URL('../../../prisma/migrations/20261225001300_list_search/migration.sql', import.meta.url);

const site = await sharedGateway();
const pendingAt = async ({ api }) => (await api.all('/v1/documents?invoiceStatus=pending')).map(({ id }) => id);

async function exportedStatuses({ api }) {
  const { bytes } = await api.request('GET', '/v1/exports/documents?order=asc');

  return parse(bytes, { bom: true, columns: true }).map((row) => row['Invoice status']);
}

test('an invoice whose delivery was cancelled is not pending', async () => {
  const { sender, receiver, sendersPeer } = await pair(site, site);
  await sender.api.patch(sendersPeer, { paused: true });
  const [cancelled, queued] = [await sender.send(receiver, facturae()), await sender.send(receiver, facturae())];
  await sender.api.post(`/v1/documents/${cancelled.id}/cancel`);

  expect(await pendingAt(sender)).toEqual([queued.id]);
  expect(await exportedStatuses(sender)).toEqual(['cancelled', 'pending']);
});

test('a cancellation ends the invoice before it, on both sides, also as release 0.1.0 stored them', async () => {
  const { sender, receiver } = await pair(site, site);
  const carried = [];
  for (const record of [
    ['Alta', 'v-1'],
    ['Alta', 'V-2'],
    ['Anulacion', 'V-1'],
    ['Alta', 'V-1'],
  ])
    carried.push(await carry(sender, receiver, verifactu(...record)));

  const expectCancelled = async () => {
    for (const [company, side] of [
      [sender, 'sent'],
      [receiver, 'received'],
    ]) {
      const [first, other, cancellation, reissued] = carried.map((each) => each[side].id);

      expect((await company.api.document(first)).invoices).toMatchObject([{ cancelledBy: cancellation }]);
      expect(await pendingAt(company)).toEqual([reissued, other]);
      expect(await exportedStatuses(company)).toEqual(['cancelled', 'pending', '', 'pending']);
    }
  };

  await expectCancelled();

  await site.sql(`
    alter table invoices drop column cancels;
    drop index invoices_batches_idx;
    alter index invoices_tenant_id_total_position_idx rename to invoices_tenant_id_total_idx;
    ${readFileSync(MIGRATION, 'utf8')}`);
  await expectCancelled();
});

test("neither another peer's cancellation nor one that was never sent cancels an invoice", async () => {
  const { sender, receiver, sendersPeer } = await pair(site, site);
  const other = await site.company();
  await Promise.all([other.trust(receiver), receiver.trust(other)]);
  const { sent, received } = await carry(sender, receiver, verifactu('Alta', 'V-9'));

  await carry(other, receiver, verifactu('Anulacion', 'V-9'));
  await sender.api.patch(sendersPeer, { paused: true });
  await sender.api.post(`/v1/documents/${(await sender.send(receiver, verifactu('Anulacion', 'V-9'))).id}/cancel`);

  expect([await pendingAt(sender), await pendingAt(receiver)]).toEqual([[sent.id], [received.id]]);
});

test('the export shows a cancellation over every status but a payment, and no copy as pending', async () => {
  const { sender, receiver } = await pair(site, site);

  for (const [number, verdict] of [
    ['V-1', { status: 'accepted' }],
    ['V-2', { status: 'rejected', reason: 'Wrong' }],
    ['V-3', { status: 'paid', paidOn: '2026-04-01' }],
  ]) {
    const { received } = await carry(sender, receiver, verifactu('Alta', number));
    await receiver.api.post(`/v1/documents/${received.id}/invoice-status`, verdict);
    await carry(sender, receiver, verifactu('Anulacion', number));
  }
  await carry(sender, receiver, facturae({ invoiceClass: 'CO' }));

  expect((await exportedStatuses(receiver)).filter(Boolean)).toEqual(['cancelled', 'cancelled', 'paid']);
});
