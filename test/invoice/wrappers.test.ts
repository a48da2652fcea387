import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { DOCUMENT_LIMITS, SNIFFED_BYTES, WRAPPER_LIMITS } from '../../src/invoice/limits.js';
import { InvoiceReader } from '../../src/invoice/reader.js';
import { mayBeInvoice } from '../../src/invoice/sniff.js';
import { classicPdf, deflated, objectsWith } from './pdf-builder.js';
import { cii, FIELDS, read } from './samples.js';
import { base64, cms, zip } from './wrapper-builder.js';

const reader = new InvoiceReader();
afterAll(() => reader.close());

type Build = () => string | Buffer | Promise<Buffer>;

const INVOICE = cii();
const PDF = classicPdf([objectsWith(deflated(INVOICE))]);
const attached = (content: string) => `<AttachedDocument><Attachment>${content}</Attachment></AttachedDocument>`;
const described = (text: string) =>
  attached(`<ExternalReference><Description><![CDATA[${text}]]></Description></ExternalReference>`);
const nested = (depth: number): Buffer => cms(depth === 1 ? INVOICE : nested(depth - 1));
const many = (count: number, name: string, content: string) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`${index}${name}`, content]));

/** Changes the first entry in the ZIP's directory. */
async function patched(offset: number, value: number): Promise<Buffer> {
  const bytes = await zip({ 'a.xml': INVOICE });
  bytes.writeUInt16LE(value, bytes.indexOf('PK\x01\x02') + offset);

  return bytes;
}

const READABLE: Record<string, Build> = {
  CAdES: () => cms(INVOICE),
  'CAdES in base64': () => `\ufeff${base64(cms(INVOICE)).replace(/.{64}/g, '$&\r\n')}`,
  'CAdES in PEM': () => `-----BEGIN PKCS7-----\n${base64(cms(INVOICE))}\n-----END PKCS7-----\n`,
  'CAdES around a PDF': () => cms(PDF),
  'as many wrappers as are allowed': () => nested(WRAPPER_LIMITS.depth),
  'an AttachedDocument that declares another encoding': () =>
    described(`\n<?xml version="1.0" encoding="Shift_JIS"?>${INVOICE}`),
  'an AttachedDocument with a ZIP': async () =>
    attached(`<EmbeddedDocumentBinaryObject>${base64(await zip({ a: INVOICE }))}</EmbeddedDocumentBinaryObject>`),
  'a ZIP with junk': () =>
    zip({
      'logo.png': 'x',
      '__MACOSX/._a.xml': cii('fork'),
      'order.xml': '<Order/>',
      'damaged.pdf': '%PDF-1.7\n',
      'año/a.XML.p7m': cms(INVOICE),
    }),
  'a ZIP that starts with a stored PDF': () => zip({ 'a.pdf': PDF }, false),
  'a ZIP with the XML and its PDF': () => zip({ 'a.xml': INVOICE, 'a.pdf': PDF }),
  'a ZIP in a ZIP': async () => zip({ 'a.zip': await zip({ 'a.xml': INVOICE + ' '.repeat(100_000) }) }),
  'a ZIP with a huge log': () => zip({ log: Buffer.alloc(WRAPPER_LIMITS.unpackedBytes + 1), 'a.xml': INVOICE }),
};

test.each(Object.entries(READABLE))('reads the invoice in %s', async (_, build) => {
  const bytes = Buffer.from(await build());

  expect(mayBeInvoice(bytes.subarray(0, SNIFFED_BYTES))).toBe(true);
  expect(await read(reader, bytes)).toMatchObject({ invoices: [{ ...FIELDS, format: 'cii' }], reason: null });
});

