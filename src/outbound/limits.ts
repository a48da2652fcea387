export const OUTBOUND_LIMITS = {
  /** For the look-up, the connection, the proxy's answer and the TLS handshake together. */
  connectMs: 10_000,
  /** How many of a host's addresses the proxy is asked for, one after the other. */
  proxyAddresses: 4,
  /** For a whole request, connecting included. */
  requestMs: 15_000,
  answerBytes: 1024 * 1024,
};
