// Detached SignedData, RFC 5652, section 5.
import { constants, createHash, createVerify, type KeyObject, privateEncrypt } from 'node:crypto';
import { type Digest, digestOfOid, DIGESTS } from '../algorithms.js';
import { type Bytes, slicesOf } from '../bytes.js';
import type { As2Identity } from '../certificates/certificate.js';
import { As2Error } from '../errors.js';
import { AS2_LIMITS } from '../limits.js';
import { type BerValue, readContentInfo, TAG } from './ber.js';
import { contentInfo, der, DER_NULL, derAlgorithm, derOid, derTime, derVersion } from './der.js';
import { OID } from './oids.js';

export interface Signing {
  identity: As2Identity;
  /** `sha256` by default. */
  digest?: Digest;
  /** True by default: content type, time and digest. Some IBM Sterling partners take no attributes at all. */
  signedAttributes?: boolean;
}

export interface Signer {
  /** Names the signer's certificate. */
  id: BerValue;
  digest: Digest;
  attributes: BerValue | undefined;
  pss: boolean;
  signature: Buffer;
}

/** `hash` is the content's digest. */
export function sign(hash: Buffer, { identity, digest, signedAttributes }: Required<Signing>): Bytes {
  const { certificate, privateKey } = identity;
  const algorithm = derAlgorithm(DIGESTS[digest].oid, DER_NULL);

  const attributes = [
    attribute(OID.contentType, derOid(OID.data)),
    attribute(OID.signingTime, derTime(new Date())),
    attribute(OID.messageDigest, der(TAG.octets, hash)),
  ].sort((first, second) => first.compare(second));
  const signed = signedAttributes
    ? createHash(digest)
        .update(der(TAG.set, ...attributes))
        .digest()
    : hash;

  // This is RSASSA-PKCS1-v1_5 from a finished digest. `crypto.sign` would need the content once more.
  const signature = privateEncrypt(privateKey, der(TAG.sequence, algorithm, der(TAG.octets, signed)));

  const signerInfo = der(
    TAG.sequence,
    derVersion(1),
    certificate.issuerAndSerial,
    algorithm,
    ...(signedAttributes ? [der(TAG.field0, ...attributes)] : []),
    derAlgorithm(OID.rsa, DER_NULL),
    der(TAG.octets, signature),
  );

  return contentInfo(
    OID.signedData,
    derVersion(1),
    der(TAG.set, algorithm),
    der(TAG.sequence, derOid(OID.data)),
    der(TAG.field0, certificate.der, ...identity.chain),
    der(TAG.set, signerInfo),
  );
}

/** The certificates, as DER, that a signature or a .p7b file carries. */
export function carriedCertificates(cms: Buffer): Buffer[] {
  const certificates = readContentInfo(cms, OID.signedData).find(TAG.field0)?.children ?? [];

  return certificates.filter(({ tag }) => tag === TAG.sequence).map(({ encoded }) => encoded);
}

export function readSigners(cms: Buffer): Signer[] {
  const { children } = readContentInfo(cms, OID.signedData).at(-1);
  if (children.length > AS2_LIMITS.signers) {
    throw new As2Error('too_large', `The signature has more than ${AS2_LIMITS.signers} signers.`);
  }

  return children.map((info) => {
    const { oid } = info.at(2, 0);
    const digest = digestOfOid(oid);
    if (digest === undefined) throw new As2Error('bad_signature', `The digest ${oid} is not supported.`);

    const attributes = info.find(TAG.field0);
    const next = attributes === undefined ? 3 : 4;
    const pss = info.at(next, 0).oid === OID.rsaPss;

    return { id: info.at(1), digest, attributes, pss, signature: info.at(next + 1).joinedOctets };
  });
}

/** `hash` is the digest of `content` by the signer's algorithm. */
export async function hasSigned(signer: Signer, key: KeyObject, content: Bytes, hash: Buffer): Promise<boolean> {
  const verifier = createVerify(signer.digest);

  if (signer.attributes === undefined) {
    for await (const slice of slicesOf(content)) verifier.update(slice);
  } else {
    const stated = signer.attributes.children.find((child) => child.at(0).oid === OID.messageDigest);
    if (stated?.at(1, 0).content.equals(hash) !== true) return false;

    verifier.update(der(TAG.set, ...signer.attributes.children.map(({ encoded }) => encoded)));
  }

  const padding = signer.pss ? constants.RSA_PKCS1_PSS_PADDING : constants.RSA_PKCS1_PADDING;

  return verifier.verify({ key, padding }, signer.signature);
}

function attribute(oid: string, value: Buffer): Buffer {
  return der(TAG.sequence, derOid(oid), der(TAG.set, value));
}
