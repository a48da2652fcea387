import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { FORMAT_NAMES } from '../../src/invoice/formats/list.js';
import type { Invoice } from '../../src/invoice/invoice.js';
import { InvoiceReader } from '../../src/invoice/reader.js';
import { REASON_CODES } from '../../src/invoice/unreadable.js';
import { cii, facturae, FIELDS, read, tag, ubl, verifactu } from './samples.js';

const reader = new InvoiceReader();
afterAll(() => reader.close());

const invoicesIn = async (xml: string): Promise<Invoice[]> => (await read(reader, xml)).invoices;

describe('Facturae', () => {
  test('a batch gives one entry for each invoice, with the shared parties and currency', async () => {
    const kinds = ['invoice', 'credit_note', 'credit_note', 'invoice'];

    expect(await invoicesIn(facturae(['OO', 'OR', 'CR', 'OC']))).toMatchObject(
      kinds.map((kind) => ({ ...FIELDS, format: 'facturae', series: 'A', kind })),
    );
  });

  test('the outstanding amount stands in for a missing executable one', async () => {
    const xml = facturae().replace(tag('TotalExecutableAmount', '100.50'), '');

    expect(await invoicesIn(xml)).toMatchObject([{ amountPayable: '111.00' }]);
  });
});

describe('Verifactu', () => {
  const cancellation = tag(
    'RegistroAnulacion/IDFactura',
    tag('IDEmisorFacturaAnulada', 'B1'),
    tag('NumSerieFacturaAnulada', 'F-9'),
    tag('FechaExpedicionFacturaAnulada', '01-02-2026'),
  );

  test.each(['http://schemas.xmlsoap.org/soap/envelope/', 'http://www.w3.org/2003/05/soap-envelope'])(
    'records keep their order in an envelope of %s',
    async (namespace) => {
      const records = [verifactu(), cancellation, verifactu('R4')].map((record) => tag('RegistroFactura', record));
      const body = tag('s:Body/RegFactuSistemaFacturacion', tag('Cabecera', verifactu()), ...records);
      const xml = `<s:Envelope xmlns:s="${namespace}">${tag('s:Header', verifactu())}${body}</s:Envelope>`;

      expect(await invoicesIn(xml)).toMatchObject([
        { ...FIELDS, format: 'verifactu', dueDate: null, amountPayable: null },
        { kind: 'cancellation', number: 'F-9', issueDate: '2026-02-01', sellerTaxId: 'B1', currency: null },
        { kind: 'credit_note' },
      ]);
    },
  );
});

describe('UBL and CII', () => {
  test('are read alone and in a Peppol envelope', async () => {
    for (const [format, xml] of Object.entries({ ubl: ubl(), cii: cii() })) {
      const wrapped = tag('StandardBusinessDocument', tag('StandardBusinessDocumentHeader/ID', 'decoy'), xml);

      expect([await invoicesIn(xml), await invoicesIn(wrapped)]).toMatchObject(Array(2).fill([{ ...FIELDS, format }]));
    }
  });

  test.each(Object.entries({ 381: 'credit_note', 261: 'credit_note', 384: 'invoice', 389: 'invoice' }))(
    'type %s is %s',
    async (code, kind) => {
      for (const xml of [ubl(), cii()]) expect(await invoicesIn(xml.replace('380', code))).toMatchObject([{ kind }]);
    },
  );

  test('a credit note has its due date among the payment means', async () => {
    const xml = ubl()
      .replace(/\bInvoice\b/g, 'CreditNote')
      .replace(tag('DueDate', FIELDS.dueDate), '');

    expect(await invoicesIn(xml)).toMatchObject([{ kind: 'credit_note', dueDate: '2026-04-15' }]);
  });

  test.each([
    ['2024-02-29', '2024-02-29'],
    ['2026-01-31+01:00', '2026-01-31'],
    ['2026-01-31T23:00:00Z', '2026-01-31'],
    ...['2026-02-29', '2100-02-29', '2026-13-01', '2026-04-00', '0000-01-01', '01/02/2026', ''].map((x) => [x, null]),
  ])('the date "%s" is %s', async (written, issueDate) => {
    expect(await invoicesIn(ubl({ issueDate: written ?? '' }))).toMatchObject([{ number: 'F-114', issueDate }]);
  });
});

test.each([
  tag('Invoice', tag('ID', '7'), tag('Customer', 'Acme')),
  '<Invoice xmlns="urn:example:billing"><ID>7</ID></Invoice>',
  tag('Envelope/Body/Fault', 'no'),
  tag('Facturae', ''),
  tag('RegistroAlta/Empleado', 'Ana'),
  tag('Archive', ubl()),
  '{"Invoice":1}',
  ' \n',
  ' '.repeat(8000),
  `<!--${'x'.repeat(8000)}--><html><br></html>`,
  '',
])('other content is no invoice (%#)', async (content) => {
  expect(await read(reader, content)).toMatchObject({ invoices: [], reason: { code: 'not_an_invoice' } });
});

test('every reason and every format is documented', () => {
  const page = readFileSync(new URL('../../docs/formats.md', import.meta.url), 'utf8');

  expect([...REASON_CODES, ...FORMAT_NAMES].filter((code) => !page.includes(`\`${code}\``))).toEqual([]);
});
