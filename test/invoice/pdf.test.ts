import { deflateSync } from 'node:zlib';
import { PDF } from '@libpdf/core';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { DOCUMENT_LIMITS } from '../../src/invoice/limits.js';
import { InvoiceReader } from '../../src/invoice/reader.js';
import { mayBeInvoice } from '../../src/invoice/sniff.js';
import { classicPdf, compressedPdf, deflated, objectsWith, stream } from './pdf-builder.js';
import { cii, FIELDS, read } from './samples.js';

const reader = new InvoiceReader();
afterAll(() => reader.close());

const INVOICE = deflated(cii());
const DECOY = deflated(cii('decoy'));
const PLAIN = classicPdf([objectsWith(INVOICE)]);
const JUNK = 'Content-Type: application/pdf\r\n\r\n';
const pdfWith = (...parameters: Parameters<typeof objectsWith>): Buffer => classicPdf([objectsWith(...parameters)]);

async function encrypted(options: Parameters<PDF['setProtection']>[0]): Promise<Buffer> {
  const pdf = PDF.create();
  pdf.addPage();
  pdf.addAttachment('factur-x.xml', new TextEncoder().encode(cii()));
  pdf.setProtection({ ownerPassword: 'owner', ...options });

  return Buffer.from(await pdf.save());
}

const READABLE: Record<string, () => Buffer | Promise<Buffer>> = {
  'a plain name tree': () => PLAIN,
  'object streams': () => compressedPdf(objectsWith(INVOICE)),
  'no compression': () => pdfWith(stream('', Buffer.from(cii()))),
  'two filters': () =>
    pdfWith(stream('/Filter [/ASCIIHexDecode /FlateDecode]', Buffer.from(`${deflateSync(cii()).toString('hex')}>`))),
  'associated files only': () => pdfWith(INVOICE, { listing: '/AF [3 0 R]' }),
  'a UTF-16 name in another case': () =>
    pdfWith(INVOICE, { name: `<${Buffer.from('\ufeffZUGFeRD-invoice.XML', 'utf16le').swap16().toString('hex')}>` }),
  'a name tree with kids and a loop': () =>
    classicPdf([
      {
        ...objectsWith(INVOICE, { listing: '/Names << /EmbeddedFiles 5 0 R >>' }),
        5: '<< /Kids [6 0 R] >>',
        6: '<< /Kids [5 0 R << /Names [(file) 3 0 R] >>] >>',
      },
    ]),
  'a less preferred attachment first': () =>
    classicPdf([
      {
        ...objectsWith(INVOICE, { listing: '/AF [<< /F (xrechnung.xml) /EF << /F 5 0 R >> >> 3 0 R]' }),
        5: DECOY,
      },
    ]),
  'an attachment of any name': () => pdfWith(INVOICE, { name: '(Rechnung 114)' }),
  'an annotation': () =>
    classicPdf([
      {
        ...objectsWith(INVOICE, { listing: '' }),
        2: '<< /Type /Pages /Kids [5 0 R] /Count 1 >>',
        5: '<< /Type /Page /Parent 2 0 R /Annots [<< /Subtype /FileAttachment /FS 3 0 R >>] >>',
      },
    ]),
  'an incremental update': () => classicPdf([objectsWith(DECOY), { 4: INVOICE }]),
  'junk added before the header': () => Buffer.concat([Buffer.from(JUNK), PLAIN]),
  'junk that the offsets count': () => classicPdf([objectsWith(DECOY), { 4: INVOICE }], JUNK),
  'a lost cross-reference table': () => PLAIN.subarray(0, PLAIN.indexOf('xref')),
  'AES with an empty password': () => encrypted({ algorithm: 'AES-256' }),
};

test.each(Object.entries(READABLE))('reads a PDF with %s', async (_, build) => {
  const bytes = await build();
  const before = Buffer.from(bytes);

  expect(mayBeInvoice(bytes)).toBe(true);
  expect(await read(reader, bytes)).toMatchObject({ invoices: [{ ...FIELDS, format: 'cii' }], reason: null });
  expect(bytes.equals(before)).toBe(true);
});

const bomb = (): string => ' '.repeat(DOCUMENT_LIMITS.pdfInflatedBytes + 1);

const UNREADABLE: [string, string, RegExp, () => Buffer | Promise<Buffer>][] = [
  [
    'another attachment',
    'not_an_invoice',
    /no attachment/,
    () => pdfWith(deflated('<Order/>'), { name: '(order.xml)' }),
  ],
  ['half an attachment', 'malformed', /factur-x.xml: .* line/, () => pdfWith(deflated(cii().slice(0, 400)))],
  ['only a header', 'malformed', /damaged/, () => Buffer.from('%PDF-1.7\n')],
  ['its end cut off', 'malformed', /damaged/, () => PLAIN.subarray(0, PLAIN.indexOf('4 0 obj'))],
  ['a password', 'encrypted', /password/, () => encrypted({ userPassword: 'secret' })],
  ['LZW', 'unsupported', /LZWDecode/, () => pdfWith(stream('/Filter /LZWDecode', Buffer.from('x')))],
  ['a bomb attached', 'too_large', /inflates .* 40 MiB/, () => pdfWith(deflated(bomb()))],
  ['a bomb among its objects', 'too_large', /inflates/, () => compressedPdf(objectsWith(INVOICE), { padding: bomb() })],
  [
    'a claim of a billion objects',
    'too_large',
    /objects/,
    () => compressedPdf(objectsWith(INVOICE), { crossReference: '/Size 1000000000 /W [0 0 0]' }),
  ],
];

test.each(UNREADABLE)('a PDF with %s is %s', async (_, code, cause, build) => {
  expect(await read(reader, await build())).toMatchObject({
    invoices: [],
    reason: { code, message: expect.stringMatching(cause) },
  });
});

test('a changed byte gives the right invoice or a reason', async () => {
  const samples = fc.constantFrom(PLAIN, compressedPdf(objectsWith(INVOICE)));

  await fc.assert(
    fc.asyncProperty(samples, fc.nat(), fc.nat(255), async (sample, place, byte) => {
      const bytes = Buffer.from(sample);
      bytes[place % bytes.length] = byte;
      const { invoices, reason } = await read(reader, bytes);

      expect(invoices).toMatchObject(reason === null ? [{ ...FIELDS, format: 'cii' }] : []);
      expect(reason?.code).not.toBe('reader_failed');
    }),
    { seed: 7, numRuns: 200 },
  );
});
