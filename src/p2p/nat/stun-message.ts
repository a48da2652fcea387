import ipaddr from 'ipaddr.js';
import { ProtocolError } from '../errors.js';
import type { Endpoint } from '../transport/sockets.js';
import { PayloadReader, u16, u32 } from '../wire/payload.js';

const MAGIC_COOKIE = 0x2112a442;
const MessageType = { request: 0x0001, success: 0x0101, error: 0x0111 };
const Attribute = { mapped: 0x0001, change: 0x0003, changed: 0x0005, xorMapped: 0x0020, other: 0x802c };
const ADDRESS_BYTES: Record<number, number> = { 1: 4, 2: 16 };

export const STUN_HEADER_BYTES = 20;
export const TRANSACTION_ID_BYTES = 12;

/** RFC 5780: asks the server to answer from its other address or port. */
export const Change = { nothing: 0, port: 2, ipAndPort: 6 } as const;

export interface BindingResponse {
  /** Where the server saw the request come from. An error response has none. */
  mapped: Endpoint | undefined;
  /** The server's second address, if it has one. */
  other: Endpoint | undefined;
}

export function encodeBindingRequest(transactionId: Buffer, change: number = Change.nothing): Buffer {
  const body = Buffer.concat(change === Change.nothing ? [] : [u16(Attribute.change), u16(4), u32(change)]);

  return Buffer.concat([u16(MessageType.request), u16(body.length), u32(MAGIC_COOKIE), transactionId, body]);
}

export function hasTransactionId(message: Buffer, transactionId: Buffer): boolean {
  return message.subarray(STUN_HEADER_BYTES - TRANSACTION_ID_BYTES, STUN_HEADER_BYTES).equals(transactionId);
}

export function decodeBindingResponse(message: Buffer): BindingResponse {
  const reader = new PayloadReader(message, 'A STUN message');
  const type = reader.u16();
  const length = reader.u16();
  const mask = reader.bytes(4 + TRANSACTION_ID_BYTES);

  const isResponse = type === MessageType.success || type === MessageType.error;
  if (!isResponse || mask.readUInt32BE() !== MAGIC_COOKIE || length !== reader.remaining) {
    throw new ProtocolError('The message is not a STUN binding response.');
  }

  const attributes = new Map<number, Buffer>();

  while (reader.remaining > 0) {
    const attribute = reader.u16();
    const value = reader.bytes(reader.u16());
    reader.bytes(-value.length & 3);

    if (!attributes.has(attribute)) attributes.set(attribute, value);
  }

  if (type === MessageType.error) return { mapped: undefined, other: undefined };

  return {
    mapped: endpointIn(attributes.get(Attribute.xorMapped), mask) ?? endpointIn(attributes.get(Attribute.mapped)),
    other: endpointIn(attributes.get(Attribute.other) ?? attributes.get(Attribute.changed)),
  };
}

function endpointIn(value: Buffer | undefined, mask: Buffer = Buffer.alloc(16)): Endpoint | undefined {
  if (!value) return undefined;

  const reader = new PayloadReader(value, 'A STUN address');
  const family = reader.u16() & 0xff;
  const port = reader.u16() ^ mask.readUInt16BE();
  if (reader.remaining !== ADDRESS_BYTES[family]) throw new ProtocolError('A STUN address is malformed.');

  const bytes = [...reader.bytes(reader.remaining)].map((byte, index) => byte ^ mask.readUInt8(index));

  return { host: ipaddr.fromByteArray(bytes).toString(), port };
}
