const KIB = 1024;
const MIB = 1024 * KIB;

/** The channel's limits, each for one process. Those of a message's format are in as2/limits.ts. */
export const CHANNEL_LIMITS = {
  /** From one address, of any kind. */
  calls: { perSecond: 1000, burst: 10_000 },
  /** From one address, in one partner's name. Each may have cost a use of the private key. */
  refusals: { perSecond: 10, burst: 200 },

  /** A body may be this much larger than the largest document: base64 twice over, and a signature. */
  bodyGrowth: { factor: 1.9, bytes: 256 * KIB },
  /** Likewise what a compressed message unpacks to: base64 once. */
  unpackedGrowth: { factor: 1.4, bytes: 256 * KIB },
  bodyMs: 30 * 60 * 1000,
  /** A message within both of these waits for no turn. */
  small: { bodyBytes: 256 * KIB, unpackedBytes: MIB },
  /** The memory for larger bodies, and how many of them one tenant may be receiving. */
  largeBodies: { bytes: 512 * MIB, perTenant: 2 },
  /** Larger messages that are being unpacked and stored, or compressed and sent. Each may hold a whole document. */
  unpacking: { total: 2, perTenant: 1 },
  packing: { total: 4, perTenant: 2, fromBytes: 8 * MIB },

  /** How long a connection is kept after its use. Many servers close theirs after 5 s. */
  idleMs: 4000,
  /** Beyond `VALIJA_ACK_SECONDS`, a partner has this long for each byte before it must answer: a second for each MiB. */
  answerMsPerByte: 1000 / MIB,

  /** An asynchronous MDN is given up after so many tries, which take about three days. */
  mdnTries: 960,
  /** The partners that are being posted MDNs at once. */
  mdnPartners: { total: 256, perTenant: 32 },
  /** How long a certificate that a partner has refused is tried only second. */
  avoidCertificateMs: 10 * 60 * 1000,
  parsedCertificates: 10_000,
} as const;
