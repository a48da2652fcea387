import { createHash, type KeyObject, X509Certificate } from 'node:crypto';
import { printable } from '../../base/text.js';
import { FACT_LIMITS, SIGNATURE_LIMITS } from '../limits.js';
import type { Element } from '../xml/element.js';
import { NotIntact, type Signer, UNCHECKED } from './seal.js';

const MOST_KNOWN = 256;

/** Certificates that have signed, by their digest. A seller keeps to one, and parsing it costs more than the check. */
const known = new Map<string, { key: KeyObject; signer: Signer }>();

/** The holder of the embedded certificate whose key passes `isSigningKey`. Throws `NotIntact` if none is embedded. */
export function findSigner(signature: Element, isSigningKey: (key: KeyObject) => boolean): Signer | null {
  const encoded = signature.texts('KeyInfo', 'X509Data', 'X509Certificate');
  if (encoded.length === 0 || encoded.length > SIGNATURE_LIMITS.certificates) throw new NotIntact(UNCHECKED);

  for (const text of encoded) {
    try {
      const signer = signerIfSigning(Buffer.from(text, 'base64'), isSigningKey);
      if (signer !== null) return signer;
    } catch {
      // A damaged certificate, or a value that does not fit its key, proves nothing. The next one may.
    }
  }

  return null;
}

function signerIfSigning(bytes: Buffer, isSigningKey: (key: KeyObject) => boolean): Signer | null {
  const digest = createHash('sha256').update(bytes).digest('hex');
  const earlier = known.get(digest);
  if (earlier !== undefined) return isSigningKey(earlier.key) ? earlier.signer : null;

  const certificate = new X509Certificate(bytes);
  const key = certificate.publicKey;
  if (!isSigningKey(key)) return null;

  const signer = signerOf(certificate);
  if (known.size >= MOST_KNOWN) known.clear();
  known.set(digest, { key, signer });

  return signer;
}

function signerOf(certificate: X509Certificate): Signer {
  const { subject, issuer } = certificate.toLegacyObject();

  return {
    name: firstOf(subject, 'CN', 'SN'),
    organisation: firstOf(subject, 'O'),
    identifier: firstOf(subject, 'organizationIdentifier', 'serialNumber'),
    issuer: firstOf(issuer, 'CN', 'O', 'OU'),
  };
}

function firstOf(name: object | undefined, ...fields: string[]): string | null {
  const values = new Map<string, unknown>(Object.entries(name ?? {}));
  const value = fields.flatMap((field) => values.get(field)).find((each) => typeof each === 'string');

  return value === undefined ? null : printable(value, FACT_LIMITS.characters);
}
