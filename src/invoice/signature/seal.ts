export const SIGNATURE_STATES = ['none', 'unchecked', 'intact', 'broken'] as const;

/** `unchecked` is a signature that Valija cannot check, and says nothing against it. */
export type SignatureState = (typeof SIGNATURE_STATES)[number];

/** What a certificate says of its holder. Nobody has checked that it is true. */
export interface Signer {
  name: string | null;
  organisation: string | null;
  /** The organisation's tax id, or else the holder's serial number, as written: `VATES-B00000018`. */
  identifier: string | null;
  issuer: string | null;
}

/** What the signatures on an invoice, and on the wrappers around it, come to. */
export interface Seal {
  signature: SignatureState;
  /** Set exactly when `signature` is `intact`. */
  signer: Signer | null;
}

export const UNSIGNED: Seal = { signature: 'none', signer: null };
export const UNCHECKED: Seal = { signature: 'unchecked', signer: null };
export const BROKEN: Seal = { signature: 'broken', signer: null };

/** The seal whose state comes later in `SIGNATURE_STATES`, or else the first. */
export function prevailing(first: Seal, second: Seal): Seal {
  return SIGNATURE_STATES.indexOf(second.signature) > SIGNATURE_STATES.indexOf(first.signature) ? second : first;
}

/** Thrown to end the check of one signature early. */
export class NotIntact extends Error {
  readonly seal: Seal;

  constructor(seal: Seal) {
    super(`The signature is ${seal.signature}.`);
    this.seal = seal;
  }
}
