import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PDF } from '@libpdf/core';
import { afterAll, expect, test } from 'vitest';
import { edit, IBAN, SALES } from '../invoice/whole-samples.js';
import { facturae } from '../support/invoices.js';
import { MAIN } from '../support/valija-process.js';

const cwd = mkdtempSync(join(tmpdir(), 'valija-inspect-'));
afterAll(() => rmSync(cwd, { recursive: true }));

const FILES = {
  'sale.xml': SALES.ubl,
  'wrong.xml': edit(
    SALES.ubl,
    ['<ID>F-114</ID>', ''],
    ['>80.00<', '>90.00<'],
    ['B00000018', 'B00000019'],
    ['Gracias', 'a\u009b2J\u202eb'],
  ),
  'batch.xml': facturae({ number: '1' }, { number: '2' }),
  'letter.txt': 'Hola',
};

for (const [name, text] of Object.entries(FILES)) writeFileSync(join(cwd, name), text);

function inspect(line: string) {
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) =>
    execFile(process.execPath, [MAIN, 'inspect', ...line.split(' ')], { cwd, env: {} }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

test('it shows an invoice as text in a locale, or as JSON', async () => {
  const { code, stdout } = await inspect('sale.xml --locale es');

  expect(code).toBe(0);
  expect(stdout).toMatch(/^Factura F-114\n/);
  expect(stdout).toMatch(/Tablón +10 +8,00 +IVA 21\s% +80,00/);
  expect(stdout).not.toContain('Para revisar');
  expect(JSON.parse((await inspect('sale.xml --json')).stdout).invoices).toMatchObject([
    { accounts: [IBAN], lines: [{ net: '80.00' }, { net: '30.00' }] },
  ]);
});

test('it says what is wrong, and prints no control character of the invoice', async () => {
  const { stdout } = await inspect('wrong.xml');

  expect(stdout).toContain('Sum of the lines: the invoice states 110.00, but its parts give 120.00.');
  expect(stdout).toContain('Not a valid tax ID: ESB00000019.');
  expect(stdout).toContain('Missing: the number.');
  expect(stdout).toContain('a\uFFFD2J\uFFFDb');
});

test('it writes the PDF of one invoice of a batch, and never over a file', async () => {
  expect(await inspect('batch.xml --pdf a.pdf')).toMatchObject({ code: 2, stderr: expect.stringContaining('--index') });
  expect(await inspect('batch.xml --pdf a.pdf --index 1')).toMatchObject({ code: 0, stdout: 'Wrote a.pdf.\n' });

  const pdf = await PDF.load(new Uint8Array(readFileSync(join(cwd, 'a.pdf'))));
  expect(pdf.extractText()[0].text).toContain('Invoice F 2');

  expect(await inspect('sale.xml --pdf sale.xml')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('exists'),
  });
  expect(readFileSync(join(cwd, 'sale.xml'), 'utf8')).toBe(SALES.ubl);
});

test.each([
  ['letter.txt', 1, 'not_an_invoice'],
  ['absent.xml', 1, 'absent.xml'],
  ['sale.xml --locale fr', 2, 'en or es'],
])('%s fails with its cause', async (line, code, cause) => {
  expect(await inspect(line)).toMatchObject({ code, stderr: expect.stringContaining(cause) });
});
