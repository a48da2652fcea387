import { ProtocolError } from '../errors.js';

export const MAX_STR8_BYTES = 255;

const LATEST_TIME_MS = Date.UTC(9999, 11, 31);

/** Reads a payload's fields in order. Running out of bytes is a protocol error that names the frame. */
export class PayloadReader {
  readonly #payload: Buffer;
  readonly #frameName: string;
  #offset = 0;

  constructor(payload: Buffer, frameName: string) {
    this.#payload = payload;
    this.#frameName = frameName;
  }

  get remaining(): number {
    return this.#payload.length - this.#offset;
  }

  u8(): number {
    return this.#payload.readUInt8(this.#advance(1));
  }

  u16(): number {
    return this.#payload.readUInt16BE(this.#advance(2));
  }

  u32(): number {
    return this.#payload.readUInt32BE(this.#advance(4));
  }

  i64(): number {
    return Number(this.#payload.readBigInt64BE(this.#advance(8)));
  }

  bytes(length: number): Buffer {
    const start = this.#advance(length);

    return this.#payload.subarray(start, start + length);
  }

  str8(): string {
    return this.bytes(this.u8()).toString('utf8');
  }

  /** A `u16` length and that many bytes. */
  bytes16(): Buffer {
    return this.bytes(this.u16());
  }

  rest(): Buffer {
    return this.bytes(this.remaining);
  }

  /** An `i64` of milliseconds since 1970, up to the year 9999. */
  time(): Date {
    const milliseconds = this.i64();
    if (milliseconds < 0 || milliseconds > LATEST_TIME_MS)
      throw new ProtocolError(`${this.#frameName} has an impossible time.`);

    return new Date(milliseconds);
  }

  /** The extension's fields, to the end of the payload: `u8 tag, u16 length, value`. */
  fields(): Map<number, Buffer> {
    const fields = new Map<number, Buffer>();

    while (this.remaining > 0) {
      const tag = this.u8();
      if (fields.has(tag)) throw new ProtocolError(`${this.#frameName} has field ${tag} twice.`);

      fields.set(tag, this.bytes16());
    }

    return fields;
  }

  #advance(length: number): number {
    if (length > this.remaining) throw new ProtocolError(`${this.#frameName} ends in the middle of a field.`);

    this.#offset += length;

    return this.#offset - length;
  }
}

export function u16(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(2);
  bytes.writeUInt16BE(value);

  return bytes;
}

export function u32(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeUInt32BE(value);

  return bytes;
}

export function i64(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(8);
  bytes.writeBigInt64BE(BigInt(value));

  return bytes;
}

/** Text that is too long is cut at a character boundary. */
export function str8(text: string): Buffer {
  const bytes = Buffer.allocUnsafe(1 + Math.min(Buffer.byteLength(text), MAX_STR8_BYTES));
  const length = bytes.write(text, 1);
  bytes.writeUInt8(length);

  return bytes.length === 1 + length ? bytes : bytes.subarray(0, 1 + length);
}

export function bytes16(value: Uint8Array): Buffer {
  const bytes = Buffer.allocUnsafe(2 + value.length);
  bytes.writeUInt16BE(value.length);
  bytes.set(value, 2);

  return bytes;
}

export function field(tag: number, value: Uint8Array): Buffer {
  const bytes = Buffer.allocUnsafe(3 + value.length);
  bytes.writeUInt8(tag);
  bytes.writeUInt16BE(value.length, 1);
  bytes.set(value, 3);

  return bytes;
}
