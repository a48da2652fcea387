import { afterAll, expect, test } from 'vitest';
import { InvoiceReader } from '../../src/invoice/reader.js';
import { mayBeInvoice } from '../../src/invoice/sniff.js';
import { read, tag } from './samples.js';
import { edit, xml } from './whole-samples.js';

const reader = new InvoiceReader();
afterAll(() => reader.close());

const party = (name: string, id: string) => ({
  'EndpointID schemeID="9920"': id,
  'PartyLegalEntity/RegistrationName': name,
});

function response(verdict: Parameters<typeof xml>[0]): string {
  return xml({
    ApplicationResponse: {
      CustomizationID: 'urn:fdc:peppol.eu:poacc:trns:invoice_response:3',
      IssueDate: '2026-03-10',
      IssueTime: '09:30:00.5+01:00',
      SenderParty: party('Café Sol', 'ESA00000026'),
      ReceiverParty: party('Muñoz', 'ESB00000018'),
      DocumentResponse: {
        Response: verdict,
        DocumentReference: [
          { ID: 'F-114', IssueDate: '2026-02-28', DocumentTypeCode: '380' },
          { ID: 'the payment', DocumentTypeCode: '481' },
        ],
      },
    },
  });
}

test('a response names its invoice and both parties, alone or in an envelope', async () => {
  const paid = response({ ResponseCode: 'PD', EffectiveDate: '2026-03-09' });
  const seller = { name: 'Muñoz', taxId: 'ESB00000018' };
  const buyer = { name: 'Café Sol', taxId: 'ESA00000026' };
  const invoice = { number: 'F-114', issueDate: '2026-02-28', kind: 'invoice', seller, buyer };

  for (const content of [paid, tag('StandardBusinessDocument', paid)]) {
    expect(mayBeInvoice(Buffer.from(content))).toBe(true);
    expect(await read(reader, content)).toEqual({
      invoices: [],
      facts: [],
      response: {
        issueDate: '2026-03-10',
        issueTime: '09:30:00+01:00',
        sender: buyer,
        receiver: seller,
        answers: [{ ...invoice, code: 'PD', status: 'paid', reason: null, date: '2026-03-09' }],
      },
      reason: { code: 'not_an_invoice', message: expect.stringContaining('Invoice Response') },
    });
  }
});

test.each([
  ['AP', {}, 'accepted', null],
  ['CA', { StatusReason: 'A 60 días' }, 'accepted', 'A 60 días'],
  ['RE', { StatusReasonCode: 'PRI' }, 'rejected', 'The prices are wrong'],
  ['PD', { StatusReasonCode: 'PPD' }, null, 'It is partly paid'],
  ['UQ', { StatusReasonCode: 'PIN' }, null, null],
  ['AB', {}, null, null],
])('%s with %j is %s', async (code, detail, status, reason) => {
  const reading = await read(reader, response({ ResponseCode: code, Status: detail }));

  expect(reading.response?.answers).toMatchObject([{ code, status, reason, date: '2026-03-10' }]);
});

test('the rejection of a message by its transport is no answer to an invoice', async () => {
  const content = edit(response({ ResponseCode: 'RE' }), ['invoice_response', 'mlr']);

  expect(await read(reader, content)).toMatchObject({ response: null, reason: { code: 'not_an_invoice' } });
});
