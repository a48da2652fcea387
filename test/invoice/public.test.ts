import { existsSync, readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import type { Invoice } from '../../src/invoice/invoice.js';
import { SNIFFED_BYTES } from '../../src/invoice/limits.js';
import { InvoiceReader } from '../../src/invoice/reader.js';
import { mayBeInvoice } from '../../src/invoice/sniff.js';
import { carry, pair, sharedGateway } from '../support/fixtures.js';
import { requires } from '../support/requires.js';
import { read } from './samples.js';
import { readWhole } from './whole-samples.js';

const reader = new InvoiceReader();
afterAll(() => reader.close());

const SHARED = new URL('../../../shared/', import.meta.url);
const bytesOf = (path: string) => readFileSync(new URL(path, SHARED));
const entriesOf = <Entry>(path: string) => Object.entries<Entry>(JSON.parse(String(bytesOf(path))));

/** The expected amounts are to be compared as numbers. */
const NUMBERS = ['net', 'tax', 'withheld', 'gross', 'rate', 'base', 'amount', 'quantity'];
const withNumbers = (value: unknown) =>
  JSON.parse(JSON.stringify(value), (key, each) => (NUMBERS.includes(key) && each !== null ? Number(each) : each));

/** Its `CuotaTotal` is 41.4, and its rows add up to 31.4. */
const CONTRADICTORY = 'verifactu/aeat-alta-unsigned.xml';
const FORM = 'upload-filename.multipart';

if (requires('public invoices', existsSync(new URL('whole/', SHARED)), 'the samples are not beside the repository')) {
  test.each(entriesOf<{ invoices: Invoice[] }>('invoices/expected.json'))(
    'the summary of %s',
    async (file, expected) => {
      const bytes = bytesOf(`invoices/${file}`);
      const reading = await read(reader, bytes);
      const mismatches = file === CONTRADICTORY ? [{ figure: 'tax', stated: '41.4', computed: '31.4' }] : [];

      expect(mayBeInvoice(bytes.subarray(0, SNIFFED_BYTES))).toBe(true);
      expect(reading).toMatchObject({ invoices: expected.invoices, reason: null });
      expect(reading.facts).toMatchObject(expected.invoices.map(() => ({ mismatches, missing: [] })));
    },
  );

  test.each(entriesOf<{ signature: string }[]>('whole/expected.json'))('all of %s', async (file, invoices) => {
    for (const [index, expected] of invoices.entries()) {
      const whole = await readWhole(reader, bytesOf(`invoices/${file}`), index);
      const found = { ...whole, lineCount: whole.lines.length, firstLine: whole.lines[0] ?? null };

      expect(withNumbers(found)).toMatchObject(withNumbers(expected));
    }
  });

  const cases = entriesOf<{ invoices: Invoice[]; reason?: string }>('cases/expected.json');

  test.each(cases.filter(([file]) => file !== FORM))('the case %s', async (file, { invoices, reason }) => {
    const bytes = bytesOf(`cases/${file}`);
    const facts = invoices.map(() => ({ mismatches: [], missing: [], isSelfBilled: file === 'self-billing.xml' }));

    expect(mayBeInvoice(bytes.subarray(0, SNIFFED_BYTES))).toBe(true);
    expect(await read(reader, bytes)).toMatchObject({ invoices, facts, reason: reason ? { code: reason } : null });
  });

  const site = await sharedGateway();

  test(`the case ${FORM}`, async () => {
    const { invoices, filename, postWithContentType } = JSON.parse(String(bytesOf('cases/expected.json')))[FORM];
    const { sender, receiver } = await pair(site, site);
    const headers = { 'content-type': postWithContentType };

    const { received } = await carry(sender, receiver, bytesOf(`cases/${FORM}`), { headers });

    expect(received).toMatchObject({ filename, invoices });
  });
}
