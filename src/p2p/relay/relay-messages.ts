import ipaddr from 'ipaddr.js';
import { ProtocolError } from '../errors.js';
import { deviceIdBytes, formatDeviceId, type DeviceId } from '../identity/device-id.js';
import { PayloadReader, u32 } from '../wire/payload.js';

const MAGIC = 0x9e79bc40;
const DEVICE_ID_BYTES = 32;

export const RELAY_HEADER_BYTES = 12;
const MAX_RELAY_BODY_BYTES = 1024;

export const ResponseCode = { ok: 0, notFound: 1, alreadyConnected: 2, wrongToken: 3, unexpected: 100 } as const;

export interface Invitation {
  type: 'invitation';
  from: DeviceId;
  key: Buffer;
  /** An empty or unspecified address means the relay's own. */
  ip: string;
  port: number;
  isServer: boolean;
}

export type RelayMessage =
  | { type: 'ping' | 'pong' | 'full' }
  | { type: 'joinRelay'; token: string }
  | { type: 'joinSession'; key: Buffer }
  | { type: 'response'; code: number; text: string }
  | { type: 'connect'; deviceId: DeviceId }
  | Invitation;

/** In the order of their numbers on the wire. */
const TYPES = ['ping', 'pong', 'joinRelay', 'joinSession', 'response', 'connect', 'invitation', 'full'] as const;

export function encodeRelayMessage(message: RelayMessage): Buffer {
  const body = Buffer.concat(fieldsOf(message));

  return Buffer.concat([u32(MAGIC), u32(TYPES.indexOf(message.type)), u32(body.length), body]);
}

export function decodeRelayHeader(header: Buffer): { type: RelayMessage['type']; length: number } {
  const reader = new PayloadReader(header, 'A relay header');
  if (reader.u32() !== MAGIC) throw new ProtocolError('The server does not speak the relay protocol.');

  const type = TYPES[reader.u32()];
  const length = reader.u32();

  if (type === undefined) throw new ProtocolError('The relay sent a message of an unknown type.');
  if (length > MAX_RELAY_BODY_BYTES) throw new ProtocolError(`A relay message claims to hold ${length} bytes.`);

  return { type, length };
}

export function decodeRelayBody(type: RelayMessage['type'], body: Buffer): RelayMessage {
  const reader = new PayloadReader(body, 'A relay message');

  switch (type) {
    case 'joinRelay':
      return { type, token: body.length === 0 ? '' : readOpaque(reader).toString('utf8') };
    case 'joinSession':
      return { type, key: readOpaque(reader) };
    case 'response':
      return { type, code: reader.u32(), text: readOpaque(reader).toString('utf8') };
    case 'connect':
      return { type, deviceId: readDeviceId(reader) };
    case 'invitation':
      return {
        type,
        from: readDeviceId(reader),
        key: readOpaque(reader),
        ip: readIp(reader),
        port: reader.u32() & 0xffff,
        isServer: reader.u32() !== 0,
      };
    default:
      return { type };
  }
}

function fieldsOf(message: RelayMessage): Buffer[] {
  switch (message.type) {
    case 'joinRelay':
      return message.token === '' ? [] : [opaque(Buffer.from(message.token))];
    case 'joinSession':
      return [opaque(message.key)];
    case 'response':
      return [u32(message.code), opaque(Buffer.from(message.text))];
    case 'connect':
      return [opaque(deviceIdBytes(message.deviceId))];
    case 'invitation': {
      const { from, key, ip, port, isServer } = message;
      const ipBytes = Buffer.from(ip === '' ? [] : ipaddr.parse(ip).toByteArray());

      return [opaque(deviceIdBytes(from)), opaque(key), opaque(ipBytes), u32(port), u32(Number(isServer))];
    }
    default:
      return [];
  }
}

/** XDR: a length, the bytes, and padding to a multiple of four. */
function opaque(bytes: Uint8Array): Buffer {
  return Buffer.concat([u32(bytes.length), bytes, Buffer.alloc(-bytes.length & 3)]);
}

function readOpaque(reader: PayloadReader): Buffer {
  const bytes = reader.bytes(reader.u32());
  reader.bytes(-bytes.length & 3);

  return bytes;
}

function readDeviceId(reader: PayloadReader): DeviceId {
  const bytes = readOpaque(reader);
  if (bytes.length !== DEVICE_ID_BYTES) throw new ProtocolError(`The relay sent a Device ID of ${bytes.length} bytes.`);

  return formatDeviceId(bytes);
}

function readIp(reader: PayloadReader): string {
  const bytes = readOpaque(reader);
  if (bytes.length === 0) return '';
  if (bytes.length !== 4 && bytes.length !== 16) throw new ProtocolError('The relay sent a malformed address.');

  return ipaddr.process(ipaddr.fromByteArray([...bytes]).toString()).toString();
}
