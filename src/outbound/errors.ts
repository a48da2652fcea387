import { messageOf } from '../base/errors.js';
import type { ProxyFailure } from '../base/proxy-failures.js';

/** Each is also a code that a waiting document shows, when its AS2 partner cannot be called. */
export type OutboundFailure =
  | ProxyFailure
  | 'unknown_host'
  | 'address_not_allowed'
  | 'unreachable'
  | 'tls_failed'
  | 'timed_out'
  | 'connection_closed'
  | 'protocol_error';

/** Why a server could not be called. The message is fit for a tenant's eyes. */
export class OutboundError extends Error {
  override readonly name = 'OutboundError';

  constructor(
    readonly code: OutboundFailure,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

const UNKNOWN_ISSUER =
  "The endpoint's certificate is not from a trusted authority, or its chain is incomplete. " +
  'The operator can trust a private authority with VALIJA_CA.';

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

/** An error's text. If it is a failed TLS handshake of a common kind, the cause and the remedy come first. */
export function explained(error: unknown): string {
  const explanation = EXPLANATIONS[(error as NodeJS.ErrnoException | undefined)?.code ?? ''];
  const message = messageOf(error).trim();

  return explanation === undefined ? message : `${explanation} (${message})`;
}
