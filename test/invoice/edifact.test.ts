import fc from 'fast-check';
import iconv from 'iconv-lite';
import { afterAll, expect, test } from 'vitest';
import { DOCUMENT_LIMITS } from '../../src/invoice/limits.js';
import { InvoiceReader } from '../../src/invoice/reader.js';
import { mayBeInvoice } from '../../src/invoice/sniff.js';
import { read } from './samples.js';
import { edit, request, SALES, SELLER } from './whole-samples.js';

const reader = new InvoiceReader();
afterAll(() => reader.close());

const SALE = edit(SALES.edifact, [/UNO\+.*\n/, '']);
const MESSAGE = SALE.slice(SALE.indexOf('UNH'), SALE.indexOf('UNZ'));
const ORDER = "UNH+9+ORDERS:D:96A:UN'BGM+220+P-7'UNT+3+9'";
const numbersIn = async (text: string) => (await read(reader, text)).invoices.map(({ number }) => number);

test('any text comes back, whatever the separators and wherever the lines are wrapped', async () => {
  const separators = fc.shuffledSubarray([...":+?'|^~!#"], { minLength: 4, maxLength: 4 });
  const names = fc.string({ unit: fc.constantFrom(...":+?'|^~!#*ñŁ😀 a") }).map((name) => `[${name}]`);

  await fc.assert(
    fc.asyncProperty(separators, names, fc.integer({ min: 20, max: 90 }), async (marks, name, width) => {
      const [component, element, release, terminator] = marks;
      const released = [...name].map((character) => (marks.includes(character) ? release + character : character));
      const segments = SALE.slice(SALE.indexOf('UNB'))
        .replace(/[:+'\n]/g, (mark) => ({ ':': component, '+': element, "'": terminator })[mark] ?? '')
        .replace(SELLER, () => released.join(''));

      const bytes = Buffer.from(`UNA${component}${element}.${release} ${terminator}${segments}`).toString('latin1');
      const wrapped = Buffer.from(bytes.replace(new RegExp(`.{${width}}`, 'gs'), '$&\r\n'), 'latin1');

      expect((await read(reader, wrapped)).invoices).toMatchObject([{ sellerName: name, gross: '121.00' }]);
    }),
    { seed: 7, numRuns: 300 },
  );
});

test.each([
  ['no UNA', SALE.slice(10)],
  ['a UNA without its space', edit(SALE, ["? '", "?'"])],
  ['no envelope', MESSAGE],
  ['no last terminator', SALE.trimEnd().slice(0, -1)],
  ['an end-of-file mark', `${SALE}\x1a`],
  ['indented segments', edit(SALE, ['\n', '\n\t'])],
  ['line ends as terminators', edit(SALE, ["'\n", '\n'])],
  ['orders before it', edit(SALE, ['UNH+1', `${ORDER.repeat(200)}UNH+1`])],
])('an invoice with %s', async (_, text) => expect(await numbersIn(text)).toEqual(['F-114']));

test('every message of every interchange is an invoice', async () => {
  const second = edit(SALE, ['UNZ', `${edit(MESSAGE, ['F-114', 'F-116'])}UNZ`], ['F-114', 'F-115'], ['+', '|']);

  expect(await numbersIn(SALE + second)).toEqual(['F-114', 'F-115', 'F-116']);
});

test('the character set is the one that UNB names', async () => {
  const bytes = iconv.encode(edit(SALE, ['UNOC', 'UNOD'], [SELLER, 'Łódź']), 'iso-8859-2');

  expect((await read(reader, bytes)).invoices).toMatchObject([{ sellerName: 'Łódź' }]);
});

test('an object may hold any bytes', async () => {
  const object = Buffer.from("\r\n\0\xff'UNZ+?", 'latin1');
  const [start, end] = SALE.split(/(?=UNZ)/).map((part) => Buffer.from(part));
  const bytes = Buffer.concat([start!, Buffer.from("UNO+P1+1:a+13+10'"), object, Buffer.from("UNP+10+P1'"), end!]);

  expect((await reader.readAttachment(request(bytes), 0, 0)).attachment?.bytes).toEqual(object);
});

test('no truncation gives an invoice', async () => {
  const codes = new Set();

  for (let end = SALE.indexOf('UNB') + 3; end < SALE.indexOf('UNZ') + 3; end += 1) {
    codes.add((await read(reader, SALE.slice(0, end))).reason?.code);
  }

  expect([...codes]).toEqual(['malformed']);
});

test.each([
  ['malformed', /Segment 42 .* no UNT/, edit(SALE, [/UNT.*/, ''])],
  ['malformed', /Segment 3 .* "factura/, edit(SALE, ['BGM', 'factura'])],
  ['malformed', /object of 99 bytes/, edit(SALE, ['UNZ', "UNO+P1+1:a+13+99'xUNP+1+P1'UNZ"])],
  ['not_an_invoice', /no INVOIC/, ORDER],
  ['too_large', /Segment 6 .* bytes/, edit(SALE, ['Gracias', 'x'.repeat(DOCUMENT_LIMITS.edifactSegmentBytes)])],
  ['too_large', /500000 segments/, `UNH+1'${"FTX'".repeat(DOCUMENT_LIMITS.edifactSegments)}`],
  ['too_large', /1000 invoices/, "UNH+1+INVOIC'BGM+380+1'UNT'".repeat(1001)],
])('%s: %s', async (code, cause, text) => {
  expect((await read(reader, text)).reason).toEqual({ code, message: expect.stringMatching(cause) });
});

test.each(['UNA FACTURA, UNB', 'UNHAPPY+1', 'UNA', 'Una:+.? '])('sniffing passes over %j', (text) => {
  expect(mayBeInvoice(Buffer.from(text))).toBe(false);
});
