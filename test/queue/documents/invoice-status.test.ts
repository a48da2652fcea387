import { expect, test } from 'vitest';
import { becomes, carry, expectProblem, pair, plainPeer, sharedGateway, webhook } from '../../support/fixtures.js';
import { facturae, STATUS_TYPE } from '../../support/invoices.js';
import { codeBlocks } from '../../support/manual.js';

const [here, there] = [await sharedGateway(), await sharedGateway()];
const asStatus = { headers: { 'content-type': STATUS_TYPE } };

async function invoiced(body = facturae()) {
  const companies = await pair(here, there);
  const documents = await carry(companies.sender, companies.receiver, body);
  const mark = (fields) =>
    companies.receiver.api.attempt('POST', `/v1/documents/${documents.received.id}/invoice-status`, fields);

  return { ...companies, ...documents, mark };
}

async function historyOf({ api }, { id }) {
  const { entries } = await api.get(`/v1/documents/${id}/timeline`);

  return entries.flatMap(({ at, invoiceStatus }) =>
    invoiceStatus ? [[invoiceStatus.status, invoiceStatus.reason, invoiceStatus.paidOn, at]] : [],
  );
}

/** The example of docs/protocol.md, about this document. */
function statusOf({ id, sha256 }, fields = {}) {
  const [example] = codeBlocks('docs/protocol.md', 'json');

  return JSON.stringify({ ...JSON.parse(example), documentId: id, sha256, ...fields });
}

test('rejected, accepted, paid: both sides show each, with one history and an event apiece', async () => {
  const { sender, receiver, sent, received, mark } = await invoiced();
  const only = { events: ['invoice.status_changed'], ordered: true };
  const hooks = [await webhook(sender.api, only), await webhook(receiver.api, only)];
  const reason = 'Falta el número de pedido.\nEnvíe otra.';
  const changes = [{ status: 'rejected', reason }, { status: 'accepted' }, { status: 'paid', paidOn: '2026-04-30' }];

  expect((await mark(changes[0])).json.invoices).toMatchObject([{ status: 'rejected', statusReason: reason }]);
  for (const change of [changes[1], changes[1], changes[2]]) expect((await mark(change)).status).toBe(200);
  await becomes(sender, sent, { invoices: [{ status: 'paid', statusReason: null, paidOn: '2026-04-30' }] });

  const history = await historyOf(sender, sent);
  expect(history.map(([status]) => status)).toEqual(['rejected', 'accepted', 'paid']);
  expect(await historyOf(receiver, received)).toEqual(history);

  await expect.poll(() => hooks.map(({ calls }) => calls.length)).toEqual([3, 3]);
  expect(hooks.map(({ calls }) => calls.map(({ data }) => data))).toMatchObject(
    [sent, received].map(({ id, direction }) =>
      changes.map((change) => ({ ...change, documentId: id, direction, index: 0, invoice: { number: '2026-114' } })),
    ),
  );

  const carriers = await sender.received();
  expect(carriers).toMatchObject(
    changes.map(() => ({ contentType: STATUS_TYPE, replyTo: sent.id, noInvoiceReason: { code: 'invoice_status' } })),
  );
  expect(await sender.api.get(`/v1/documents/${carriers[0].id}/receipt`)).toMatchObject({
    senderDeviceId: receiver.deviceId,
  });
});

test('each invoice of a batch has a status of its own', async () => {
  const { sender, sent, mark } = await invoiced(facturae({ number: '1' }, { number: '2' }));

  expectProblem(await mark({ status: 'accepted' }), 422, 'invalid_request', 'from 0 to 1');
  expectProblem(await mark({ status: 'accepted', index: 2 }), 422, 'invalid_request', 'from 0 to 1');
  await mark({ status: 'accepted', index: 1 });
  await becomes(sender, sent, { invoices: [{ status: 'pending' }, { status: 'accepted' }] });
});

test('a change waits for an absent sender, and one that is retried late does not undo a later one', async () => {
  const { sender, receiver, sent, received, receiversPeer, mark } = await invoiced();
  await receiver.api.patch(receiversPeer, { paused: true });
  await mark({ status: 'accepted' });
  const [carrier] = await receiver.api.all('/v1/documents?status=queued');
  expectProblem(
    await receiver.api.attempt('POST', `/v1/documents/${carrier.id}/cancel`),
    409,
    'not_cancellable',
    'another status',
  );
  await receiver.api.delete(receiversPeer);
  expectProblem(await mark({ status: 'paid', paidOn: '2026-04-30' }), 422, 'unknown_recipient', 'no longer a peer');

  const again = await receiver.trust(sender, { paused: true, addresses: [here.main.address] });
  await mark({ status: 'rejected', reason: 'Wrong' });
  await mark({ status: 'paid', paidOn: '2026-04-30' });
  expect(await receiver.api.post('/v1/documents/retry', {})).toEqual({ retried: 1, more: false });
  await receiver.api.patch(again, { paused: false });

  await expect.poll(() => historyOf(sender, sent)).toEqual(await historyOf(receiver, received));
  expect((await sender.api.document(sent.id)).invoices).toMatchObject([{ status: 'paid' }]);

  const events = (await sender.api.all('/v1/events')).filter(({ type }) => type === 'invoice.status_changed');
  expect(events.map(({ data }) => data.status)).toEqual(['rejected', 'paid']);
});

