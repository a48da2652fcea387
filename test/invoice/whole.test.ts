import fc from 'fast-check';
import iconv from 'iconv-lite';
import { afterAll, describe, expect, test } from 'vitest';
import { DOCUMENT_LIMITS, FACT_LIMITS } from '../../src/invoice/limits.js';
import { InvoiceReader } from '../../src/invoice/reader.js';
import { mayBeInvoice } from '../../src/invoice/sniff.js';
import { classicPdf, deflated, objectsWith, untidyPdf } from './pdf-builder.js';
import { read } from './samples.js';
import { edit, FILE, IBAN, readWhole, request, SALES, SELLER, xml } from './whole-samples.js';

const reader = new InvoiceReader();
afterAll(() => reader.close());

const { facturae, ubl, cii, fatturapa, edifact } = SALES;
const WITH_PAYMENT = Object.entries({ facturae, ubl, cii, fatturapa, edifact });
const VAT = { type: 'vat', rate: '21', base: '100.00', amount: '21.00', category: 'S' };

describe.each(Object.entries(SALES))('%s', (format, sale) => {
  test('gives the summary and the facts, and no finding', async () => {
    expect(await read(reader, sale)).toMatchObject({
      invoices: [
        {
          format,
          kind: 'invoice',
          mark: null,
          number: 'F-114',
          issueDate: '2026-02-28',
          currency: 'EUR',
          total: '121.00',
          net: '100.00',
          tax: '21.00',
          withheld: '0',
          gross: '121.00',
          sellerName: SELLER,
          sellerTaxId: 'ESB00000018',
          buyerName: 'Café Sol',
          buyerTaxId: 'ESA00000026',
        },
      ],
      facts: [{ taxes: [VAT], correction: null, isSelfBilled: false, mismatches: [], missing: [], isCut: false }],
      response: null,
      reason: null,
    });
  });

  test('is the same as Windows saves it', async () => {
    const whole = await readWhole(reader, sale);
    const text = `\r\n${sale.replaceAll('\n', '\r\n')}\r\n`;
    const marked = ['utf-8', 'utf-16le', 'utf-16be'].map((encoding) => iconv.encode(text, encoding, { addBOM: true }));

    expect(whole.notes).toEqual(['Gracias']);

    for (const bytes of [iconv.encode(text, 'windows-1252'), ...marked]) {
      expect(mayBeInvoice(bytes)).toBe(true);
      expect(await readWhole(reader, bytes)).toEqual(whole);
    }
  });

  test('with changed bytes gives an invoice or a reason, in strings that Postgres can store', async () => {
    const changes = fc.array(fc.noBias(fc.tuple(fc.nat(), fc.nat(255))), { minLength: 1, maxLength: 3 });
    const outcomes = new Set();

    await fc.assert(
      fc.asyncProperty(changes, async (edits) => {
        const bytes = Buffer.from(sale);
        for (const [place, byte] of edits) bytes[place % bytes.length] = byte;

        const reading = await read(reader, bytes);
        const whole = await reader.readWhole(request(bytes), 0);
        outcomes.add(reading.reason === null);

        expect(reading.reason?.code).not.toBe('reader_failed');
        expect(whole).toMatchObject({ invoice: reading.invoices[0] ?? null, reason: reading.reason });
        expect(JSON.stringify(reading)).not.toMatch(/\\u0000|\\ud[89a-f]/);
      }),
      { seed: 7, numRuns: 150 },
    );

    expect(outcomes.size).toBe(2);
  });

  test('with any text for its values never makes the reader fail', async () => {
    const pieces = sale.split(format === 'edifact' ? /(?<=[:+])([^:+']*)(?=[:+'])/ : /(?<=>)([^<>\n]+)(?=<)/);
    const values = fc.constantFrom('', '0', '-0.00', '-100', '1e99', '1,5', '.', '9'.repeat(40), 'constructor', '381');

    await fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(fc.nat(), values), { minLength: 3, maxLength: 20 }), async (edits) => {
        const changed = [...pieces];
        for (const [place, value] of edits) changed[(place % (pieces.length >> 1)) * 2 + 1] = value;

        const { invoice, reason } = await reader.readWhole(request(changed.join('')), 0);

        expect(reason?.code).not.toBe('reader_failed');
        expect(invoice?.gross ?? '0').toMatch(/^-?\d+(\.\d+)?$/);
      }),
      { seed: 7, numRuns: 150 },
    );
  });
});

test.each(WITH_PAYMENT)('all of an invoice in %s', async (_, sale) => {
  const address = { lines: ['Mayor 1'], city: 'Soria', country: 'ES' };

  expect(await readWhole(reader, sale)).toMatchObject({
    dueDate: '2026-03-30',
    payable: '121.00',
    paymentMethod: 'transfer',
    accounts: [IBAN],
    seller: { name: SELLER, address },
    buyer: { name: 'Café Sol', address },
    buyerCountry: 'ES',
    lines: [
      { description: 'Tablón', quantity: '10', unit: 'C62', unitPrice: '8.00', net: '80.00', taxes: [{ rate: '21' }] },
      { description: 'Porte', net: '30.00' },
    ],
    adjustments: [{ type: 'discount', amount: '10.00' }],
    references: [{ type: 'order', value: 'P-7' }],
    attachments: [{ filename: expect.stringMatching(/\.pdf$/), mediaType: 'application/pdf', size: FILE.length }],
  });

  expect((await reader.readAttachment(request(sale), 0, 0)).attachment?.bytes).toEqual(FILE);
});

