import { createHash } from 'node:crypto';

export const DOCUMENT_BYTES = 8192;

const HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n<stockReport serial="';
const SERIAL_DIGITS = 10;
const TAIL = '</stockReport>\n';
const POOL_ENTRIES = 20_000;

/** A prime, so that neighbouring documents start far apart and every entry gets its turn. */
const STRIDE = 7919;

const GOODS = ['olive oil', 'floor tiles', 'copper wire', 'almonds', 'cork sheets', 'ball bearings', 'rice', 'paint'];
const GRADES = ['first grade', 'bulk', 'returned', 'on pallets', 'for export', 'quarantined', 'repacked'];
const TOWNS = ['Valencia', 'Bilbao', 'Zaragoza', 'Sevilla', 'Vigo', 'Murcia', 'Girona', 'Burgos', 'Toledo'];

const ENTRIES = Array.from({ length: POOL_ENTRIES }, (_, index) => Buffer.from(entry(index)));

/**
 * The document with this serial number: a run of entries from a pool. It is cheap enough to make once for the POST and
 * again for the check, so a run of any length holds no bodies in memory.
 */
export function makeDocument(serial: number): Buffer {
  const document = Buffer.allocUnsafe(DOCUMENT_BYTES);
  const end = DOCUMENT_BYTES - TAIL.length;
  let offset = document.write(`${HEAD}${String(serial).padStart(SERIAL_DIGITS, '0')}">\n`, 'latin1');

  for (let index = serial * STRIDE; ; index++) {
    const next = ENTRIES[index % POOL_ENTRIES];
    if (!next || offset + next.length > end) break;

    document.set(next, offset);
    offset += next.length;
  }

  document.fill(' ', offset, end).write(TAIL, end, 'latin1');

  return document;
}

/** The serial number of a document that is, byte for byte, as it was made. Throws for anything else. */
export function checkDocument(document: Buffer): number {
  const digits = document.toString('latin1', HEAD.length, HEAD.length + SERIAL_DIGITS);
  if (!/^\d+$/.test(digits)) throw new Error('A document arrived without its serial number.');

  const serial = Number(digits);
  if (!document.equals(makeDocument(serial))) throw new Error(`Document ${serial} arrived changed.`);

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
