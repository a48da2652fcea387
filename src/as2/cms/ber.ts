// Reads BER, of which DER is a special case. A value is only a pair of offsets, so content of any size is never copied.
import type { ByteSource } from '../bytes.js';
import { As2Error } from '../errors.js';
import { AS2_LIMITS } from '../limits.js';

export const TAG = {
  integer: 0x02,
  octets: 0x04,
  null: 0x05,
  oid: 0x06,
  utcTime: 0x17,
  generalizedTime: 0x18,
  sequence: 0x30,
  set: 0x31,
  /** The constructed `[0]`, `[1]` and `[3]`. */
  field0: 0xa0,
  field1: 0xa1,
  field3: 0xa3,
  primitiveField0: 0x80,
} as const;

export const LONG_LENGTH = 0x80;
const CONSTRUCTED = 0x20;
const MAX_OID_BYTES = 64;
const NO_CHILDREN: readonly BerValue[] = [];

export class BerValue {
  constructor(
    private readonly bytes: Buffer,
    readonly tag: number,
    private readonly start: number,
    private readonly contentStart: number,
    readonly end: number,
    readonly children: readonly BerValue[],
  ) {}

  /** With its tag and length. */
  get encoded(): Buffer {
    return this.bytes.subarray(this.start, this.end);
  }

  /** Of a primitive value. */
  get content(): Buffer {
    return this.bytes.subarray(this.contentStart, this.end);
  }

  get oid(): string {
    const { content } = this;
    if (this.tag !== TAG.oid || content.length > MAX_OID_BYTES) throw damaged('an identifier is missing');

    const arcs: number[] = [];
    let arc = 0;
    for (const byte of content) {
      arc = arc * 128 + (byte & 0x7f);
      if (byte >= 0x80) continue;

      arcs.push(arc);
      arc = 0;
    }

    const [first = 0, ...rest] = arcs;
    const root = Math.min(2, Math.floor(first / 40));

    return [root, first - root * 40, ...rest].join('.');
  }

  get integer(): number {
    if (this.tag !== TAG.integer) throw damaged('a number is missing');

    return this.content.reduce((sum, byte) => sum * 256 + byte, 0);
  }

  /** A string of bytes, which a writer that streams cuts into pieces. */
  get octets(): ByteSource {
    return { size: this.octetCount(), open: () => this.pieces() };
  }

  /** For strings that are known to be small. */
  get joinedOctets(): Buffer {
    return this.tag & CONSTRUCTED ? Buffer.concat([...this.pieces()]) : this.content;
  }

  /** The value that these indexes lead to, each among the children of the one before. */
  at(...path: number[]): BerValue {
    return path.reduce<BerValue>((parent, index) => {
      const child = parent.children.at(index);
      if (child === undefined) throw damaged('a part is missing');

      return child;
    }, this);
  }

  find(tag: number): BerValue | undefined {
    return this.children.find((child) => child.tag === tag);
  }

  private octetCount(): number {
    if (!(this.tag & CONSTRUCTED)) return this.end - this.contentStart;

    return this.children.reduce((sum, child) => sum + child.octetCount(), 0);
  }

  private *pieces(): Iterable<Buffer> {
    if (!(this.tag & CONSTRUCTED)) yield this.content;
    for (const child of this.children) yield* child.pieces();
  }
}

/** Reads the first value. Bytes after it, such as a line end, are ignored. */
export function readBer(bytes: Buffer): BerValue {
  let count = 0;

  function valueAt(start: number, limit: number, depth: number): BerValue {
    if (depth > AS2_LIMITS.asn1Depth) throw tooLarge(`nests values more than ${AS2_LIMITS.asn1Depth} deep`);
    if (++count > AS2_LIMITS.asn1Nodes) throw tooLarge(`has more than ${AS2_LIMITS.asn1Nodes} values`);

    const tag = bytes[start];
    const first = bytes[start + 1];
    if (tag === undefined || first === undefined) throw damaged('it is cut short');

    const contentStart = start + 2 + Math.max(0, first - LONG_LENGTH);
    let length = first < LONG_LENGTH ? first : 0;
    for (let index = start + 2; index < contentStart; index++) length = length * 256 + (bytes[index] ?? 0);

    const end = contentStart + length;
    if (end > limit) throw damaged('it is cut short');

    if (!(tag & CONSTRUCTED)) {
      if (first === LONG_LENGTH) throw damaged('a simple value has no length');

      return new BerValue(bytes, tag, start, contentStart, end, NO_CHILDREN);
    }

    // A value of unstated length ends with two zeros.
    const unstated = first === LONG_LENGTH;
    const children: BerValue[] = [];
    let offset = contentStart;
    while (unstated ? bytes[offset] !== 0 || bytes[offset + 1] !== 0 : offset < end) {
      const child = valueAt(offset, unstated ? limit : end, depth + 1);
      children.push(child);
      offset = child.end;
    }

    if (unstated && offset + 2 > limit) throw damaged('it is cut short');

    return new BerValue(bytes, tag, start, contentStart, unstated ? offset + 2 : end, children);
  }

  return valueAt(0, bytes.length, 0);
}

/** What a ContentInfo (RFC 5652, section 3) of the given type holds. */
export function readContentInfo(bytes: Buffer, type: string): BerValue {
  const info = readBer(bytes);
  if (info.at(0).oid !== type) throw damaged(`it has the type ${info.at(0).oid} in place of ${type}`);

  return info.at(1, 0);
}

function damaged(cause: string): As2Error {
  return new As2Error('malformed', `The ASN.1 data is damaged: ${cause}.`);
}

function tooLarge(cause: string): As2Error {
  return new As2Error('too_large', `The ASN.1 data ${cause}.`);
}
