import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PLAIN_PDF_LIMITS } from '../../src/invoice/limits.js';
import { openPdf } from '../../src/invoice/pdf/open-pdf.js';
import { plainAttachments } from '../../src/invoice/pdf/plain/open-plain.js';
import { classicPdf, compressedPdf, deflated, objectsWith, slowPdf, stream } from './pdf-builder.js';
import { soundPdfs } from './pdf-shapes.js';
import { newReader, watchChildren } from './readers.js';
import { cii, read } from './samples.js';

const INVOICE = deflated(cii());
const listed = (listing: string): Buffer => classicPdf([objectsWith(INVOICE, { listing: `/AF [3 0 R] ${listing}` })]);
const edited = (from: string, to: string): Buffer =>
  Buffer.from(listed('').toString('latin1').replace(from, to), 'latin1');

async function byLibrary(bytes: Buffer): Promise<unknown[]> {
  const contents: unknown[] = [];
  for await (const file of (await openPdf(bytes)).files) contents.push(file.unpack(Infinity)?.toString('latin1'));

  return contents;
}

const plainly = (bytes: Buffer) => plainAttachments(bytes)?.map((content) => content.toString('latin1'));

test('a plain PDF needs no process, whether it is small or large, and with or without an invoice', async () => {
  const children = watchChildren();
  const reader = newReader();
  const picture = { 9: stream('', Buffer.alloc(500_000)) };

  for (const pdf of [compressedPdf(objectsWith(INVOICE)), classicPdf([{ ...objectsWith(INVOICE), ...picture }])]) {
    expect(await read(reader, pdf)).toMatchObject({ invoices: [{ number: 'F-114' }], reason: null });
  }

  expect((await read(reader, classicPdf([objectsWith(INVOICE, { name: '(logo.png)' })]))).reason).toEqual({
    code: 'not_an_invoice',
    message: 'The PDF has no attachment that is an invoice.',
  });
  expect(children()).toHaveLength(0);
});

const NOT_PLAIN: Record<string, () => Buffer> = {
  'too many bytes': () => classicPdf([{ ...objectsWith(INVOICE), 9: ' '.repeat(PLAIN_PDF_LIMITS.bytes) }]),
  'too many tokens': () => listed(`/X [${'0 '.repeat(PLAIN_PDF_LIMITS.steps)}]`),
  'too deep a nest': () => listed(`/X ${'['.repeat(40)}${']'.repeat(40)}`),
  'a list that many nodes share': () => slowPdf(INVOICE, 1000),
  'a bomb': () => classicPdf([objectsWith(deflated(' '.repeat(1_000_000)))]),
  'a claim of a billion objects': () =>
    compressedPdf(objectsWith(INVOICE), { crossReference: '/Size 1000000000 /W [0 0 0]' }),
  'a stream that is its own length': () => classicPdf([objectsWith(INVOICE.replace(/Length \d+/, 'Length 4 0 R'))]),
  'an update that precedes itself': () => edited('/Size', `/Prev ${listed('').indexOf('xref')} /Size`),
  encryption: () => edited('/Size', '/Encrypt 9 0 R /Size'),
  'a key twice': () => listed('/AF []'),
  'a key in another spelling': () => listed('/#41F []'),
  "another object's number at an offset": () => edited('4 0 obj', '5 0 obj'),
  'another generation': () => edited('[3 0 R]', '[3 1 R]'),
};

test.each(Object.entries(NOT_PLAIN))('a PDF with %s is left to the library', (_, build) => {
  expect(plainAttachments(build())).toBeNull();
});

test('a sound PDF is plain, and the library finds the same attachments in it', async () => {
  let withAttachments = 0;

  await fc.assert(
    fc.asyncProperty(soundPdfs, async (pdf) => {
      const found = plainly(pdf);
      if (found?.length) withAttachments += 1;

      expect(found).toEqual(await byLibrary(pdf));
    }),
    { seed: 7, numRuns: 300 },
  );

  expect(withAttachments).toBeGreaterThan(100);
});

test('whatever is done to a PDF that stays plain, the library finds the same attachments in it', async () => {
  const marks = [...'0123459 \n\r\0\f%()<>[]/\\#+-.Rfn\x02\xff', '<<', '>>', '/F', '/AF', 'null', ' 0 R', '\\\n'];
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.constantFrom(...marks)), { minLength: 1, maxLength: 2 });
  const samples = fc.sample(soundPdfs, { seed: 7, numRuns: 100 });
  const counts = { plain: 0, other: 0 };

  await fc.assert(
    fc.asyncProperty(fc.noBias(fc.constantFrom(...samples)), edits, async (sample, changes) => {
      // Bytes are overwritten, so that the offsets still hold.
      const pdf = Buffer.from(sample);
      for (const [place, mark] of changes) pdf.write(mark, place % pdf.length, 'latin1');

      const found = plainly(pdf);
      counts[found === undefined ? 'other' : 'plain'] += 1;

      if (found !== undefined) expect(found).toEqual(await byLibrary(pdf));
    }),
    { seed: 7, numRuns: 3000 },
  );

  expect(Math.min(counts.plain, counts.other)).toBeGreaterThan(500);
});
