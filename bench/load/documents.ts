import { createHash } from 'node:crypto';
import { INVOICE_HEAD, invoiceLine, invoiceOpening, lineCents } from './invoice.js';

export const DOCUMENT_BYTES = 8192;

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
const SERIAL_DIGITS = 10;
const POOL_ENTRIES = 20_000;

/** A prime, so that neighbouring documents start far apart and every entry gets its turn. */
const STRIDE = 7919;

const GOODS = ['olive oil', 'floor tiles', 'copper wire', 'almonds', 'cork sheets', 'ball bearings', 'rice', 'paint'];
const GRADES = ['first grade', 'bulk', 'returned', 'on pallets', 'for export', 'quarantined', 'repacked'];
const TOWNS = ['Valencia', 'Bilbao', 'Zaragoza', 'Sevilla', 'Vigo', 'Murcia', 'Girona', 'Burgos', 'Toledo'];

interface Form {
  /** What stands before the serial number, and after it. */
  head: string;
  /** Its length does not depend on `cents`, the sum of the entries' amounts. */
  opening(serial: number, cents: number): (string | Buffer)[];
  entries: Buffer[];
  amounts?: number[];
  tail: string;
}

const pool = (entryAt: (index: number) => string): Buffer[] =>
  Array.from({ length: POOL_ENTRIES }, (_, index) => Buffer.from(entryAt(index)));

const FORMS = {
  report: {
    head: `${DECLARATION}<stockReport serial="`,
    opening: () => ['">\n'],
    entries: pool(entry),
    tail: '</stockReport>\n',
  },
  invoice: {
    head: DECLARATION + INVOICE_HEAD,
    opening: invoiceOpening,
    entries: pool(invoiceLine),
    amounts: Array.from({ length: POOL_ENTRIES }, (_, index) => lineCents(index)),
    tail: '</Invoice>\n',
  },
} satisfies Record<string, Form>;

export type DocumentKind = keyof typeof FORMS;

/**
 * The document with this serial number: a run of entries from a pool. It is cheap enough to make once for the POST and
 * again for the check, so a run of any length holds no bodies in memory.
 */
export function makeDocument(serial: number, kind: DocumentKind = 'report'): Buffer {
  const form: Form = FORMS[kind];
  const document = Buffer.allocUnsafe(DOCUMENT_BYTES);
  const end = DOCUMENT_BYTES - form.tail.length;
  const start = document.write(form.head + String(serial).padStart(SERIAL_DIGITS, '0'));

  const writeOpening = (cents: number): number =>
    form
      .opening(serial, cents)
      .reduce<number>(
        (at, part) => at + (typeof part === 'string' ? document.write(part, at) : part.copy(document, at)),
        start,
      );

  let offset = writeOpening(0);
  let cents = 0;

  for (let index = serial * STRIDE; ; index++) {
    const next = form.entries[index % POOL_ENTRIES];
    if (!next || offset + next.length > end) break;

    document.set(next, offset);
    offset += next.length;
    cents += form.amounts?.[index % POOL_ENTRIES] ?? 0;
  }

  if (form.amounts) writeOpening(cents);
  document.fill(' ', offset, end).write(form.tail, end, 'latin1');

  return document;
}

/** Returns a document's serial number. Throws if its bytes have changed, or if it is an invoice that was not read. */
export function checkDocument(document: Buffer, invoiceNumber: unknown): number {
  const kind = document.toString('latin1', DECLARATION.length, DECLARATION.length + 2) === '<I' ? 'invoice' : 'report';
  const start = FORMS[kind].head.length;
  const digits = document.toString('latin1', start, start + SERIAL_DIGITS);
  if (!/^\d+$/.test(digits)) throw new Error('A document arrived without its serial number.');

  const serial = Number(digits);
  if (!document.equals(makeDocument(serial, kind))) throw new Error(`Document ${serial} arrived changed.`);
  if (kind === 'invoice' && invoiceNumber !== digits) throw new Error(`Invoice ${serial} arrived unread.`);

  return serial;
}

function entry(index: number): string {
  const noise = createHash('sha256').update(String(index)).digest();
  const pick = (words: string[], byte: number): string => words[noise.readUInt8(byte) % words.length] ?? '';
  const countedAt = new Date(Date.UTC(2026, 0) + (noise.readUInt32BE(0) % 31_536_000) * 1000);

  return `  <item code="${noise.toString('hex', 4, 10).toUpperCase()}">
    <description>${pick(GOODS, 10)}, ${pick(GRADES, 11)}</description>
    <warehouse aisle="${noise.readUInt8(12) % 40}" shelf="${noise.readUInt8(13)}">${pick(TOWNS, 14)}</warehouse>
    <units>${noise.readUInt16BE(15)}</units>
    <kilograms>${(noise.readUIntBE(17, 3) / 1000).toFixed(3)}</kilograms>
    <countedAt>${countedAt.toISOString()}</countedAt>
  </item>
`;
}