const UNREADABLE: [string, string, RegExp, Build][] = [
  ['a detached signature', 'not_an_invoice', /without the file/, () => cms(null)],
  ['a signed letter', 'not_an_invoice', /signed content/, () => cms('Dear Sir')],
  ['encrypted PKCS#7', 'encrypted', /PKCS#7/, () => cms(INVOICE, { type: 3 })],
  ['half a CAdES', 'malformed', /cut short/, () => cms(INVOICE).subarray(0, 500)],
  ['one wrapper too many', 'too_large', /5 deep/, () => nested(WRAPPER_LIMITS.depth + 1)],
  [
    'endless BER',
    'too_large',
    /32 deep/,
    () => Buffer.concat([cms('', { pieceBytes: 1 }).subarray(0, 13), Buffer.alloc(9999, '3080', 'hex')]),
  ],
  ['an empty AttachedDocument', 'not_an_invoice', /AttachedDocument/, () => described('See the PDF')],
  ['a ZIP of photos', 'not_an_invoice', /no invoice/, () => zip(many(WRAPPER_LIMITS.files + 1, '.jpg', 'x'), false)],
  ['an Office file', 'not_an_invoice', /Office/, () => zip({ 'a.xml': INVOICE, '[Content_Types].xml': '<Types/>' })],
  ['half a ZIP', 'malformed', /ZIP is damaged/, async () => (await zip({ a: INVOICE })).subarray(0, 200)],
  [
    'a ZIP with half an invoice',
    'malformed',
    /b.xml: .* line/,
    () => zip({ a: INVOICE, 'b.xml': INVOICE.slice(0, 400) }),
  ],
  ['a ZIP with only a damaged PDF', 'malformed', /a.pdf: .* damaged/, () => zip({ 'a.pdf': '%PDF-1.7\n' })],
  ['a ZIP with a password', 'encrypted', /password/, () => patched(8, 1)],
  ['a ZIP in LZMA', 'unsupported', /method 14/, () => patched(10, 14)],
  ['a ZIP with a wrong checksum', 'malformed', /checksum/, () => patched(16, 0)],
  ['a ZIP that understates a size', 'malformed', /larger than it claims/, () => patched(24, 10)],
  ['a ZIP bomb', 'too_large', /64 MiB/, () => zip({ a: INVOICE.padEnd(WRAPPER_LIMITS.unpackedBytes + 1) })],
  [
    'a ZIP of too many files',
    'too_large',
    /2000 files/,
    () => zip(many(WRAPPER_LIMITS.files + 1, '', '<Body/>'), false),
  ],
  [
    'a ZIP of too many entries',
    'too_large',
    /20000 entries/,
    async () => {
      const bytes = await zip({ a: INVOICE });
      bytes.writeUInt16LE(WRAPPER_LIMITS.zipEntries + 1, bytes.length - 12);

      return bytes;
    },
  ],
];

test.each(UNREADABLE)('%s is %s', async (_, code, cause, build) => {
  expect(await read(reader, await build())).toMatchObject({
    invoices: [],
    reason: { code, message: expect.stringMatching(cause) },
  });
});

test('sniffing passes over Office files, and over a ZIP of photos that is too large to read', async () => {
  const tooLarge = DOCUMENT_LIMITS.bytes + 1;

  expect(mayBeInvoice(await zip({ '[Content_Types].xml': '<Types/>' }))).toBe(false);
  expect(mayBeInvoice(await zip({ mimetype: 'application/vnd.oasis.opendocument.text' }, false))).toBe(false);
  expect(mayBeInvoice(await zip({ 'a.jpg': 'x' }), tooLarge)).toBe(false);
  expect(mayBeInvoice(await zip({ 'a.xml': INVOICE }), tooLarge)).toBe(true);
});

const WRAPPERS = fc.oneof(
  fc.nat(300).map((pieceBytes) => (bytes: Buffer) => cms(bytes, { pieceBytes })),
  fc.constant((bytes: Buffer) => Buffer.from(base64(cms(bytes)))),
  fc.constant((bytes: Buffer) => Buffer.from(`<Signature><Object>${base64(bytes)}</Object></Signature>`)),
  fc.constant((bytes: Buffer) => classicPdf([objectsWith(deflated(bytes), { name: '(any)' })])),
  fc.boolean().map((compress) => (bytes: Buffer) => zip({ junk: 'x', file: bytes }, compress)),
);

test('any wrappers in any order give the invoices inside, in their order', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(WRAPPERS, { maxLength: WRAPPER_LIMITS.depth - 1 }), async (wrappers) => {
      let bytes = await zip({ b: cii('2'), a: cii('1') });
      for (const wrap of wrappers) bytes = await wrap(bytes);

      expect((await read(reader, bytes)).invoices).toMatchObject([{ number: '2' }, { number: '1' }]);
    }),
    { seed: 17, numRuns: 60 },
  );
});

test('a changed byte or a lost end never fails the reader, nor changes what a ZIP gives', async () => {
  const archive = await zip({ 'a.xml': INVOICE });
  const samples = fc.constantFrom(archive, cms(INVOICE), cms(INVOICE, { pieceBytes: 20 }));

  await fc.assert(
    fc.asyncProperty(samples, fc.nat(), fc.option(fc.nat(255)), async (sample, place, byte) => {
      const at = place % sample.length;
      const bytes = byte === null ? sample.subarray(0, at) : Buffer.from(sample).fill(byte, at, at + 1);
      const { invoices, reason } = await read(reader, bytes);

      expect(reason?.code).not.toBe('reader_failed');
      expect(invoices).toMatchObject(reason === null ? [sample === archive ? FIELDS : {}] : []);
    }),
    { seed: 17, numRuns: 400 },
  );
});
