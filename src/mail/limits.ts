const KIB = 1024;
const MIB = 1024 * KIB;

export const MAIL_LIMITS = {
  /** For opening a connection, for a token, and for an IMAP server's silence. Longer waits are multiples of it. */
  timeoutMs: 30_000,
  /** How much of a server's answer is kept. */
  wordsCharacters: 1_000,
  tokenAnswerBytes: 64 * KIB,
  /** What a server may send for one command, apart from a mail. A search that finds a million mails fits. */
  answerBytes: 8 * MIB,
  pageMails: 500,
  /** From one process. Microsoft 365 allows an account three. */
  smtpConnections: { perServer: 8, perOwner: 3 },
  /** A mail that Valija sends, as it travels: few recipients' servers take more. It holds a file of about 18 MB. */
  sentBytes: 25_000_000,

  /** A mail as it travels. It holds 25 MiB of attachments. */
  mailBytes: 36 * MIB,
  /** The headers of a mail, and of all its parts. */
  headerBytes: 512 * KIB,
  lines: 2_000_000,
  parts: 1_000,
  partDepth: 50,
  /** Text and HTML beyond this are kept as attachments, since converting them would block the process. */
  bodyBytes: MIB,
  textCharacters: 64_000,
  recipients: 100,

  /** Forwarded mails and ZIPs inside each other. */
  unpackDepth: 4,
  /** What may be unpacked from all the forwarded mails and ZIPs of one mail. */
  unpackedFiles: 500,
  unpackedBytes: 100 * MIB,
} as const;
