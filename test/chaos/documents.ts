import { createHash } from 'node:crypto';
import { DEFAULT_READER_LIMITS } from '../../src/invoice/limits.js';
import { facturae } from '../support/invoices.js';
import { Random } from './random.js';

const MAX_LABEL_BYTES = 40;

/** XML of this size is read in a child process. */
const READER_PROCESS_BYTES = DEFAULT_READER_LIMITS.smallBytes;

export const LARGE_BYTES = [6_000_000, 8_000_000] as const;

export interface Document {
  label: string;
  bytes: Buffer;
  contentType: string;
  filename: string;
}

/**
 * Half are text, which is compressed in the store and on the wire, and half are noise, which cannot be. Half of the
 * texts are invoices, whose events wait until they have been read. A tenth of those go to a reading process.
 */
export function documentOf(seed: number, number: number): Document {
  const random = new Random(`${seed} document ${number}`);
  const label = `document ${number}`;
  const size = sizeOf(random);

  const isText = random.fraction() < 0.5;
  const filling = isText ? Buffer.alloc(size, `${random.bytes(61).toString('hex')}\n`) : random.bytes(size);

  if (isText && random.fraction() < 0.5) {
    const padding = ' '.repeat(random.fraction() < 0.1 ? READER_PROCESS_BYTES : 0);

    return invoiceOf(number, `<!--${filling}-->${padding}`);
  }

  return {
    label,
    bytes: Buffer.concat([Buffer.from(`${label}\n`), filling]),
    contentType: isText ? 'text/plain' : 'application/octet-stream',
    filename: `${number}.${isText ? 'txt' : 'bin'}`,
  };
}

export function smallInvoiceOf(_seed: number, number: number): Document {
  return invoiceOf(number, '');
}

/** One that goes to a reading process. */
export function largeInvoiceOf(_seed: number, number: number): Document {
  return invoiceOf(number, ' '.repeat(READER_PROCESS_BYTES));
}

function invoiceOf(number: number, ending: string): Document {
  const label = `document ${number}`;
  const invoice = facturae({ number: String(number) }).replace(/^<\?xml.*/, `<!--${label}-->`);

  return { label, bytes: Buffer.from(invoice + ending), contentType: 'application/xml', filename: `${number}.xml` };
}

/** Noise, so that it is as large on the wire. */
export function largeDocumentOf(seed: number, number: number): Document {
  const random = new Random(`${seed} large document ${number}`);
  const label = `document ${number}`;
  const bytes = Buffer.concat([Buffer.from(`${label}\n`), random.bytes(random.integer(...LARGE_BYTES))]);

  return { label, bytes, contentType: 'application/octet-stream', filename: `${number}.bin` };
}

export function labelOf(bytes: Buffer): string {
  return bytes
    .toString('latin1', 0, MAX_LABEL_BYTES)
    .split('\n')[0]!
    .replace(/^<!--|-->$/g, '');
}

/** Whether a gateway's `invoices` are what the document with this name holds. */
export function isReadRightly(filename: string | null, invoices: { number: string }[] | null): boolean {
  return invoices?.map(({ number }) => `${number}.xml`).join() === (filename?.endsWith('.xml') ? filename : '');
}

export function sha256Of(bytes: Buffer): string {
  return createHash('sha256').update(bytes).digest('hex');
}

/** Large documents take another path: they are stored in chunks and sent in parts. */
function sizeOf(random: Random): number {
  const draw = random.fraction();

  if (draw < 0.003) return random.integer(1_000_000, 3_000_000);
  if (draw < 0.015) return random.integer(200_000, 700_000);

  return random.integer(100, 8000);
}
