// multipart/signed, RFC 1847 and RFC 8551, section 3.5.3.
import { X509Certificate } from 'node:crypto';
import { formatFingerprint } from '../base/as2/certificate-text.js';
import { type Digest, DIGESTS } from './algorithms.js';
import { type Bytes, digestOf, join, toBuffer } from './bytes.js';
import { type As2Certificate, certificateOf, isNamedBy } from './certificates/certificate.js';
import { carriedCertificates, hasSigned, readSigners, sign, type Signer, type Signing } from './cms/signed-data.js';
import { As2Error } from './errors.js';
import { AS2_LIMITS } from './limits.js';
import { cmsBytesOf, isCmsType } from './mime/cms-entity.js';
import { type Draft, type Entity, headOf, parseEntity, serialize } from './mime/entity.js';
import { newBoundary, splitMultipart } from './mime/multipart.js';
import { encodeBase64, transferEncodingOf, withCrlf } from './mime/transfer-encoding.js';

const SIGNATURE_HEAD = headOf({
  'Content-Type': 'application/pkcs7-signature; name="smime.p7s"',
  'Content-Transfer-Encoding': 'base64',
  'Content-Disposition': 'attachment; filename="smime.p7s"',
});

/**
 * A signed MIME entity, to be kept as evidence. Where the document's bytes stand in it as they are, only what is
 * around them is given.
 */
export type SignedEntity = { before: Buffer; after: Buffer } | { whole: Bytes };

export interface SignedDraft extends Draft {
  /** The entity's bytes around the body of the part that was signed. */
  before: Buffer;
  after: Buffer;
  digest: Digest;
  hash: Buffer;
}

export interface SignedParts {
  /** The exact bytes of `inner`. */
  part: Buffer;
  inner: Entity;
  signature: Buffer;
  epilogue: Buffer;
}

export interface Signature {
  certificate: As2Certificate;
  digest: Digest;
  /** The bytes that were signed, and their digest. */
  content: Bytes;
  hash: Buffer;
}

export function isSigned({ type }: Entity): boolean {
  return type.value === 'multipart/signed';
}

export async function signDraft(inner: Draft, signing: Signing, micalg?: string): Promise<SignedDraft> {
  const { identity, digest = 'sha256', signedAttributes = true } = signing;
  const hash = await digestOf(serialize(inner), digest);
  const signature = await toBuffer(encodeBase64(sign(hash, { identity, digest, signedAttributes })));

  const boundary = newBoundary();
  const parameters = `protocol="application/pkcs7-signature"; micalg=${micalg ?? DIGESTS[digest].micalg}`;
  const headers = { 'Content-Type': `multipart/signed; ${parameters}; boundary="${boundary}"` };
  const opening = Buffer.concat([Buffer.from(`--${boundary}\r\n`), headOf(inner.headers)]);
  const after = Buffer.concat([
    Buffer.from(`\r\n--${boundary}\r\n`),
    SIGNATURE_HEAD,
    signature,
    Buffer.from(`--${boundary}--\r\n`),
  ]);

  return {
    headers,
    body: join([opening, inner.body, after]),
    before: Buffer.concat([headOf(headers), opening]),
    after,
    digest,
    hash,
  };
}

export async function splitSigned(entity: Entity): Promise<SignedParts> {
  const { parts, epilogue } = await splitMultipart(entity);
  const [part, signature] = parts;
  if (part === undefined || signature === undefined || parts.length > 2) {
    throw new As2Error('malformed', `A signed entity must have 2 parts, and this has ${parts.length}.`);
  }

  if (signature.length > AS2_LIMITS.signatureBytes) {
    throw new As2Error('too_large', `The signature has more than ${AS2_LIMITS.signatureBytes} bytes.`);
  }

  return { part, inner: parseEntity(part), signature: await cmsBytesOf(parseEntity(signature)), epilogue };
}

/** Throws `unknown_signer` only for content that is intact under a certificate which the signature itself carries. */
export async function verifySigned(parts: SignedParts, certificates: readonly As2Certificate[]): Promise<Signature> {
  const signers = readSigners(parts.signature);
  const signature = await findSignature(parts, signers, certificates);
  if (signature !== undefined) return signature;

  const stranger = await findSignature(parts, signers, carriedSigner(parts.signature, signers));
  if (stranger === undefined) {
    const isKnown = certificates.some((certificate) => isSigner(certificate, signers));
    const cause = isKnown ? 'does not match the content' : 'cannot be verified with any certificate of the sender';

    throw new As2Error('bad_signature', `The signature ${cause}.`);
  }

  const fingerprint = formatFingerprint(stranger.certificate.fingerprint);
  throw new As2Error(
    'unknown_signer',
    `The signer's certificate, with the SHA-256 fingerprint ${fingerprint}, is not known.`,
  );
}

/** Every key is tried whatever certificate the signer names, since a renewed certificate may keep its key. */
async function findSignature(
  parts: SignedParts,
  signers: Signer[],
  certificates: readonly As2Certificate[],
): Promise<Signature | undefined> {
  if (certificates.length === 0) return undefined;

  for await (const content of signedForms(parts)) {
    for (const signer of signers) {
      const { digest } = signer;
      const hash = await digestOf(content, digest);

      for (const certificate of certificates) {
        if (await hasSigned(signer, certificate.publicKey, content, hash))
          return { certificate, digest, content, hash };
      }
    }
  }

  return undefined;
}

/** The bytes as received come first. For a part that is not binary, S/MIME libraries sign CRLF and may still send LF. */
async function* signedForms({ part, inner }: SignedParts): AsyncIterable<Bytes> {
  yield part;
  if (transferEncodingOf(inner) === 'binary' || isCmsType(inner.type.value)) return;

  const canonical = await withCrlf(part);
  if (canonical !== undefined) yield canonical;
}

function isSigner(certificate: As2Certificate, signers: Signer[]): boolean {
  return signers.some(({ id }) => isNamedBy(certificate, id));
}

function carriedSigner(signature: Buffer, signers: Signer[]): As2Certificate[] {
  for (const der of carriedCertificates(signature).slice(0, AS2_LIMITS.certificatesInFile)) {
    try {
      const certificate = certificateOf(new X509Certificate(der));
      if (isSigner(certificate, signers)) return [certificate];
    } catch {
      // A certificate that we could not accept only words the refusal differently.
    }
  }

  return [];
}
