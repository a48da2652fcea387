/** The disposition modifier (RFC 4130, section 7.4.3; RFC 5402, section 5) that reports each error in an MDN. */
const MODIFIERS = {
  invalid_input: 'unexpected-processing-error',
  malformed: 'unexpected-processing-error',
  too_large: 'unexpected-processing-error',
  unpacks_too_large: 'decompression-failed',
  unsigned: 'insufficient-message-security',
  unencrypted: 'insufficient-message-security',
  weak_algorithm: 'insufficient-message-security',
  decryption_failed: 'decryption-failed',
  decompression_failed: 'decompression-failed',
  unknown_signer: 'authentication-failed',
  unknown_partner: 'authentication-failed',
  bad_signature: 'integrity-check-failed',
} as const;

export type As2ErrorCode = keyof typeof MODIFIERS;
export type DispositionModifier = (typeof MODIFIERS)[As2ErrorCode];

/** `message` and `modifier` may go to the partner. `cause` must not: see `decryptionFailed`. */
export class As2Error extends Error {
  override readonly name = 'As2Error';
  readonly modifier: DispositionModifier;
  /** The message's signature held, so the refusal is known to be for the partner. */
  isOfProvedSender = false;

  constructor(
    readonly code: As2ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.modifier = MODIFIERS[code];
  }
}

/**
 * The one answer to every failure to decrypt. Whoever can tell such failures apart can decrypt a recorded message by
 * sending altered copies of it. The cause is for the operator's log alone.
 */
export function decryptionFailed(cause: unknown): As2Error {
  const message = 'The message cannot be decrypted and verified. Check the certificates on both sides.';

  return new As2Error('decryption_failed', message, { cause });
}

export type CertificateErrorCode =
  | 'unreadable'
  | 'too_large'
  | 'unsupported'
  | 'no_certificate'
  | 'no_key'
  | 'wrong_password'
  | 'key_mismatch'
  | 'not_rsa'
  | 'key_too_small'
  | 'key_too_large';

export class As2CertificateError extends Error {
  override readonly name = 'As2CertificateError';

  constructor(
    readonly code: CertificateErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
