// Real invoice files as a load. One file sent many times to one company would be flagged as a duplicate, which is not the
// usual case. So each copy gets a number of its own, or, where that cannot be done, goes to another company.
import { hash } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import path from 'node:path';
import { LIMITS } from '../../src/base/limits.js';
import { requestFor } from '../../src/invoice/read-request.js';
import { InvoiceReader } from '../../src/invoice/reader.js';
import type { Cargo } from './cargo.js';

const CONTENT_TYPES: Record<string, string> = {
  '.xml': 'application/xml',
  '.xsig': 'application/xml',
  '.pdf': 'application/pdf',
};

/** The elements that hold an invoice's number in UBL and CII, in Facturae, and in Verifactu. */
const NUMBER_ELEMENT = /<(?:[\w.-]+:)?(?:ID|InvoiceNumber|NumSerieFactura\w*)>([^<]+)/g;
const SERIAL_DIGITS = 8;

export interface Sample {
  name: string;
  contentType: string;
  bytes: Buffer;
  /** Its first invoice's. */
  number: string | null;
  sellerTaxId: string | null;
  /** Where a suffix can be put after its numbers. Empty for a PDF or a signed file, which must stay as it is. */
  numberEnds: number[];
}

/** The invoices among the directory's files, in an order that is always the same and mixes the formats. */
export async function readSamples(directory: string): Promise<{ samples: Sample[]; leftOut: string[] }> {
  const names = (await readdir(directory, { recursive: true })).filter((name) => contentTypeOf(name) !== undefined);
  const reader = new InvoiceReader();
  const samples = [];
  const leftOut = [];

  names.sort((first, second) => hash('sha256', first).localeCompare(hash('sha256', second)));

  try {
    for (const name of names) {
      const sample = await readSample(reader, name, await readFile(path.join(directory, name)));

      if (sample) samples.push(sample);
      else leftOut.push(name);
    }
  } finally {
    await reader.close();
  }

  return { samples, leftOut };
}

/** The seller's tax id of each lane that so many copies of every sample need. */
export function sellersOf(samples: Sample[], copies: number): (string | null)[] {
  const renumbered = samples.filter(isRenumbered);
  const shared = Array.from({ length: renumbered.length < samples.length ? copies : 0 }, () => null);

  return [...renumbered.map(({ sellerTaxId }) => sellerTaxId), ...shared];
}

/**
 * For one pair of gateways, with the lanes of `sellersOf`. A renumbered sample has a lane of its own. The others share
 * the rest, and each of those lanes gets one copy of each.
 */
export function mixedCargo(samples: Sample[]): Cargo {
  const renumbered = samples.filter(isRenumbered);
  const copiesSent = new Map<Sample, number>();

  const sampleOf = (serial: number): Sample => {
    const sample = samples[serial % samples.length];
    if (!sample) throw new Error('A document arrived without its serial number.');

    return sample;
  };

  return {
    pack(serial) {
      const sample = sampleOf(serial);
      const copy = copiesSent.get(sample) ?? 0;
      copiesSent.set(sample, copy + 1);

      return {
        lane: isRenumbered(sample) ? renumbered.indexOf(sample) : renumbered.length + copy,
        filename: `${serial}-${path.basename(sample.name)}`,
        contentType: sample.contentType,
        body: copyOf(sample, serial),
      };
    },

    check({ content, filename, invoiceNumber }) {
      const serial = Number.parseInt(String(filename), 10);
      const sample = sampleOf(serial);
      const number = isRenumbered(sample) ? `${sample.number}${suffixOf(serial)}` : sample.number;

      if (!content.equals(copyOf(sample, serial))) throw new Error(`${sample.name} arrived changed.`);
      if (invoiceNumber !== number)
        throw new Error(`${sample.name} was read as ${String(invoiceNumber)}, not ${number}.`);

      return serial;
    },
  };
}

export function isRenumbered({ numberEnds }: Sample): boolean {
  return numberEnds.length > 0;
}

function contentTypeOf(name: string): string | undefined {
  return CONTENT_TYPES[path.extname(name).toLowerCase()];
}

/** Nothing for a file that is no invoice, or too large for a webhook to carry, so that its arrival cannot be checked. */
async function readSample(reader: InvoiceReader, name: string, bytes: Buffer): Promise<Sample | undefined> {
  const read = (content: Buffer): ReturnType<InvoiceReader['read']> =>
    reader.read(requestFor(content, { tenantId: 'bench' }));

  const { invoices, facts } = await read(bytes);
  const [first] = invoices;
  if (!first) return undefined;

  const { number, sellerTaxId } = first;
  const unchanged = { name, contentType: contentTypeOf(name) ?? '', bytes, number, sellerTaxId, numberEnds: [] };
  const numberEnds = [...bytes.toString('latin1').matchAll(NUMBER_ELEMENT)]
    .filter(([, text]) => invoices.some((invoice) => invoice.number === text))
    .map((match) => match.index + match[0].length);

  const renumbered = { ...unchanged, numberEnds };
  const trial = copyOf(renumbered, 0);
  if (trial.length > LIMITS.inlineContentBytes) return undefined;

  const isPlainXml =
    unchanged.contentType !== 'application/pdf' && facts.every(({ signature }) => signature === 'none');
  const { invoices: reread } = await read(trial);
  const hasNewNumbers = invoices.every((invoice, index) => reread[index]?.number === `${invoice.number}${suffixOf(0)}`);

  return isPlainXml && hasNewNumbers ? renumbered : unchanged;
}

function copyOf({ bytes, numberEnds }: Sample, serial: number): Buffer {
  if (numberEnds.length === 0) return bytes;

  const suffix = Buffer.from(suffixOf(serial));
  const parts = numberEnds.flatMap((end, index) => [bytes.subarray(numberEnds[index - 1] ?? 0, end), suffix]);

  return Buffer.concat([...parts, bytes.subarray(numberEnds.at(-1))]);
}

function suffixOf(serial: number): string {
  return `-${String(serial).padStart(SERIAL_DIGITS, '0')}`;
}
