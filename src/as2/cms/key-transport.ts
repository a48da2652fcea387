// How the key of an encrypted message travels under the recipient's RSA key: RFC 5652, section 6.2.1.
import { constants, createHash, createHmac, type KeyObject, privateDecrypt, publicEncrypt } from 'node:crypto';
import { digestOfOid } from '../algorithms.js';
import { type As2Certificate, type As2Identity, isNamedBy } from '../certificates/certificate.js';
import { AS2_LIMITS } from '../limits.js';
import { type BerValue, TAG } from './ber.js';
import { der, DER_NULL, derAlgorithm, derVersion } from './der.js';
import { OID } from './oids.js';

export type KeyTransport = 'pkcs1' | 'oaep';

interface Attempt {
  key: Buffer;
  /** 0xff if `key` is what the sender wrapped, and otherwise 0. */
  mask: number;
}

const substituteSecrets = new WeakMap<KeyObject, Buffer>();

export function wrapKey(key: Buffer, recipient: As2Certificate, transport: KeyTransport): Buffer {
  // OAEP has its default parameters, which every reader of OAEP knows.
  const [algorithm, padding] =
    transport === 'oaep'
      ? [derAlgorithm(OID.rsaOaep, der(TAG.sequence)), constants.RSA_PKCS1_OAEP_PADDING]
      : [derAlgorithm(OID.rsa, DER_NULL), constants.RSA_PKCS1_PADDING];
  const wrapped = publicEncrypt({ key: recipient.publicKey, padding }, key);

  return der(TAG.sequence, derVersion(0), recipient.issuerAndSerial, algorithm, der(TAG.octets, wrapped));
}

/**
 * A wrapped key that does not open gives a substitute in place of an error, so that the message fails later like any
 * other damaged one (RFC 3218, section 2.3.2). `identity` means something only once the content has proved readable.
 */
export function unwrapKey(
  recipientInfos: BerValue,
  identities: readonly As2Identity[],
  keyBytes: number,
): { key: Buffer; identity: As2Identity } {
  if (recipientInfos.children.length > AS2_LIMITS.recipients) {
    throw new Error(`The message has more than ${AS2_LIMITS.recipients} recipients.`);
  }

  // Several identities match when a renewed certificate repeats the name and serial number of the old one.
  const candidates = identities.flatMap((identity) => {
    const info = recipientInfos.children.find(
      (child) => child.tag === TAG.sequence && isNamedBy(identity.certificate, child.at(1)),
    );

    return info === undefined ? [] : [{ identity, info }];
  });
  const [first] = candidates;
  if (first === undefined) throw new Error('The message is encrypted for a certificate that is not ours.');

  const key = substituteKey(first.identity.privateKey, first.info.at(3).joinedOctets, keyBytes);
  let chosen = 0;

  candidates.forEach(({ identity, info }, position) => {
    const { key: opened, mask } = attempt(info, identity.privateKey, keyBytes);
    key.forEach((byte, index) => (key[index] = ((opened[index] ?? 0) & mask) | (byte & ~mask)));
    chosen = (position & mask) | (chosen & ~mask);
  });

  return { key, identity: (candidates[chosen] ?? first).identity };
}

function attempt(info: BerValue, privateKey: KeyObject, keyBytes: number): Attempt {
  const algorithm = info.at(2);
  const { oid } = algorithm.at(0);
  const wrapped = info.at(3).joinedOctets;
  if (oid !== OID.rsa && oid !== OID.rsaOaep) throw new Error(`The key transport ${oid} is not supported.`);

  const hashOid = algorithm.children[1]?.find(TAG.field0)?.at(0, 0).oid;
  const oaepHash = hashOid === undefined ? 'sha1' : digestOfOid(hashOid);
  if (oaepHash === undefined) throw new Error(`OAEP with the digest ${hashOid ?? ''} is not supported.`);

  try {
    // Node refuses to remove PKCS#1 v1.5 padding, because the time that OpenSSL takes betrays it (CVE-2023-46809).
    if (oid === OID.rsa) {
      return unpad(privateDecrypt({ key: privateKey, padding: constants.RSA_NO_PADDING }, wrapped), keyBytes);
    }

    const key = privateDecrypt({ key: privateKey, oaepHash }, wrapped);

    return { key, mask: key.length === keyBytes ? 0xff : 0 };
  } catch {
    // A number too large for the key, or wrong OAEP padding. Neither tells the sender anything.
    return { key: Buffer.alloc(keyBytes), mask: 0 };
  }
}

/** The block must be 0, 2, bytes that are not 0, 0 and the key. No branch depends on its bytes. */
function unpad(block: Buffer, keyBytes: number): Attempt {
  const separator = block.length - keyBytes - 1;

  let wrong = block.readUInt8(0) | (block.readUInt8(1) ^ 2) | block.readUInt8(separator);
  for (let index = 2; index < separator; index++) wrong |= ((block.readUInt8(index) - 1) >> 8) & 1;

  return { key: block.subarray(separator + 1), mask: ((wrong - 1) >> 8) & 0xff };
}

/** The same for the same message in every process, and unknown to anybody without the private key. */
function substituteKey(privateKey: KeyObject, wrapped: Buffer, keyBytes: number): Buffer {
  let secret = substituteSecrets.get(privateKey);
  if (secret === undefined) {
    secret = createHash('sha256')
      .update(privateKey.export({ type: 'pkcs1', format: 'der' }))
      .digest();
    substituteSecrets.set(privateKey, secret);
  }

  return createHmac('sha256', secret).update(Buffer.of(keyBytes)).update(wrapped).digest().subarray(0, keyBytes);
}
