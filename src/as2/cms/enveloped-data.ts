// EnvelopedData, RFC 5652, section 6.
import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { type Cipher, cipherOfOid, CIPHERS } from '../algorithms.js';
import { type Bytes, type ByteSource, sizeOf, slicesOf } from '../bytes.js';
import type { As2Certificate, As2Identity } from '../certificates/certificate.js';
import { type BerValue, readContentInfo, TAG } from './ber.js';
import { contentInfo, der, derAlgorithm, derOid, derVersion, largeDer } from './der.js';
import { type KeyTransport, unwrapKey, wrapKey } from './key-transport.js';
import { OID } from './oids.js';

export interface Encryption {
  certificate: As2Certificate;
  /** `aes-256-cbc` by default. */
  cipher?: Cipher;
  /** `pkcs1` by default, which every partner reads. */
  keyTransport?: KeyTransport;
}

/** What anybody can read of an encrypted message. */
export interface Envelope {
  cipher: Cipher;
  iv: Buffer;
  recipientInfos: BerValue;
  ciphertext: ByteSource;
}

export interface Decrypted {
  plain: Buffer;
  identity: As2Identity;
  /** Wrong padding is not thrown, so that the caller can do the same work either way. */
  wellPadded: boolean;
}

export function encrypt(content: Bytes, encryption: Encryption): Bytes {
  const { certificate, cipher = 'aes-256-cbc', keyTransport = 'pkcs1' } = encryption;
  const { oid, keyBytes, blockBytes } = CIPHERS[cipher];
  const key = randomBytes(keyBytes);
  const iv = randomBytes(blockBytes);
  if (cipher === 'des-ede3-cbc') setOddParity(key);

  const ciphertext: ByteSource = {
    size: (Math.floor(sizeOf(content) / blockBytes) + 1) * blockBytes,
    async *open() {
      const encrypter = createCipheriv(cipher, key, iv);
      for await (const slice of slicesOf(content)) yield encrypter.update(slice);
      yield encrypter.final();
    },
  };

  const algorithm = derAlgorithm(oid, der(TAG.octets, iv));

  return contentInfo(
    OID.envelopedData,
    derVersion(0),
    der(TAG.set, wrapKey(key, certificate, keyTransport)),
    largeDer(TAG.sequence, derOid(OID.data), algorithm, largeDer(TAG.primitiveField0, ciphertext)),
  );
}

export function readEnvelope(cms: Buffer): Envelope {
  const data = readContentInfo(cms, OID.envelopedData);
  const first = data.at(1).tag === TAG.field0 ? 2 : 1;
  const encrypted = data.at(first + 1);

  const cipher = cipherOfOid(encrypted.at(1, 0).oid);
  if (cipher === undefined) throw new Error(`The cipher ${encrypted.at(1, 0).oid} is not supported.`);

  return { cipher, iv: encrypted.at(1, 1).content, recipientInfos: data.at(first), ciphertext: encrypted.at(2).octets };
}

/** `target` may be the buffer that the envelope was read from, because writing stays behind reading. */
export async function decrypt(
  { cipher, iv, recipientInfos, ciphertext }: Envelope,
  identities: readonly As2Identity[],
  target: Buffer = Buffer.allocUnsafe(ciphertext.size),
): Promise<Decrypted> {
  const { keyBytes, blockBytes } = CIPHERS[cipher];
  if (ciphertext.size === 0 || ciphertext.size % blockBytes !== 0) throw new Error('The ciphertext is cut short.');

  const { key, identity } = unwrapKey(recipientInfos, identities, keyBytes);
  const decrypter = createDecipheriv(cipher, key, iv).setAutoPadding(false);

  let end = 0;
  for await (const slice of slicesOf(ciphertext)) end += decrypter.update(slice).copy(target, end);

  const padding = target.readUInt8(end - 1);
  let wrong = ((padding - 1) | (blockBytes - padding)) >> 8;
  for (let back = 1; back <= blockBytes; back++) {
    wrong |= (target.readUInt8(end - back) ^ padding) & ~((padding - back) >> 8);
  }

  const wellPadded = wrong === 0;

  return { plain: target.subarray(0, end - padding * Number(wellPadded)), identity, wellPadded };
}

/** DES ignores the lowest bit of each byte, but some readers check it (RFC 3370, section 4.2.1). */
function setOddParity(key: Buffer): void {
  key.forEach((byte, index) => {
    const ones = byte.toString(2).replaceAll('0', '').length;
    key[index] = ones % 2 === 1 ? byte : byte ^ 1;
  });
}