test('a status is refused without its details, from the sender, and for what is no invoice', async () => {
  const { sender, receiver, sent, mark } = await invoiced();
  const accept = ({ api }, { id }) => api.attempt('POST', `/v1/documents/${id}/invoice-status`, { status: 'accepted' });

  expectProblem(await mark({ status: 'rejected' }), 422, 'invalid_request', 'reason');
  expectProblem(await mark({ status: 'paid' }), 422, 'invalid_request', 'paidOn');
  expectProblem(await mark({ status: 'paid', paidOn: '2026-02-30' }), 422, 'invalid_request', 'a date such as');
  expectProblem(await mark({ status: 'accepted', paidOn: '2026-02-01' }), 422, 'invalid_request', 'only');
  expectProblem(await accept(sender, sent), 409, 'not_a_received_invoice', 'Only its recipient');
  expectProblem(
    await accept(receiver, (await carry(sender, receiver, 'x')).received),
    409,
    'not_a_received_invoice',
    'No invoice',
  );
  expect(await receiver.api.all('/v1/documents?direction=outbound')).toEqual([]);
});

test('only the peer that an invoice went to can set its status', async () => {
  const { sender, receiver, sent, received } = await invoiced();
  const other = await there.company();
  await sender.trust(other);
  await other.trust(sender, { addresses: [here.main.address] });

  const attempts = [
    [other, sender, statusOf(sent)],
    [other, sender, statusOf(sent, { documentId: null })],
    [sender, receiver, statusOf(received)],
    [receiver, sender, statusOf(sent, { sha256: '0'.repeat(64) })],
    [receiver, sender, statusOf(sent, { index: 1 })],
  ];

  for (const [from, to, body] of attempts) {
    expect((await carry(from, to, body, asStatus)).received.noInvoiceReason).toMatchObject({ code: 'status_refused' });
  }

  expect([await historyOf(sender, sent), await historyOf(receiver, received)]).toEqual([[], []]);

  await carry(receiver, sender, statusOf(sent), asStatus);
  expect(await historyOf(sender, sent)).toHaveLength(1);
});

test('an invoice-ack in another layout is an ordinary document', async () => {
  const { sender, receiver, sent } = await invoiced();
  const changed = [
    { layout: 'other' },
    { status: 'lost' },
    { reason: 'a\0b' },
    { reason: '\ud800' },
    { at: '2026-02-31T00:00:00Z' },
    { index: 1e30 },
  ];
  const bodies = ['<Ack>OK</Ack>', 'null', '[]', ...changed.map((fields) => statusOf(sent, fields))];

  for (const body of bodies) {
    expect((await carry(receiver, sender, body, asStatus)).received.noInvoiceReason, body).toMatchObject({
      code: 'not_an_invoice',
    });
  }

  await carry(receiver, sender, statusOf(sent));
  expect(await historyOf(sender, sent)).toEqual([]);
  expect(await sender.receivedTexts()).toEqual([...bodies, statusOf(sent)]);
});

test('a plain peer names the invoice by its facts, its resend counts once, and a flood stops at the limit', async () => {
  const company = await here.company();
  const peer = plainPeer();
  await company.trust(peer, { addresses: [`tcp://127.0.0.1:${await peer.listen()}`] });
  const sent = await company.send(peer, facturae());
  await becomes(company, sent, 'delivered');
  const [connection] = peer.connections;

  const say = (second) =>
    connection.send(statusOf(sent, { documentId: null, at: new Date(Date.UTC(2026, 3, 1, 0, 0, second)) }), {
      contentType: STATUS_TYPE,
    });
  const read = async () => (await company.received()).filter(({ invoices }) => invoices);

  await Promise.all([say(0), say(0)]);
  await expect.poll(read).toMatchObject([{ replyTo: sent.id }, { noInvoiceReason: { code: 'status_refused' } }]);
  expect(await historyOf(company, sent)).toHaveLength(1);

  await Promise.all(Array.from({ length: 110 }, (_, index) => say(index + 1)));
  await expect.poll(read).toHaveLength(112);
  expect(await historyOf(company, sent)).toHaveLength(100);
});
