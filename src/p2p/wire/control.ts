import { ProtocolError, REFUSAL_CODES, RefusalError, type RefusalReason } from '../errors.js';
import { decodeDocumentId } from './data.js';
import { encodeFrame, FrameType, NO_FEATURES } from './frame.js';
import { field, i64, PayloadReader, str8, u16, u32 } from './payload.js';
import { MAX_SIGNATURE_BYTES, type ReceiptStub } from './receipt.js';

export const PING = encodeFrame(FrameType.ping);
export const PONG = encodeFrame(FrameType.pong);

/** In an ERROR, the message id that stands for the whole session. */
export const WHOLE_SESSION = 0;

export interface Hello {
  deviceName: string;
  clientName: string;
  clientVersion: string;
  unixSeconds: number;
  capabilities: number;
}

export function encodeHello(hello: Hello): Buffer {
  const payload = Buffer.concat([
    str8(hello.deviceName),
    str8(hello.clientName),
    str8(hello.clientVersion),
    i64(hello.unixSeconds),
    u32(hello.capabilities),
  ]);

  return encodeFrame(FrameType.hello, payload);
}

export function decodeHello(payload: Buffer): Hello {
  const reader = new PayloadReader(payload, 'HELLO');

  return {
    deviceName: reader.str8(),
    clientName: reader.str8(),
    clientVersion: reader.str8(),
    unixSeconds: reader.i64(),
    capabilities: reader.u32(),
  };
}

const AckField = { storedAt: 1, signature: 2, firstId: 3 } as const;

export interface DataAck {
  messageId: number;
  receipt?: ReceiptStub;
  /** The id under which the receiver has had the document before. The receipt names that one. */
  firstId?: string;
}

export function encodeDataAck({ messageId, receipt, firstId }: DataAck): Buffer {
  const fields = receipt
    ? [field(AckField.storedAt, i64(receipt.storedAt.getTime())), field(AckField.signature, receipt.signature)]
    : [];
  if (firstId !== undefined) fields.push(field(AckField.firstId, Buffer.from(firstId)));

  return encodeFrame(FrameType.dataAck, Buffer.concat([u32(messageId), ...fields]));
}

export function decodeDataAck(payload: Buffer, extended: boolean, features = NO_FEATURES): DataAck {
  const reader = new PayloadReader(payload, 'DATA_ACK');
  const messageId = reader.u32();
  if (!extended) return { messageId };

  const fields = reader.fields();
  const storedAt = fields.get(AckField.storedAt);
  const signature = fields.get(AckField.signature);
  if (!storedAt || !signature) return { messageId };

  const receipt = { storedAt: new PayloadReader(storedAt, 'A receipt').time(), signature };
  if (signature.length > MAX_SIGNATURE_BYTES) throw new ProtocolError('A receipt has an oversized signature.');

  const firstId = features.has('origin') ? fields.get(AckField.firstId) : undefined;

  return firstId ? { messageId, receipt, firstId: decodeDocumentId(firstId) } : { messageId, receipt };
}

/** A PROGRESS frame: how much of a large body the receiver has stored, counted from its first byte. */
export interface Progress {
  messageId: number;
  bytes: number;
}

export function encodeProgress({ messageId, bytes }: Progress): Buffer {
  return encodeFrame(FrameType.progress, Buffer.concat([u32(messageId), u32(bytes)]));
}

export function decodeProgress(payload: Buffer): Progress {
  const reader = new PayloadReader(payload, 'PROGRESS');

  return { messageId: reader.u32(), bytes: reader.u32() };
}

/** A PUNCH frame: the external address from which one side will dial the other. */
export interface Punch {
  /** An answer repeats its offer's round. */
  round: number;
  isAnswer: boolean;
  /** Empty, with port 0, in an answer that declines. */
  ip: string;
  port: number;
}

export function encodePunch({ round, isAnswer, ip, port }: Punch): Buffer {
  return encodeFrame(FrameType.punch, Buffer.concat([u32(round), Buffer.of(Number(isAnswer)), str8(ip), u16(port)]));
}

export function decodePunch(payload: Buffer): Punch {
  const reader = new PayloadReader(payload, 'PUNCH');

  return { round: reader.u32(), isAnswer: reader.u8() !== 0, ip: reader.str8(), port: reader.u16() };
}

export function encodeClose(reason: string): Buffer {
  return encodeFrame(FrameType.close, str8(reason));
}

export function decodeClose(payload: Buffer): string {
  return new PayloadReader(payload, 'CLOSE').str8();
}

export function encodeError(messageId: number, refusal: RefusalError): Buffer {
  const payload = Buffer.concat([u16(REFUSAL_CODES[refusal.reason]), u32(messageId), str8(refusal.message)]);

  return encodeFrame(FrameType.error, payload);
}

const ERROR_TEXT_LENGTH_OFFSET = 6;

/**
 * The protocol defines no layout for ERROR, so a payload in another layout is an unknown error, not a malformed frame.
 */
export function decodeError(payload: Buffer): { messageId: number; refusal: RefusalError } {
  const textLength = payload[ERROR_TEXT_LENGTH_OFFSET];

  if (textLength === undefined || payload.length <= ERROR_TEXT_LENGTH_OFFSET + textLength) {
    return {
      messageId: WHOLE_SESSION,
      refusal: new RefusalError('unknown', 'An unknown error, in a layout that is not ours.', { fromPeer: true }),
    };
  }

  const reader = new PayloadReader(payload, 'ERROR');
  const code = reader.u16();
  const messageId = reader.u32();
  const reason = (Object.keys(REFUSAL_CODES) as RefusalReason[]).find((name) => REFUSAL_CODES[name] === code);

  return { messageId, refusal: new RefusalError(reason ?? 'unknown', reader.str8(), { fromPeer: true }) };
}
