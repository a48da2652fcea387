import { PDF } from '@libpdf/core';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { wordingOf } from '../../src/invoice/paper/locale.js';
import { sheetOf } from '../../src/invoice/paper/sheet.js';
import { wrap } from '../../src/invoice/paper/wrap.js';
import { InvoiceReader } from '../../src/invoice/reader.js';
import { numbered, withLines } from './long-invoice.js';
import { newReader, PATIENT } from './readers.js';
import { edit, readWhole, request, SALES, SELLER } from './whole-samples.js';

const reader = new InvoiceReader(PATIENT);
afterAll(() => reader.close());

async function printed(content: string, locale = 'en') {
  const { pdf, reason } = await reader.print(request(content), 0, locale);
  expect(reason).toBeNull();

  const pages = (await PDF.load(new Uint8Array(pdf))).extractText().map(({ text }) => text);

  return { pdf, pages, text: pages.join('\n') };
}

async function totalsOf(content: string, changes = {}) {
  const { blocks } = sheetOf({ ...(await readWhole(reader, content)), ...changes }, 'en');

  return blocks.flatMap((block) => (block.type === 'totals' ? block.facts.map(Object.values) : []));
}

test.each(Object.entries(SALES))('%s is printed with its seller, number and total', async (_, content) => {
  const { text } = await printed(content, 'es');

  for (const part of [SELLER, '114', '121,00', 'Copia para lectura']) expect(text).toContain(part);
});

test('every line is printed once and in order, and every page has the mark, its number and the headings', async () => {
  const lines = numbered(300);
  const { pages, text } = await printed(withLines(lines));

  expect(text.match(/Pieza \d+\./g)).toEqual(lines);
  expect(pages.length).toBeGreaterThan(5);

  for (const [index, page] of pages.entries()) {
    expect(page).toContain('Copy for reading');
    expect(page).toContain(`Page ${index + 1} of ${pages.length}`);
    if (page.includes('Pieza')) expect(page).toContain('Quantity');
  }
});

test('an invoice gives the same bytes whenever it is printed, so that a mail which is sent again is recognised', async () => {
  const [first, again, other] = [await printed(SALES.ubl), await printed(SALES.ubl), await printed(SALES.ubl, 'es')];
  const idOf = ({ pdf }) => /\/ID ?\[<(\w{32})>/.exec(Buffer.from(pdf).toString('latin1'))[1];

  expect(again.pdf).toEqual(first.pdf);
  expect(Buffer.from(first.pdf).toString('latin1')).not.toContain('Date');
  expect(idOf(other)).not.toBe(idOf(first));
  expect((await PDF.load(new Uint8Array(first.pdf))).warnings).toEqual([]);
});

test('a description that is longer than a page loses no word', async () => {
  const words = Array.from({ length: 1500 }, (_, index) => `w${index}`);

  expect((await printed(withLines([words.join(' ')]))).text.match(/\bw\d+/g)).toEqual(words);
});

test('European letters are kept, in a font of which only they are embedded', async () => {
  const names = [
    'Łódź Știință Iğdır Ħamrun Győr Þórð Ŋŧ ẞ €',
    'Ελληνικά ΐ ᾅ',
    'България Україна ґї Ђђ Ѓѕ',
    ') Tj ET \\',
  ];
  const { text, pdf } = await printed(withLines([...names, 'Jose\u0301']));

  for (const name of [...names, 'José']) expect(text).toContain(name);
  expect(text).not.toContain('□');
  expect(pdf.length).toBeLessThan(60_000);
});

test('a letter that the font lacks is shown as missing, and the copy says so', async () => {
  const { text } = await printed(withLines(['Té 日本']));

  expect(text).toContain('Té □□');
  expect(text).toContain('cannot print');
});

test('printing is bound by the limits of the reading processes', async () => {
  const hurried = newReader({ quickCpuMs: 20, slowCpuMs: 20 });

  expect(await hurried.print(request(withLines(numbered(5000))), 0, 'en')).toMatchObject({
    pdf: null,
    reason: { code: 'too_slow' },
  });
  expect(await reader.print(request(SALES.ubl), 1, 'en')).toEqual({ pdf: null, reason: null });
});

test('amounts are written in the locale, and never rounded', () => {
  const amount = '-123456789012345678.000000000000000000000000000001';

  expect(wordingOf('es').amount(amount)).toBe('-123.456.789.012.345.678,000000000000000000000000000001');
  expect(['en', 'es', 'es-MX'].map((locale) => wordingOf(locale).amount('1234.5000'))).toEqual([
    '1,234.50',
    '1.234,50',
    '1,234.50',
  ]);
});

test('the totals subtract what is taken off, and show a stated total that is none of them', async () => {
  expect(await totalsOf(SALES.ubl, { withheld: '15.00', total: '500' })).toEqual([
    ['Sum of the lines', '110.00 EUR'],
    ['Discounts', '-10.00 EUR'],
    ['Total before tax', '100.00 EUR'],
    ['Tax', '21.00 EUR'],
    ['Total with tax', '121.00 EUR'],
    ['Withheld', '-15.00 EUR'],
    ['Total as the invoice states it', '500.00 EUR'],
    ['Amount payable', '121.00 EUR'],
  ]);

  expect((await totalsOf(edit(SALES.ubl, ['>380<', '>381<']))).slice(-2)).toEqual([
    ['Total with tax', '-121.00 EUR'],
    ['Amount payable', '-121.00 EUR'],
  ]);
});

test('an intact signature names its signer and says that trust is not checked, and a broken one comes first', async () => {
  const invoice = await readWhole(reader, SALES.ubl);
  const signer = { name: 'Ana Ruiz', organisation: 'Ana SL', identifier: null, issuer: 'FNMT' };

  expect(sheetOf({ ...invoice, signature: 'intact', signer }, 'en').blocks.at(-1)).toMatchObject({
    facts: [{ value: expect.stringContaining('is not checked') }, { value: 'Ana Ruiz, Ana SL' }, { value: 'FNMT' }],
  });
  expect(sheetOf({ ...invoice, signature: 'broken' }, 'en').blocks[0]).toMatchObject({
    texts: [expect.stringContaining('does not match')],
  });
});

test('wrapping keeps every character but blanks, and no line is too wide', () => {
  const texts = fc.string({ unit: fc.constantFrom('a', 'ñ', '😀', ' ', '\n'), size: 'medium' });

  fc.assert(
    fc.property(texts, fc.integer({ min: 1, max: 12 }), (text, width) => {
      const lines = wrap(text, width, () => 1);

      expect(lines.join('').replaceAll(' ', '')).toBe(text.replace(/\s/g, ''));
      expect(lines.filter((line) => Array.from(line).length > width || !line.isWellFormed())).toEqual([]);
    }),
    { seed: 1 },
  );
});
