import { ProtocolError } from '../errors.js';
import { MAX_PAYLOAD_BYTES } from '../limits.js';

export const FrameType = {
  hello: 0,
  ping: 1,
  pong: 2,
  data: 3,
  dataAck: 4,
  close: 5,
  error: 6,
  card: 0xf9,
  cardRequest: 0xfa,
  progress: 0xfb,
  answer: 0xfc,
  query: 0xfd,
  punch: 0xfe,
  dataPart: 0xff,
} as const;

export const Flag = { compressed: 1, encrypted: 2, request: 4, response: 8 } as const;

export const Capability = {
  lz4: 1,
  chacha20: 2,
  relay: 4,
  ipv6: 8,
  packed: 0x0040_0000,
  resolve: 0x0080_0000,
  introduce: 0x0100_0000,
  invite: 0x0200_0000,
  card: 0x0400_0000,
  ledger: 0x0800_0000,
  origin: 0x1000_0000,
  resume: 0x2000_0000,
  punch: 0x4000_0000,
  valija: 0x8000_0000,
} as const;

/** The capabilities that build on Valija's extension, and that need an application which knows them. */
export const FEATURES = ['resume', 'origin', 'ledger', 'card', 'invite', 'introduce', 'resolve', 'packed'] as const;

export type Feature = (typeof FEATURES)[number];

export const NO_FEATURES: ReadonlySet<Feature> = new Set();

export const HEADER_BYTES = 6;

export interface FrameHeader {
  type: number;
  flags: number;
  length: number;
}

export function hasBit(bits: number, bit: number): boolean {
  return (bits & bit) !== 0;
}

export function encodeHeader({ type, flags, length }: FrameHeader): Buffer {
  const header = Buffer.allocUnsafe(HEADER_BYTES);
  header.writeUInt8(type, 0);
  header.writeUInt8(flags, 1);
  header.writeUInt32BE(length, 2);

  return header;
}

export function decodeHeader(header: Buffer): FrameHeader {
  const length = header.readUInt32BE(2);

  if (length > MAX_PAYLOAD_BYTES) {
    throw new ProtocolError(`A frame claims ${length} bytes; the protocol allows ${MAX_PAYLOAD_BYTES}.`);
  }

  return { type: header.readUInt8(0), flags: header.readUInt8(1), length };
}

export function encodeFrame(type: number, payload: Uint8Array = Buffer.alloc(0), flags = 0): Buffer {
  return Buffer.concat([encodeHeader({ type, flags, length: payload.length }), payload]);
}
