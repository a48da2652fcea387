import { createSecureContext, rootCertificates, type SecureContext } from 'node:tls';

const UNKNOWN_ISSUER =
  "The endpoint's certificate is not from a trusted authority, or its chain is incomplete. " +
  'The operator can trust a private authority with VALIJA_WEBHOOK_CA.';

/** By the code of Node's error, whose own message is OpenSSL's and names no remedy. */
const EXPLANATIONS: Record<string, string | undefined> = {
  UNABLE_TO_VERIFY_LEAF_SIGNATURE: UNKNOWN_ISSUER,
  UNABLE_TO_GET_ISSUER_CERT: UNKNOWN_ISSUER,
  UNABLE_TO_GET_ISSUER_CERT_LOCALLY: UNKNOWN_ISSUER,
  SELF_SIGNED_CERT_IN_CHAIN: UNKNOWN_ISSUER,
  DEPTH_ZERO_SELF_SIGNED_CERT: UNKNOWN_ISSUER,
  ERR_TLS_CERT_ALTNAME_INVALID: "The endpoint's certificate is for another name. Put one of its names in the URL.",
  CERT_HAS_EXPIRED: "The endpoint's certificate has expired. Renew it.",
  ERR_SSL_WRONG_VERSION_NUMBER: "The endpoint does not speak HTTPS on that port. Check the URL's scheme and port.",
};

/** Trusts these authorities beside the public ones. Make it once: reading all the certificates is slow. */
export function contextTrusting(authorities: string[]): SecureContext {
  return createSecureContext({ ca: [...rootCertificates, ...authorities] });
}

/** The cause and the remedy, if the error is a failed TLS handshake of a common kind. */
export function explainTlsError({ code = '' }: NodeJS.ErrnoException): string | undefined {
  return EXPLANATIONS[code];
}
