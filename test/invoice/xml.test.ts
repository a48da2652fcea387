import { isUtf8 } from 'node:buffer';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { afterAll, describe, expect, test } from 'vitest';
import type { Reading } from '../../src/invoice/invoice.js';
import { DOCUMENT_LIMITS, SNIFFED_BYTES } from '../../src/invoice/limits.js';
import { InvoiceReader } from '../../src/invoice/reader.js';
import { mayBeInvoice } from '../../src/invoice/sniff.js';
import { cii, facturae, FIELDS, read, tag, ubl, verifactu } from './samples.js';

const reader = new InvoiceReader();
afterAll(() => reader.close());

const SEEDED = { seed: 7, numRuns: 300 };
const declaration = (encoding: string): string => `<?xml version="1.0" encoding="${encoding}"?>\n`;

async function expectRead(content: string | Buffer, sellerName = FIELDS.sellerName): Promise<void> {
  expect(await read(reader, content)).toMatchObject({
    invoices: [{ ...FIELDS, format: 'ubl', sellerName }],
    reason: null,
  });
  expect(mayBeInvoice(Buffer.from(content).subarray(0, SNIFFED_BYTES))).toBe(true);
}

async function expectRefused(content: string | Buffer, code: string, cause: RegExp): Promise<void> {
  expect(await read(reader, content)).toMatchObject({
    invoices: [],
    reason: { code, message: expect.stringMatching(cause) },
  });
}

describe('encodings', () => {
  test.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])('%s, however it starts', async (encoding) => {
    const sellerName = 'Łódź € 😀';

    for (const addBOM of [true, false]) {
      for (const start of ['', '\r\n\r\n', declaration(encoding), `\n${declaration('UTF-16')}<!-- ñ -->`]) {
        await expectRead(iconv.encode(start + ubl({ sellerName }), encoding, { addBOM }), sellerName);
      }
    }
  });

  test.each([
    ['ISO-8859-1', 'Muñoz ¤'],
    ['ISO-8859-15', 'Œuvre €'],
    ['ISO-8859-2', 'Łódź'],
    ['windows-1252', '“Sol” €'],
    ['Windows-1250', 'Šťastný'],
    ['GB2312', '北京'],
  ])('%s, as declared', async (encoding, sellerName) => {
    await expectRead(iconv.encode(`${declaration(encoding)}<!-- é -->${ubl({ sellerName })}`, encoding), sellerName);
  });

  test('a byte-order mark overrules the declaration', async () => {
    await expectRead(`\ufeff${declaration('ISO-8859-1')}${ubl()}`);
  });

  test.each(['', '\ufeff', ...['UTF-8', 'utf-16', 'US-ASCII', 'ANSI', 'ISO-8859-1'].map(declaration)])(
    'Windows-1252 after %j',
    async (start) => {
      const sellerName = '“Muñoz” €';

      await expectRead(Buffer.concat([Buffer.from(start), iconv.encode(ubl({ sellerName }), 'cp1252')]), sellerName);
    },
  );

  test.each(['ISO-8859-1', 'ISO-8859-15', 'windows-1252', 'US-ASCII', 'utf_8 '])('UTF-8 declared as %j', (encoding) =>
    expectRead(declaration(encoding) + ubl({ sellerName: 'Ávila Łódź €' }), 'Ávila Łódź €'),
  );

  test('Chinese whose bytes happen to be valid UTF-8 is read as declared', async () => {
    const xml = declaration('GB2312') + ubl({ sellerName: '木' }).replace('é', 'e');
    const bytes = iconv.encode(xml, 'GB2312');

    expect(isUtf8(bytes)).toBe(true);
    expect((await read(reader, bytes)).invoices).toMatchObject([{ sellerName: '木' }]);
  });

  test('bytes whose meaning is not clear are refused by line, not replaced', async () => {
    const mixed = Buffer.concat([Buffer.from('\n\n<Invoice>ñé'), Buffer.from('ñ</Invoice>', 'latin1')]);

    await expectRefused(mixed, 'malformed', /Line 3 .* UTF-8/);
    await expectRefused(Buffer.from(tag('Invoice', '\x81'), 'latin1'), 'malformed', /Line 1 .* UTF-8/);
    await expectRefused(Buffer.from(tag('Invoice', '\ud800'), 'utf16le'), 'malformed', /UTF-16LE/);
    await expectRefused(Buffer.from(declaration('x-odd\0') + ubl(), 'latin1'), 'unsupported', /"x-odd "/);
  });
});

