/** What a new AS2 peer is set to: signed and encrypted both ways, with a signed MDN in the answer. */
export const DEFAULT_AS2_OPTIONS = {
  sign: true,
  encrypt: true,
  compression: 'none',
  digest: 'sha256',
  cipher: 'aes-256-cbc',
  signedAttributes: true,
  transferEncoding: 'binary',
  mdn: 'sync',
  signedMdn: true,
  mdnWaitSeconds: 1800,
  allowMissingMic: false,
  allowUnsigned: false,
  allowUnencrypted: false,
  allowSha1: false,
  allow3Des: false,
  username: null,
} as const;

/** How long before a certificate expires the overview, the metrics and the doctor warn of it. */
export const EXPIRY_WARNING_DAYS = 30;
