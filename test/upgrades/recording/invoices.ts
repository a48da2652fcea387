// Invoices with warnings, payments, collections and bookings; uploads and typed facts; and a test partner.
import { facturae, STATUS_TYPE, TYPED } from '../../support/invoices.js';
import { pathOf } from '../../support/pairing.js';
import { invoicePath, ubl } from '../../support/register.js';
import type { Firm } from './firm.js';
import { BY_THE_DAY } from './lasting.js';
import type { Studio } from './studio.js';

const ACCOUNTS = ['ES8200000000000000000000', 'ES5500000000000000000001'];

export async function recordInvoices(studio: Studio, firm: Firm) {
  await recordPayments(studio, firm);
  await recordUploads(studio, firm);
  await recordTestPartner(studio, firm);

  firm.keep(['/v1/invoices?limit=500'], BY_THE_DAY);
}

async function recordPayments(studio: Studio, { api, ana, bruno, keep, sell }: Firm) {
  const { sent, received } = await sell(facturae({ number: '1', account: ACCOUNTS[0] }), { reference: 'SALE-1' });

  await api.put(`/v1/documents/${received.id}/booking`, { reference: 'ENTRY-7' });
  await api.post(`${invoicePath(received)}/payments`, { id: 'first', date: '2026-04-10', amount: '200.00' });
  await api.post(`${invoicePath(sent)}/collections`, { id: 'bank', date: '2026-04-12', amount: '150.00' });
  await studio.drained();

  // A status for an invoice that Ana does not have, which she keeps in case that comes back.
  const status = JSON.parse(String(await api.content((await ana.received()).at(-1).id)));
  await bruno.send(ana, JSON.stringify(status).replace(sent.id, `doc_${'0'.repeat(sent.id.length - 4)}`), {
    headers: { 'content-type': STATUS_TYPE },
  });

  // The same number again, and another account: both are warned of.
  const doubtful = (await sell(facturae({ number: '1', total: '99.00', account: ACCOUNTS[1] }))).received;
  await api.put(`${invoicePath(doubtful)}/confirmed-accounts`);

  keep([invoicePath(received), `/v1/documents/${sent.id}/timeline`]);
  keep(['/v1/documents?reference=ENTRY-7'], ['invoices']);
  keep(
    [sent, received].map((document) => `${invoicePath(document)}/balance`),
    BY_THE_DAY,
  );
  studio.stored.landmarks.partlyPaid = received.id;
}

async function recordUploads(studio: Studio, { api, bruno, keep }: Firm) {
  const scan = await bruno.upload('a scanned invoice', 'filename=scan.txt&direction=inbound');
  const mistake = await bruno.upload('not an invoice', 'filename=mistake.txt&direction=inbound');

  await bruno.upload(ubl({ number: 'R-1', type: '381', corrects: 'F1', rows: [[10, 21]] }), 'filename=credit.xml');
  await studio.drained();
  await api.put(`/v1/documents/${scan.id}/typed-invoice`, TYPED);
  await api.put(`/v1/documents/${mistake.id}/discard`);

  keep([`/v1/documents/${scan.id}/typed-invoice`, `${pathOf(bruno)}/parties`]);
}

async function recordTestPartner(studio: Studio, { api, bruno, keep }: Firm) {
  const path = `${pathOf(bruno)}/test-partner`;

  await api.put(path, { onInvoice: 'pay' });
  await api.post(`${path}/invoices`);
  await studio.drained();

  keep([path]);
}
