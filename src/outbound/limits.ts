export const OUTBOUND_LIMITS = {
  /** For the look-up, the connection, the proxy's answer and the TLS handshake together. */
  connectMs: 10_000,
  /** For a whole request, connecting included. */
  requestMs: 15_000,
  answerBytes: 1024 * 1024,
};
