import { expect, test } from 'vitest';
import { becomes, carry, pair, sharedGateway } from '../../support/fixtures.js';
import { facturae } from '../../support/invoices.js';

const site = await sharedGateway();
const UBL = 'urn:oasis:names:specification:ubl:schema:xsd';

function response(date, ...answers) {
  const answer = ([number, code, reason = '']) => `
    <cac:DocumentResponse>
      <cac:Response><ResponseCode>${code}</ResponseCode><cac:Status><StatusReason>${reason}</StatusReason></cac:Status></cac:Response>
      <cac:DocumentReference><ID>${number}</ID><DocumentTypeCode>380</DocumentTypeCode></cac:DocumentReference>
    </cac:DocumentResponse>`;

  return `<r:ApplicationResponse xmlns:r="${UBL}:ApplicationResponse-2" xmlns="${UBL}:CommonBasicComponents-2"
    xmlns:cac="${UBL}:CommonAggregateComponents-2"><ID>1</ID><IssueDate>${date}</IssueDate>${answers.map(answer).join('')}
    </r:ApplicationResponse>`;
}

test("the recipient's Invoice Response sets the status of each invoice that it names, and a late one undoes nothing", async () => {
  const { sender, receiver } = await pair(site, site);
  const { sent } = await carry(sender, receiver, facturae({ number: '1' }, { number: '2' }, { number: '3' }));
  const answer = async (...given) => (await carry(receiver, sender, response(...given))).received;

  const applied = await answer('2026-04-02', ['F-1', 'PD'], ['2', 'RE', 'No order'], ['3', 'IP']);
  await answer('2026-04-01', ['F1', 'AP']);

  expect(applied).toMatchObject({ replyTo: sent.id, noInvoiceReason: { code: 'invoice_status' } });
  await becomes(sender, sent, {
    invoices: [
      { status: 'paid', paidOn: '2026-04-02', statusMessage: { id: applied.id } },
      { status: 'rejected', statusReason: 'No order' },
      { status: 'pending' },
    ],
  });
  expect((await sender.api.all('/v1/events')).filter(({ type }) => type === 'invoice.status_changed')).toHaveLength(2);
});

test("another peer's response, and one that could mean two invoices, change nothing", async () => {
  const { sender, receiver } = await pair(site, site);
  const stranger = await site.company();
  await sender.trust(stranger);
  await stranger.trust(sender);
  await carry(sender, receiver, facturae({ number: '1' }, { number: '2' }, { number: '2', date: '2025-03-15' }));

  for (const [from, number] of [
    [stranger, 'F1'],
    [receiver, 'F2'],
  ]) {
    const { received } = await carry(from, sender, response('2026-04-02', [number, 'PD']));

    expect(received.noInvoiceReason.code).toBe('status_refused');
  }

  expect(await sender.api.all('/v1/documents?invoiceStatus=paid')).toEqual([]);
});
