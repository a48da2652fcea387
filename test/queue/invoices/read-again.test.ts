import { expect, test } from 'vitest';
import { deflated, untidyPdf } from '../../invoice/pdf-builder.js';
import { PATIENT, signalChildren } from '../../invoice/readers.js';
import { cii } from '../../invoice/samples.js';
import { becomes, carry, expectProblem, gateway, pair, sharedGateway } from '../../support/fixtures.js';
import { facturae } from '../../support/invoices.js';

const site = await sharedGateway();
const readAgain = ({ api }, { id }) => api.post(`/v1/documents/${id}/read`);
const eventsOf = async ({ api }) => (await api.all('/v1/events')).map(({ type }) => type);

test('an invoice whose every reader was killed is read again, once, and can then be found and accepted', async () => {
  const receiving = await gateway({}, { readerLimits: PATIENT });
  const { sender, receiver, sendersPeer } = await pair(site, receiving);
  await sender.api.patch(sendersPeer, { paused: true });
  const sent = await sender.send(receiver, untidyPdf(deflated(cii())), { filename: 'marzo.pdf' });

  signalChildren('SIGKILL', 'SIGKILL', 'SIGKILL');
  await sender.api.patch(sendersPeer, { paused: false });
  await expect.poll(() => receiver.received()).toMatchObject([{ noInvoiceReason: { code: 'reader_failed' } }]);
  const [unread] = await receiver.received();

  const read = { invoices: [{ number: 'F-114' }], noInvoiceReason: null };
  expect(await Promise.all([readAgain(receiver, unread), readAgain(receiver, unread)])).toMatchObject([read, read]);
  expect(await eventsOf(receiver)).toEqual(['document.received', 'document.read']);

  for (const words of ['F-114', 'marzo']) expect(await receiver.api.all(`/v1/documents?q=${words}`)).toHaveLength(1);
  await receiver.api.post(`/v1/documents/${unread.id}/invoice-status`, { status: 'accepted' });
  await becomes(sender, sent, { invoices: [{ status: 'accepted' }] });
});

test('reading again changes nothing in an invoice, or in what is none', async () => {
  const { sender, receiver } = await pair(site, site);

  for (const body of [facturae(), 'a letter']) {
    const { received } = await carry(sender, receiver, body, { filename: 'carta' });

    expect(await readAgain(receiver, received)).toEqual(received);
  }

  expect(await eventsOf(receiver)).toEqual(['document.received', 'document.received']);
  expect(await receiver.api.all('/v1/documents?q=carta')).toHaveLength(2);
});

test('erased content cannot be read again', async () => {
  const { sender, receiver } = await pair(site, site);
  const { received } = await carry(sender, receiver, 'a letter');
  await site.sql(`update documents set body_erased_at = now() where id = '${received.id}'`);

  expectProblem(await receiver.api.attempt('POST', `/v1/documents/${received.id}/read`), 410, 'content_erased');
});
