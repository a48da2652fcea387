const KIB = 1024;
const MIB = 1024 * KIB;

/** Every limit of the library. The caller limits the size of a message's body while it receives it. */
export const AS2_LIMITS = {
  /** What a compressed message may unpack to, unless the policy says otherwise. */
  unpackedBytes: 128 * MIB,
  mdnBytes: 256 * KIB,
  /** Of a partner's words in an MDN, the rest is dropped. */
  mdnTextChars: 2000,

  /** RFC 4130, section 6.2. */
  as2IdChars: 128,
  /** RFC 4130, section 5.3.3. */
  messageIdChars: 998,
  /** A longer subject, or a longer file name that we receive, is cut. */
  subjectChars: 255,
  fileNameChars: 255,
  contentTypeChars: 255,
  urlChars: 2048,

  /** The headers of one MIME part. */
  headerBytes: 32 * KIB,
  headerCount: 100,
  mimeParts: 8,
  /** RFC 2046 allows 70, which some programs exceed. */
  boundaryChars: 200,
  /** Lines that start with the boundary, whether or not they are one. */
  boundaryLines: 1000,
  /** Separately padded pieces of base64 in one slice. */
  base64Pieces: 4096,

  asn1Depth: 32,
  /** Bouncy Castle writes content in pieces of 1,000 bytes, so this is enough for about 300 MB. */
  asn1Nodes: 300_000,
  /** A signature with the certificates that it carries. */
  signatureBytes: 128 * KIB,
  signers: 4,
  recipients: 16,

  minKeyBits: 2048,
  /** A larger key would hold the event loop too long for each signature. */
  maxKeyBits: 8192,
  certificateFileBytes: 256 * KIB,
  certificatesInFile: 16,
  /** Rounds of password hashing, summed over one file. */
  passwordIterations: 2_000_000,
  passwordChars: 1024,

  /** Large content is hashed, ciphered and decoded in slices of this size, with a turn of the event loop in between. */
  sliceBytes: 128 * KIB,
} as const;
