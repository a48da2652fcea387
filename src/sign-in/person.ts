/** What a provider says of someone. */
export interface Person {
  /** The provider's own id, which survives a change of name or address. */
  subject: string;
  email: string | null;
  /** False unless the provider vouches that the address is this person's. */
  isEmailVerified: boolean;
  name: string | null;
  groups: string[];
}

export const SIGN_IN_LIMITS = {
  /** For one request to a provider. */
  answerMs: 10_000,
  groups: 1000,
  groupLength: 1000,
  subjectLength: 255,
  refreshTokenLength: 16_000,
  /** What a directory may send on one connection. */
  directoryBytes: 8 * 1024 * 1024,
};
