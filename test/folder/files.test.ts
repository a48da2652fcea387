import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { signOfBeingCutShort } from '../../src/folder/completeness.js';
import { openLayout } from '../../src/folder/layout.js';
import { inboundName, isIgnored, REASON_SUFFIX } from '../../src/folder/names.js';
import { OutboxScan } from '../../src/folder/outbox-scan.js';

const scratch = mkdtempSync(join(tmpdir(), 'valija-files-'));
afterAll(() => rmSync(scratch, { recursive: true }));

const id = 'doc_019a0000000011112222abcdef012345';
const nameOf = (filename: string | null) => inboundName({ id, filename, contentType: 'text/xml; charset=utf-8' });

function signOf(content: string | Buffer, name = 'a.xml') {
  writeFileSync(join(scratch, name), content);

  return signOfBeingCutShort(join(scratch, name), name);
}

test.each([
  ['Factura nº 1.xsig', 'Factura nº 1_abcdef012345.xsig'],
  [null, 'document_abcdef012345.xml'],
  ['..', 'document_abcdef012345.xml'],
  ['C:\\Windows\\a.pdf. ', 'a_abcdef012345.pdf'],
  ['com1.tar.gz', 'com1_.tar_abcdef012345.gz'],
  ['-rf $(id)\x1B[2J\n.pdf:stream', 'rf _id_2J_.pdf_stream_abcdef012345.xml'],
  ['a\u202Efdp.exe', 'a_fdp.exe_abcdef012345.xml'],
  ['.a.tmp', 'a.tmp_abcdef012345.xml'],
])('a document named %j arrives as %j', (filename, expected) => {
  expect(nameOf(filename)).toBe(expected);
});

test('no name gives a hidden, long or unusual one', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary', maxLength: 255, size: 'max' }), fc.string(), (start, end) => {
      const name = nameOf(start + end);

      expect(name).toMatch(/^[\p{L}\p{N}][\p{L}\p{N} ._-]*\.\w+$/u);
      expect(isIgnored(name)).toBe(false);
      expect(Buffer.byteLength(name + REASON_SUFFIX)).toBeLessThan(150);
    }),
  );
});

test('an invoice is whole only with its end, in any encoding', async () => {
  const directory = new URL('../../examples/invoices/', import.meta.url);

  for (const name of readdirSync(directory)) {
    const text = readFileSync(new URL(name, directory), 'utf8').trimEnd();

    for (const bytes of [Buffer.from(text), Buffer.from(`\uFEFF${text}`, 'utf16le')]) {
      expect(await signOf(bytes)).toBeUndefined();

      for (const length of [0, 2, 20, 300, bytes.length >> 1, bytes.length - 2]) {
        expect(await signOf(bytes.subarray(0, length))).toBeDefined();
        expect(await signOf(Buffer.concat([bytes.subarray(0, length)], bytes.length))).toBeDefined();
      }
    }
  }
});

test.each([
  ['a.xml', '<!-- <b> --><!DOCTYPE a><a b=">"/>', true],
  ['a.xml', '<a></a\r\n><!-- signed -->\x1A', true],
  ['a.xml', '<a><ab></ab>', false],
  ['a.txt', '<a> is a tag', true],
  ['a.dat', '<?xml version="1.0"?><a>', false],
  ['a.pdf', '%PDF-1.7\n%%EOF\n', true],
  ['a.pdf', `%PDF-1.7\n%%EOF\n${'x'.repeat(2000)}`, false],
  ['a.zip', 'PK\x03\x04 PK\x05\x06', true],
  ['a.zip', 'PK\x03\x04', false],
])('the end of a format is recognised (%s, %#)', async (name, content, isWhole) => {
  expect((await signOf(content, name)) === undefined).toBe(isWhole);
});

test.each([20, 21, 22, 23])(
  'files that are seen together are ready together, with a wait of %i ms',
  async (settleMs) => {
    const layout = await openLayout(join(scratch, `together-${settleMs}`));
    const names = ['1.txt', '2.txt', '3.txt', '4.txt'];
    for (const name of names) writeFileSync(join(layout.outbox, name), name);

    // Time passes with every look at the clock.
    let nowMs = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => nowMs++);
    onTestFinished(() => clock.mockRestore());

    const scan = new OutboxScan({ layout }, settleMs);
    let ready = [];
    while (ready.length === 0) ready = await scan.ready();

    expect(ready.map(({ name }) => name)).toEqual(names);
  },
);
