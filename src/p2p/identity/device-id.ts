import { sha256 } from '@noble/hashes/sha2.js';
import { BASE32_ALPHABET, decodeBase32, encodeBase32 } from '../../base/base32.js';
import { InvalidDeviceIdError } from '../errors.js';

/** A Device ID in its canonical text form, so that `===` compares two. */
export type DeviceId = string & { readonly brand: 'DeviceId' };

const ID_BYTES = 32;
const BARE_LENGTH = 52;
const CHECKED_LENGTH = 56;
const CHECKED_RUN = 13;
const SHOWN_GROUP = 7;

export function deviceIdOfCertificate(der: Uint8Array): DeviceId {
  return formatDeviceId(sha256(der));
}

export function formatDeviceId(bytes: Uint8Array): DeviceId {
  if (bytes.length !== ID_BYTES) {
    throw new InvalidDeviceIdError(`A Device ID has ${ID_BYTES} bytes, not ${bytes.length}.`);
  }

  const checked = cut(encodeBase32(bytes), CHECKED_RUN).map((run) => run + luhn32(run));

  return cut(checked.join(''), SHOWN_GROUP).join('-') as DeviceId;
}

/** Reads a Device ID as people type it. The error says where the mistake is. */
export function parseDeviceId(text: string): DeviceId {
  return formatDeviceId(deviceIdBytes(text));
}

export function isDeviceId(text: string): boolean {
  return !(readDeviceId(text) instanceof InvalidDeviceIdError);
}

export function deviceIdBytes(text: string): Uint8Array {
  const result = readDeviceId(text);
  if (result instanceof InvalidDeviceIdError) throw result;

  return result;
}

export function certificateHasDeviceId(der: Uint8Array, deviceId: string): boolean {
  return deviceIdOfCertificate(der) === parseDeviceId(deviceId);
}

/** Orders by the 32 bytes, which is not the order of the text. */
export function compareDeviceIds(first: string, second: string): number {
  const other = deviceIdBytes(second);

  for (const [index, byte] of deviceIdBytes(first).entries()) {
    const difference = byte - (other[index] ?? 0);
    if (difference !== 0) return Math.sign(difference);
  }

  return 0;
}

/** The first 8 bytes as a number, and the first 7 characters by which it is shown. */
export function shortDeviceId(deviceId: string): { value: bigint; text: string } {
  const bytes = deviceIdBytes(deviceId);

  return { value: new DataView(bytes.buffer).getBigUint64(0), text: formatDeviceId(bytes).slice(0, SHOWN_GROUP) };
}

function readDeviceId(text: string): Uint8Array | InvalidDeviceIdError {
  const characters = text
    .replace(/[\s\p{Pd}]/gu, '')
    .replace(/[a-z]/g, (letter) => letter.toUpperCase())
    .replaceAll('0', 'O')
    .replaceAll('1', 'I')
    .replaceAll('8', 'B');

  const stray = /[^A-Z2-7]/u.exec(characters);
  if (stray) {
    const group = Math.floor(stray.index / SHOWN_GROUP) + 1;

    return new InvalidDeviceIdError(`A Device ID cannot contain ${JSON.stringify(stray[0])} (in group ${group}).`);
  }

  if (characters.length === BARE_LENGTH) return decodeBase32(characters);

  if (characters.length !== CHECKED_LENGTH) {
    return new InvalidDeviceIdError(
      `A Device ID has ${CHECKED_LENGTH} characters in 8 groups of 7, but this one has ${characters.length}.`,
    );
  }

  const runs = cut(characters, CHECKED_RUN + 1);
  const mistakes = runs.flatMap((run, index) => {
    if (run.endsWith(luhn32(run.slice(0, CHECKED_RUN)))) return [];

    return `group ${index * 2 + 1} or ${index * 2 + 2} (${cut(run, SHOWN_GROUP).join('-')}) fails its check`;
  });

  if (mistakes.length > 0) return new InvalidDeviceIdError(`The Device ID is mistyped: ${mistakes.join(', and ')}.`);

  return decodeBase32(runs.map((run) => run.slice(0, CHECKED_RUN)).join(''));
}

/** The Luhn mod 32 check character of base32 text, as it follows each 13 characters of a Device ID. */
export function luhn32(text: string): string {
  const stray = /[^A-Z2-7]/u.exec(text);
  if (stray) throw new InvalidDeviceIdError(`Base32 has A to Z and 2 to 7, and no ${JSON.stringify(stray[0])}.`);

  let sum = 0;

  for (let index = 0; index < text.length; index++) {
    const product = BASE32_ALPHABET.indexOf(text.charAt(index)) * ((index % 2) + 1);
    sum += Math.floor(product / 32) + (product % 32);
  }

  return BASE32_ALPHABET.charAt((32 - (sum % 32)) % 32);
}

function cut(text: string, length: number): string[] {
  const pieces: string[] = [];
  for (let start = 0; start < text.length; start += length) pieces.push(text.slice(start, start + length));

  return pieces;
}