test.each([
  ['UBL', edit(ubl, ['>380<', '>381<'])],
  ['CII', edit(cii, ['>380<', '>381<'])],
  ['FatturaPA', edit(fatturapa, ['TD01', 'TD04'])],
  ['EDIFACT', edit(edifact, ['BGM+380', 'BGM+381'])],
])('a credit note in %s has every amount negated, and its total as written', async (_, note) => {
  expect(await readWhole(reader, note)).toMatchObject({
    kind: 'credit_note',
    total: '121.00',
    net: '-100.00',
    tax: '-21.00',
    withheld: '0',
    gross: '-121.00',
    payable: '-121.00',
    taxes: [{ rate: '21', base: '-100.00', amount: '-21.00' }],
    lines: [{ quantity: '10', unitPrice: '-8.00', net: '-80.00' }, { net: '-30.00' }],
    adjustments: [{ amount: '-10.00' }],
    corrects: [{ number: 'F-90', issueDate: '2026-01-15' }],
    correction: { method: 'differences' },
    mismatches: [],
  });
});

test.each([edit(fatturapa, ['TD01', 'TD04']), edit(edifact, ['BGM+380', 'BGM+381'])])(
  'a credit note that is negative already still subtracts (%#)',
  async (note) => {
    const negative = note.replace(/\d+\.00/g, '-$&');

    expect(await readWhole(reader, negative)).toMatchObject({ total: '-121.00', gross: '-121.00', mismatches: [] });
  },
);

test('a large document and PDFs are read whole', async () => {
  for (const content of [cii.padEnd(100_000), classicPdf([objectsWith(deflated(cii))]), untidyPdf(deflated(cii))]) {
    expect(await readWhole(reader, content)).toEqual(await readWhole(reader, cii));
    expect((await reader.readAttachment(request(content), 0, 0)).attachment?.bytes).toEqual(FILE);
  }
});

test('an index picks one invoice of a batch, and one that is not there gives neither invoice nor reason', async () => {
  const batch = facturae.replace(/<Invoice>.*<\/Invoice>/s, (one) => one + one.replace('F-114', 'F-115'));

  expect(await readWhole(reader, batch, 1)).toMatchObject({ number: 'F-115' });
  expect(await reader.readWhole(request(batch), 2)).toEqual({ invoice: null, reason: null });
  expect(await reader.readAttachment(request(batch), 0, 1)).toEqual({ attachment: null, reason: null });
  expect(await reader.readWhole(request('<Invoice>'), 0)).toMatchObject({ reason: { code: 'malformed' } });
});

test.each([
  ['filename="..\\..\\a&#10;b.pdf"', 'a\ufffdb.pdf', 'application/pdf'],
  ['filename="/tmp/factura&#x202e;fdp.exe"', 'facturafdp.exe', 'application/octet-stream'],
  ['filename=".." mimeCode="Image/PNG; x=y"', 'attachment-1.png', 'image/png'],
  ['mimeCode="text/html&#13;&#10;Set-Cookie: a"', 'attachment-1.bin', 'application/octet-stream'],
])('an attachment with %s is %j', async (attributes, filename, mediaType) => {
  const { attachments } = await readWhole(reader, edit(ubl, ['filename="horas.pdf"', attributes]));

  expect(attachments).toMatchObject([{ filename, mediaType }]);
});

test('the facts are cut to their limits, and the whole invoice is not', async () => {
  const accounts = Array.from({ length: FACT_LIMITS.rows }, (_, index) => `${index}`.padEnd(1000, 'X'));
  const sale = edit(ubl, ['<PaymentMandate>', `${xml({ 'PayeeFinancialAccount/ID': accounts })}<PaymentMandate>`]);
  const [facts] = (await read(reader, sale)).facts;

  expect(facts).toMatchObject({ isCut: true, accounts: { length: FACT_LIMITS.rows } });
  expect(facts?.accounts[1]).toHaveLength(FACT_LIMITS.characters);
  expect((await readWhole(reader, sale)).accounts).toEqual([IBAN, ...accounts]);
});

test('an invoice with too many lines to be read whole still has its summary', async () => {
  const sale = edit(ubl, ['</Invoice>', `${'<InvoiceLine/>'.repeat(DOCUMENT_LIMITS.lines)}</Invoice>`]);

  expect((await read(reader, sale)).invoices).toMatchObject([{ gross: '121.00' }]);
  expect((await reader.readWhole(request(sale), 0)).reason?.message).toMatch(/more than 100000 lines/);
});
