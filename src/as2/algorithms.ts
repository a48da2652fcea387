/** Both tables go by Node's names. `micalg` is the spelling that we send when the partner has shown none. */
export const DIGESTS = {
  sha1: { oid: '1.3.14.3.2.26', withRsaOid: '1.2.840.113549.1.1.5', micalg: 'sha1' },
  sha256: { oid: '2.16.840.1.101.3.4.2.1', withRsaOid: '1.2.840.113549.1.1.11', micalg: 'sha-256' },
  sha384: { oid: '2.16.840.1.101.3.4.2.2', withRsaOid: '1.2.840.113549.1.1.12', micalg: 'sha-384' },
  sha512: { oid: '2.16.840.1.101.3.4.2.3', withRsaOid: '1.2.840.113549.1.1.13', micalg: 'sha-512' },
} as const;

export const CIPHERS = {
  'aes-128-cbc': { oid: '2.16.840.1.101.3.4.1.2', keyBytes: 16, blockBytes: 16 },
  'aes-192-cbc': { oid: '2.16.840.1.101.3.4.1.22', keyBytes: 24, blockBytes: 16 },
  'aes-256-cbc': { oid: '2.16.840.1.101.3.4.1.42', keyBytes: 32, blockBytes: 16 },
  'des-ede3-cbc': { oid: '1.2.840.113549.3.7', keyBytes: 24, blockBytes: 8 },
} as const;

export type Digest = keyof typeof DIGESTS;
export type Cipher = keyof typeof CIPHERS;

export const DIGEST_NAMES = Object.keys(DIGESTS) as readonly Digest[];
export const CIPHER_NAMES = Object.keys(CIPHERS) as readonly Cipher[];

/** Some signers name the signature's algorithm where the digest's belongs. */
export function digestOfOid(oid: string): Digest | undefined {
  return DIGEST_NAMES.find((name) => DIGESTS[name].oid === oid || DIGESTS[name].withRsaOid === oid);
}

export function cipherOfOid(oid: string): Cipher | undefined {
  return CIPHER_NAMES.find((name) => CIPHERS[name].oid === oid);
}

/** Takes `sha256`, `SHA-256`, `sha2_256` and `rsa-sha256` alike. */
export function digestOfMicalg(micalg: string): Digest | undefined {
  const bits = /^(?:rsa-)?sha(?:2?[-_])?(\d+)$/i.exec(micalg)?.[1];

  return DIGEST_NAMES.find((name) => name === `sha${bits ?? ''}`);
}
