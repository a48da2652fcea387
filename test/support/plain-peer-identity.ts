// The plain peer's certificate and Device ID, written from the protocol's description and sharing nothing with src/p2p.
import { createHash, generateKeyPairSync, randomBytes, sign, X509Certificate } from 'node:crypto';

export type KeyType = 'p256' | 'ed25519';

export interface PlainIdentity {
  certificatePem: string;
  keyPem: string;
  deviceId: string;
}

const BASE32 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567';

const COMMON_NAME_OID = '550403';
const SIGNATURE_OIDS = { p256: '2a8648ce3d040302', ed25519: '2b6570' };

export function formatDeviceId(digest: Uint8Array): string {
  const bits = Array.from(digest, (byte) => byte.toString(2).padStart(8, '0')).join('');
  const characters = cut(bits, 5).map((group) => BASE32[Number.parseInt(group.padEnd(5, '0'), 2)]);
  const checked = cut(characters.join(''), 13).map((group) => group + checkCharacter(group));

  return cut(checked.join(''), 7).join('-');
}

export function deviceIdOf(certificateDer: Uint8Array): string {
  return formatDeviceId(createHash('sha256').update(certificateDer).digest());
}

function cut(text: string, size: number): string[] {
  return text.match(new RegExp(`.{1,${size}}`, 'g')) ?? [];
}

function checkCharacter(group: string): string {
  let sum = 0;

  for (const [index, character] of [...group].entries()) {
    const product = BASE32.indexOf(character) * (index % 2 === 0 ? 1 : 2);
    sum += Math.floor(product / 32) + (product % 32);
  }

  return BASE32.charAt((32 - (sum % 32)) % 32);
}

export function createIdentity(keyType: KeyType): PlainIdentity {
  const { publicKey, privateKey } =
    keyType === 'p256' ? generateKeyPairSync('ec', { namedCurve: 'P-256' }) : generateKeyPairSync('ed25519');

  // The top bits 01 make the serial number positive and its encoding minimal.
  const serialNumber = randomBytes(16);
  serialNumber.writeUInt8((serialNumber.readUInt8() & 0x3f) | 0x40);

  const notBefore = new Date();
  const notAfter = new Date(notBefore);
  notAfter.setUTCFullYear(notBefore.getUTCFullYear() + 20);

  const algorithm = sequence(objectIdentifier(SIGNATURE_OIDS[keyType]));
  const name = sequence(set(sequence(objectIdentifier(COMMON_NAME_OID), utf8String('zcatp2p'))));
  const version3 = element(0xa0, integer(Buffer.of(2)));

  const body = sequence(
    version3,
    integer(serialNumber),
    algorithm,
    name,
    sequence(time(notBefore), time(notAfter)),
    name,
    publicKey.export({ type: 'spki', format: 'der' }),
  );
  const certificate = sequence(
    body,
    algorithm,
    bitString(sign(keyType === 'p256' ? 'sha256' : null, body, privateKey)),
  );

  return {
    certificatePem: new X509Certificate(certificate).toString(),
    keyPem: privateKey.export({ type: 'pkcs8', format: 'pem' }).toString(),
    deviceId: deviceIdOf(certificate),
  };
}

/** One DER element of up to 65,535 bytes. */
function element(tag: number, ...parts: Buffer[]): Buffer {
  const contents = Buffer.concat(parts);
  const size = contents.length;
  const length = size < 0x80 ? [size] : size < 0x100 ? [0x81, size] : [0x82, size >> 8, size & 0xff];

  return Buffer.concat([Buffer.of(tag, ...length), contents]);
}

const integer = (bytes: Buffer): Buffer => element(0x02, bytes);
const bitString = (bytes: Buffer): Buffer => element(0x03, Buffer.of(0), bytes);
const objectIdentifier = (hex: string): Buffer => element(0x06, Buffer.from(hex, 'hex'));
const utf8String = (text: string): Buffer => element(0x0c, Buffer.from(text));
const sequence = (...parts: Buffer[]): Buffer => element(0x30, ...parts);
const set = (...parts: Buffer[]): Buffer => element(0x31, ...parts);

/** X.509 writes years before 2050 with two digits and later ones with four. */
function time(date: Date): Buffer {
  const text = date.toISOString().replace(/[-:T]|\.\d+/g, '');

  return date.getUTCFullYear() < 2050 ? element(0x17, Buffer.from(text.slice(2))) : element(0x18, Buffer.from(text));
}
