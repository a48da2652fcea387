import { createHash, type KeyObject, X509Certificate } from 'node:crypto';
import { type BerValue, readBer, TAG } from '../cms/ber.js';
import { der } from '../cms/der.js';
import { OID } from '../cms/oids.js';
import { As2CertificateError } from '../errors.js';
import { AS2_LIMITS } from '../limits.js';

/** A parsed RSA certificate. Keep it: parsing costs about as much as a whole message. */
export interface As2Certificate {
  readonly pem: string;
  readonly der: Buffer;
  readonly subject: string;
  readonly issuer: string;
  /** The SHA-256 of `der`, as lower-case hex. */
  readonly fingerprint: string;
  /** The library ignores the dates. Which certificates count is the caller's choice. */
  readonly notBefore: Date;
  readonly notAfter: Date;
  readonly keyBits: number;
  readonly publicKey: KeyObject;
  /** The two ways in which CMS names a certificate. */
  readonly issuerAndSerial: Buffer;
  readonly keyIdentifier: Buffer | undefined;
}

/** Our own certificate with its key. Keep it: parsing costs more than a whole message. */
export interface As2Identity {
  readonly certificate: As2Certificate;
  readonly privateKey: KeyObject;
  /** The issuers' certificates, as DER. Signatures carry them. */
  readonly chain: readonly Buffer[];
}

export function certificateOf(x509: X509Certificate): As2Certificate {
  const { publicKey, raw } = x509;
  const keyBits = checkedKeyBits(publicKey);

  const body = readBer(raw).at(0);
  const serial = body.at(0).tag === TAG.field0 ? 1 : 0;
  const extensions = body.find(TAG.field3)?.at(0).children ?? [];
  const identifier = extensions.find((extension) => extension.at(0).oid === OID.subjectKeyIdentifier);

  return {
    pem: x509.toString(),
    der: raw,
    subject: oneLine(x509.subject),
    issuer: oneLine(x509.issuer),
    fingerprint: createHash('sha256').update(raw).digest('hex'),
    notBefore: new Date(x509.validFrom),
    notAfter: new Date(x509.validTo),
    keyBits,
    publicKey,
    issuerAndSerial: der(TAG.sequence, body.at(serial + 2).encoded, body.at(serial).encoded),
    keyIdentifier: identifier && readBer(identifier.at(-1).content).content,
  };
}

export function checkedKeyBits(key: KeyObject): number {
  if (key.asymmetricKeyType !== 'rsa') {
    throw new As2CertificateError(
      'not_rsa',
      `AS2 needs an RSA key, and this is ${key.asymmetricKeyType ?? 'unknown'}.`,
    );
  }

  return checkedBits(key.asymmetricKeyDetails?.modulusLength ?? 0);
}

export function checkedBits(bits: number): number {
  const { minKeyBits, maxKeyBits } = AS2_LIMITS;
  if (bits >= minKeyBits && bits <= maxKeyBits) return bits;

  throw new As2CertificateError(
    bits < minKeyBits ? 'key_too_small' : 'key_too_large',
    `The key has ${bits} bits, and must have from ${minKeyBits} to ${maxKeyBits}.`,
  );
}

/** Whether a signer's or recipient's id may mean this certificate. The issuer is left out, as programs re-encode names. */
export function isNamedBy(certificate: As2Certificate, id: BerValue): boolean {
  if (id.tag !== TAG.sequence) return certificate.keyIdentifier?.equals(id.joinedOctets) ?? false;

  return readBer(certificate.issuerAndSerial).at(1).content.equals(id.at(1).content);
}

/** Node gives no text for an empty name. */
function oneLine(name: string | undefined): string {
  return (name ?? '').replaceAll('\n', ', ');
}
