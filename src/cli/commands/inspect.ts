import { readFile, stat, writeFile } from 'node:fs/promises';
import { isInvalidTaxId } from '../../base/tax-id-check.js';
import type { WholeInvoice } from '../../invoice/invoice.js';
import { DEFAULT_LOCALE, isLocale, LOCALE_RULE } from '../../invoice/paper/locale.js';
import { sheetOf } from '../../invoice/paper/sheet.js';
import type { ReadRequest } from '../../invoice/read-request.js';
import { InvoiceReader } from '../../invoice/reader.js';
import type { Reason } from '../../invoice/unreadable.js';
import { CommandError, EXIT } from '../exit-codes.js';
import type { Invocation } from '../invocation.js';
import { sheetLines } from '../sheet-lines.js';

export async function inspect(invocation: Invocation): Promise<number> {
  const locale = invocation.text('locale') ?? DEFAULT_LOCALE;
  if (!isLocale(locale)) throw invocation.mistake(`--locale takes ${LOCALE_RULE}.`);

  const reader = new InvoiceReader();

  try {
    await inspectWith(reader, invocation, locale);
  } finally {
    await reader.close();
  }

  return EXIT.ok;
}

async function inspectWith(reader: InvoiceReader, invocation: Invocation, locale: string): Promise<void> {
  const { operand: file } = invocation;
  const pdfFile = invocation.text('pdf');
  const request = await requestForFile(file);
  const { invoices: summaries, reason } = await reader.read(request);
  if (summaries.length === 0) throw unread(file, reason);

  const indexes = chosenIndexes(invocation, summaries.length);
  const invoices: WholeInvoice[] = [];

  for (const index of indexes) {
    const whole = await reader.readWhole(request, index);
    if (whole.invoice === null) throw unread(file, whole.reason);
    invoices.push(whole.invoice);
  }

  if (pdfFile === undefined) {
    const lines = invoices.flatMap((invoice) => [
      '',
      ...sheetLines(sheetOf(invoice, locale, invalidTaxIdsOf(invoice))),
    ]);

    invocation.answer({ invoices }, lines.slice(1));

    return;
  }

  const printed = await reader.print(request, indexes[0] ?? 0, locale);
  if (printed.pdf === null) throw unread(file, printed.reason);

  await writeNewFile(pdfFile, printed.pdf);
  invocation.answer({ invoices }, [`Wrote ${pdfFile}.`]);
}

function invalidTaxIdsOf({ seller, buyer }: WholeInvoice): string[] {
  return [seller, buyer].flatMap(({ taxId, address }) =>
    taxId !== null && isInvalidTaxId(taxId, address?.country ?? undefined) ? taxId : [],
  );
}

async function requestForFile(file: string): Promise<ReadRequest> {
  const stats = await stat(file);
  if (!stats.isFile()) throw new CommandError(`${file} is not a file.`, 'failed');

  return { owner: { tenantId: 'command line' }, size: stats.size, load: () => readFile(file) };
}

function chosenIndexes(invocation: Invocation, count: number): number[] {
  const index = invocation.number('index', 0, count - 1);
  if (index !== undefined) return [index];

  if (count > 1 && invocation.has('pdf'))
    throw invocation.mistake(`The file holds ${count} invoices. Choose one with --index, from 0 to ${count - 1}.`);

  return Array.from({ length: count }, (_, each) => each);
}

/** An existing file may be the original itself, which a copy for reading must never replace. */
async function writeNewFile(file: string, bytes: Buffer): Promise<void> {
  try {
    await writeFile(file, bytes, { flag: 'wx' });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;

    throw new CommandError(`${file} exists already. Give --pdf the name of a new file.`, 'failed');
  }
}

function unread(file: string, reason: Reason | null): CommandError {
  const cause = reason === null ? 'It changed while it was read.' : `${reason.message} (${reason.code})`;

  return new CommandError(`No invoice could be read from ${file}. ${cause}`, 'failed');
}
