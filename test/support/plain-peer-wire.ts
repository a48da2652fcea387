// The plain peer's frames, written from the protocol's description and sharing nothing with src/p2p.
import { hkdfSync, randomBytes } from 'node:crypto';
import { xchacha20poly1305 } from '@noble/ciphers/chacha.js';
import { compressSync } from 'lz4-napi';

export const FrameType = { HELLO: 0, PING: 1, PONG: 2, DATA: 3, DATA_ACK: 4, CLOSE: 5, ERROR: 6 } as const;
export const Flag = { COMPRESSED: 1, ENCRYPTED: 2, REQUEST: 4, RESPONSE: 8 } as const;
export const Capability = { LZ4: 1, CHACHA20: 2, RELAY: 4, IPV6: 8 } as const;

export const MAX_PAYLOAD_BYTES = 500_000_000;
const HEADER_BYTES = 6;
const NONCE_BYTES = 24;

export interface Frame {
  type: number;
  flags: number;
  payload: Buffer;
}

export interface Hello {
  deviceName: string;
  clientName: string;
  clientVersion: string;
  unixSeconds: number;
  capabilities: number;
}

export interface Data {
  messageId: number;
  contentType: string;
  data: Buffer;
}

export function u32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);

  return bytes;
}

export function str8(text: string): Buffer {
  const bytes = Buffer.from(text);
  if (bytes.length > 255) throw new RangeError(`${bytes.length} bytes do not fit in a str8`);

  return Buffer.concat([Buffer.of(bytes.length), bytes]);
}

export function encodeHeader(type: number, flags: number, length: number): Buffer {
  return Buffer.concat([Buffer.of(type, flags), u32(length)]);
}

export function encodeFrame(type: number, flags = 0, payload: Buffer = Buffer.alloc(0)): Buffer {
  return Buffer.concat([encodeHeader(type, flags, payload.length), payload]);
}

export function encodeHello(hello: Hello): Buffer {
  const time = Buffer.alloc(8);
  time.writeBigInt64BE(BigInt(hello.unixSeconds));

  const names = [hello.deviceName, hello.clientName, hello.clientVersion].map(str8);
  return Buffer.concat([...names, time, u32(hello.capabilities)]);
}

export function encodeData({ messageId, contentType, data }: Data): Buffer {
  return Buffer.concat([u32(messageId), str8(contentType), u32(data.length), data]);
}

/** Reads the fields of a payload in order, and throws when one runs past its end. */
export class Fields {
  constructor(public rest: Buffer) {}

  bytes(count: number): Buffer {
    if (count > this.rest.length) throw new RangeError('A field runs past the end of its payload');

    const taken = this.rest.subarray(0, count);
    this.rest = this.rest.subarray(count);

    return taken;
  }

  u32(): number {
    return this.bytes(4).readUInt32BE();
  }

  str8(): string {
    return this.bytes(this.bytes(1).readUInt8()).toString();
  }
}

export function decodeHello(payload: Buffer): Hello {
  const fields = new Fields(payload);

  return {
    deviceName: fields.str8(),
    clientName: fields.str8(),
    clientVersion: fields.str8(),
    unixSeconds: Number(fields.bytes(8).readBigInt64BE()),
    capabilities: fields.u32(),
  };
}

export function decodeData(payload: Buffer): Data {
  const fields = new Fields(payload);

  return { messageId: fields.u32(), contentType: fields.str8(), data: fields.bytes(fields.u32()) };
}

/** Cuts a byte stream into frames. Each byte is copied once, straight into the payload that it belongs to. */
export class FrameReader {
  private readonly header = Buffer.alloc(HEADER_BYTES);
  private payload: Buffer | undefined;
  private filled = 0;

  *read(chunk: Buffer): Generator<Frame> {
    let offset = 0;

    for (;;) {
      const target = this.payload ?? this.header;
      const copied = chunk.copy(target, this.filled, offset);
      offset += copied;
      this.filled += copied;
      if (this.filled < target.length) return;

      this.filled = 0;

      if (this.payload === undefined) {
        this.payload = allocate(this.header.readUInt32BE(2));
      } else {
        this.payload = undefined;
        yield { type: this.header.readUInt8(0), flags: this.header.readUInt8(1), payload: target };
      }
    }
  }
}

function allocate(size: number): Buffer {
  if (size > MAX_PAYLOAD_BYTES) throw new RangeError(`A payload of ${size} bytes is over the limit`);

  return Buffer.allocUnsafe(size);
}

export function compress(payload: Buffer): Buffer {
  // lz4-napi also puts the size first, but little-endian.
  const compressed = compressSync(payload);
  compressed.writeUInt32BE(payload.length);

  return compressed;
}

/** An LZ4 block is a run of sequences: a token, literal bytes, and (in all but the last) a copy of earlier output. */
export function decompress(payload: Buffer): Buffer {
  const output = allocate(payload.readUInt32BE());
  let read = 4;
  let written = 0;

  const readLength = (nibble: number): number => {
    let length = nibble;

    for (let more = nibble === 15; more; read++) {
      const byte = payload.readUInt8(read);
      length += byte;
      more = byte === 255;
    }

    return length;
  };

  for (;;) {
    const token = payload.readUInt8(read++);

    const literals = readLength(token >> 4);
    if (payload.copy(output, written, read, read + literals) !== literals) throw new RangeError('Bad LZ4 literals');
    read += literals;
    written += literals;
    if (read === payload.length) break;

    const distance = payload.readUInt16LE(read);
    read += 2;
    const length = readLength(token & 15) + 4;
    if (distance === 0 || distance > written || written + length > output.length) throw new RangeError('Bad LZ4 match');

    // A match longer than its distance repeats itself, which is what filling with a pattern does.
    const start = written - distance;
    if (length <= distance) output.copyWithin(written, start, start + length);
    else output.fill(output.subarray(start, written), written, written + length);
    written += length;
  }

  if (written !== output.length) throw new RangeError('The LZ4 block is shorter than its stated size');
  return output;
}

export function deriveKey(sharedKey: Uint8Array, name = ''): Buffer {
  return Buffer.from(hkdfSync('sha256', Buffer.concat([sharedKey, Buffer.from(name)]), 'zcatp2p', '', 32));
}

export function encrypt(key: Buffer, payload: Buffer, nonce: Buffer = randomBytes(NONCE_BYTES)): Buffer {
  return Buffer.concat([nonce, xchacha20poly1305(key, nonce).encrypt(payload)]);
}

export function decrypt(key: Buffer, payload: Buffer): Buffer {
  const clear = xchacha20poly1305(key, payload.subarray(0, NONCE_BYTES)).decrypt(payload.subarray(NONCE_BYTES));

  return Buffer.from(clear.buffer, clear.byteOffset, clear.length);
}
