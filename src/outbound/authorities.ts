import { X509Certificate } from 'node:crypto';
import { createSecureContext, rootCertificates, type SecureContext } from 'node:tls';

/** Each is parsed here, because TLS would silently skip one that it cannot read. */
export function parseAuthorities(text: string): string[] {
  const expected = 'Expected one or more certificates in PEM (for a path, add _FILE).';
  const blocks = text
    .split(/(?=-----BEGIN CERTIFICATE-----)/)
    .filter((block) => block.startsWith('-----BEGIN CERTIFICATE'));
  if (blocks.length === 0) throw new Error(expected);

  try {
    return blocks.map((block) => new X509Certificate(block).toString());
  } catch (cause) {
    throw new Error(expected, { cause });
  }
}

/** Trusts these authorities beside the public ones. Make it once: reading all the certificates is slow. */
export function contextTrusting(authorities: string[]): SecureContext {
  return createSecureContext({ ca: [...rootCertificates, ...authorities] });
}