describe('spellings of the same XML', () => {
  test.each([
    ['<![CDATA[A & <B>]]> <![CDATA[C]]>', 'A & <B> C'],
    ['<!--a-->A<!--b--> <!--c-->B<?note ?>C', 'A BC'],
    ['&#77;u&#xF1;oz &amp; &#x1F600;', 'Muñoz & 😀'],
    ['\n  A  B\r\nC\t', 'A  B\nC'],
  ])('the value %j', (written, sellerName) => expectRead(ubl({ sellerName: written }), sellerName));

  test('any prefix, even one that is undeclared or bound to no valid URI', async () => {
    const prefixed = ubl().replace(/<(\/?)(?=\w)/g, '<$1añ.1:');

    await expectRead(prefixed.replace('xmlns=', 'xmlns:añ.1='));
    await expectRead(prefixed.replace('xmlns="', 'xmlns:añ.1=" '));
    await expectRead(prefixed);
  });

  test('instructions and comments among the elements', () =>
    expectRead(ubl().replaceAll('<ID>', '<?page break?><!-- <ID>decoy</ID> --><ID>')));

  test('a document type, whose quotes and comments may hold anything', () =>
    expectRead(`<!DOCTYPE Invoice SYSTEM "a>b" [<!-- ]> ' --><!ENTITY unused "]><Order>"><?pi ]>?>]>${ubl()}`));

  test('a prolog of any length', async () => {
    const lengths = [...Array.from({ length: 40 }, (_, index) => 480 + index), 5000, 300_000];

    for (const length of lengths) await expectRead(`<!--${'x'.repeat(length)}--><!DOCTYPE Invoice>${ubl()}`);
    await expectRead('\n'.repeat(300_000) + ubl());
  });

  test('an embedded file of more than 10 MB', () => expectRead(ubl({ extra: tag('File', 'QUJD'.repeat(2_600_000)) })));

  test('any text comes back as it was written', async () => {
    const names = fc.string({ unit: 'grapheme', minLength: 1 }).map((name) => `[${name}]`);
    const escape = (name: string): string => name.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

    await fc.assert(
      fc.asyncProperty(names, (name) => expectRead(ubl({ sellerName: escape(name) }), name)),
      SEEDED,
    );
  });
});

describe('damaged and hostile XML', () => {
  test('no truncation gives half an invoice', async () => {
    const xml = Buffer.from(declaration('UTF-8') + verifactu());
    const codes = new Set<string | undefined>();

    for (let end = 1; end < xml.length; end += 1) codes.add((await read(reader, xml.subarray(0, end))).reason?.code);

    expect([...codes]).toEqual(['malformed']);
  });

  test('the message counts lines from the start of the file', async () => {
    await expectRefused('\n\n<Invoice>\n<ID>1</Id></Invoice>', 'malformed', /at line 4: .*ID line 4 and Id/);
  });

  test.each(['A & B', '&#0;', '\0', '&#xD800;', '<a b="1" b="2"/>'])('%j is malformed', (sellerName) =>
    expectRefused(ubl({ sellerName }), 'malformed', /line \d+/),
  );

  test('a second root is malformed', () => expectRefused(ubl() + ubl(), 'malformed', /Extra content/));

  test('no entity is resolved: not a plain one, a file or a bomb', async () => {
    const bomb = Array.from({ length: 12 }, (_, level) => `<!ENTITY e${level} "${`&e${level + 1};`.repeat(10)}">`);

    for (const entities of ['<!ENTITY e0 "Acme">', `<!ENTITY e0 SYSTEM "${import.meta.url}">`, bomb.join('')]) {
      const xml = `<!DOCTYPE Invoice [${entities}]>${ubl({ sellerName: '&e0;' })}`;

      await expectRefused(xml, 'malformed', /Entities are never resolved/);
    }
  });

  test('depth is bounded, in a huge document too', async () => {
    const nested = (depth: number): string => '<a>'.repeat(depth) + '</a>'.repeat(depth);
    const tooDeep = nested(DOCUMENT_LIMITS.xmlDepth + 1);

    await expectRead(ubl({ extra: nested(DOCUMENT_LIMITS.xmlDepth - 1) }));
    await expectRefused(ubl({ extra: tooDeep }), 'too_large', /256 deep/);
    await expectRefused(ubl({ extra: tooDeep + ' '.repeat(10_000_000) }), 'too_large', /256 deep/);
  });

  test('invoices, values, tags and size are bounded', async () => {
    const batch = (count: number): string => facturae(Array(count).fill('OO'));

    expect((await read(reader, batch(1000))).invoices).toHaveLength(1000);
    await expectRefused(batch(1001), 'too_large', /1000 invoices/);
    await expectRefused(ubl({ sellerName: 'x'.repeat(513) }), 'too_large', /seller's name .* 512/);
    await expectRefused(ubl({ extra: '<a/>'.repeat(1_000_000) }), 'too_large', /tags/);
    await expectRefused(ubl().padEnd(DOCUMENT_LIMITS.textBytes + 1), 'too_large', /32 MiB/);
  });

  test('changed bytes give invoices or a reason, in strings that Postgres can store', async () => {
    const samples = fc.constantFrom(ubl(), cii(), facturae(), verifactu());
    const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });

    const check = ({ invoices, reason }: Reading): void => {
      expect(reason === null).toBe(invoices.length > 0);
      expect(reason?.code).not.toBe('reader_failed');
      expect(JSON.stringify([invoices, reason])).not.toMatch(/\\u0000|\\ud[89a-f]/);
    };

    await fc.assert(
      fc.asyncProperty(samples, fc.constantFrom('utf-8', 'utf-16le'), changes, async (xml, encoding, edits) => {
        const bytes = iconv.encode(xml, encoding);
        for (const [place, byte] of edits) bytes[place % bytes.length] = byte;

        check(await read(reader, bytes));
      }),
      SEEDED,
    );
  });
});

test.each([
  `${declaration('UTF-8')}<Order>${ubl()}</Order>`,
  '<!-- <Invoice> --><InvoiceList/>',
  '<!DOCTYPE html><html></html>',
  ' {"xml":"<Invoice>"}',
  'MADRID, 15 de marzo',
  '\0'.repeat(100),
])('sniffing passes over other content (%#)', (content) => {
  expect(mayBeInvoice(Buffer.from(content))).toBe(false);
});
