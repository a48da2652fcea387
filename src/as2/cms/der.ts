import { type Bytes, join, sizeOf } from '../bytes.js';
import { LONG_LENGTH, TAG } from './ber.js';

export const DER_NULL = Buffer.of(TAG.null, 0);

export function der(tag: number, ...parts: Buffer[]): Buffer {
  return Buffer.concat([headerOf(tag, parts), ...parts]);
}

/** Like `der`, for a value that may be too large to copy. */
export function largeDer(tag: number, ...parts: Bytes[]): Bytes {
  return join([headerOf(tag, parts), ...parts]);
}

/** Only the library's own identifiers get here, so this stays small. */
const encodedOids = new Map<string, Buffer>();

export function derOid(oid: string): Buffer {
  const encoded = encodedOids.get(oid) ?? encodeOid(oid);
  encodedOids.set(oid, encoded);

  return encoded;
}

function encodeOid(oid: string): Buffer {
  const [root = 0, second = 0, ...rest] = oid.split('.').map(Number);
  const bytes = [root * 40 + second, ...rest].flatMap((arc) =>
    digitsOf(arc, 128).map((digit, index, all) => (index < all.length - 1 ? digit | 0x80 : digit)),
  );

  return der(TAG.oid, Buffer.from(bytes));
}

export function derVersion(version: 0 | 1): Buffer {
  return Buffer.of(TAG.integer, 1, version);
}

export function derAlgorithm(oid: string, ...parameters: Buffer[]): Buffer {
  return der(TAG.sequence, derOid(oid), ...parameters);
}

/** RFC 5652, section 11.3: years have two digits until 2049. */
export function derTime(time: Date): Buffer {
  const text = time.toISOString().replace(/[-:T]|\.\d+/g, '');

  return time.getUTCFullYear() < 2050
    ? der(TAG.utcTime, Buffer.from(text.slice(2)))
    : der(TAG.generalizedTime, Buffer.from(text));
}

export function contentInfo(type: string, ...fields: Bytes[]): Bytes {
  return largeDer(TAG.sequence, derOid(type), largeDer(TAG.field0, largeDer(TAG.sequence, ...fields)));
}

function headerOf(tag: number, parts: Bytes[]): Buffer {
  const length = parts.reduce((sum, part) => sum + sizeOf(part), 0);
  if (length < LONG_LENGTH) return Buffer.from([tag, length]);

  const digits = digitsOf(length, 256);

  return Buffer.from([tag, LONG_LENGTH + digits.length, ...digits]);
}

function digitsOf(number: number, base: number): number[] {
  return number < base ? [number] : [...digitsOf(Math.floor(number / base), base), number % base];
}
