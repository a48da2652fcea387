// The one string that an inviter passes on. docs/protocol.md specifies it.
import { hash } from 'node:crypto';
import { decodeBase32, encodeBase32 } from '../../base/base32.js';
import { Problem } from '../../base/problem.js';
import { ProtocolError } from '../../p2p/errors.js';
import { deviceIdBytes, formatDeviceId } from '../../p2p/identity/device-id.js';
import { bytes16, PayloadReader, str8, u32 } from '../../p2p/wire/payload.js';
import { cleanCard, type Party } from './card.js';

export const SECRET_BYTES = 16;

const VERSION = 1;
const DEVICE_ID_BYTES = 32;
const CHECKSUM_BYTES = 4;

/** Base32 survives what mail programs and chats do to punctuation, and a double click selects all of it. */
const CODE = /(?<=vi_)[a-z2-7]+/gi;

export interface InvitationCode extends Party {
  secret: Buffer;
  expiresAt: Date;
}

export function writeCode({ deviceId, secret, expiresAt, name, taxId, addresses }: InvitationCode): string {
  const body = Buffer.concat([
    Buffer.of(VERSION),
    deviceIdBytes(deviceId),
    secret,
    u32(Math.ceil(expiresAt.getTime() / 1000)),
    bytes16(Buffer.from(name ?? '')),
    str8(taxId ?? ''),
    bytes16(Buffer.from(addresses.join(' '))),
  ]);

  return `vi_${encodeBase32(Buffer.concat([body, checksumOf(body)])).toLowerCase()}`;
}

/** Finds the code in whatever was pasted: the code itself, its link, or a mail that has wrapped and quoted it. */
export function readCode(text: string): InvitationCode {
  const candidates = [...text.replace(/[\s>\p{Cf}]/gu, '').matchAll(CODE)].map(([characters]) =>
    Buffer.from(decodeBase32(characters.toUpperCase())),
  );

  for (const bytes of candidates) {
    const code = decode(bytes);
    if (code) return code;
  }

  throw candidates.length === 0
    ? invalid('no_code', 'This is no invitation. Paste the code, which begins with "vi_", or its link.')
    : invalid('damaged', 'The code is incomplete or has been changed, or needs a newer Valija. Copy all of it again.');
}

/** Bytes after the checksum are ignored: they are the words that followed the code. */
function decode(bytes: Buffer): InvitationCode | undefined {
  const reader = new PayloadReader(bytes, 'The code');

  try {
    if (reader.u8() !== VERSION) return undefined;

    const deviceId = formatDeviceId(reader.bytes(DEVICE_ID_BYTES));
    const secret = reader.bytes(SECRET_BYTES);
    const expiresAt = new Date(reader.u32() * 1000);
    const name = reader.bytes16().toString();
    const taxId = reader.str8();
    const addresses = reader.bytes16().toString().split(' ');

    const body = bytes.subarray(0, bytes.length - reader.remaining);
    if (!reader.bytes(CHECKSUM_BYTES).equals(checksumOf(body))) return undefined;

    return { deviceId, secret, expiresAt, ...cleanCard({ name, taxId, addresses }) };
  } catch (error) {
    if (error instanceof ProtocolError) return undefined;

    throw error;
  }
}

function checksumOf(body: Buffer): Buffer {
  return hash('sha256', body, 'buffer').subarray(0, CHECKSUM_BYTES);
}

function invalid(reason: string, message: string): Problem {
  return new Problem('invalid_invitation', message, { facts: { reason } });
}
