/** What clients may hold of one process. docs/security.md states each of these. Tests pass smaller ones to `start`. */
export const CLIENT_LIMITS = {
  connections: 4096,
  /** Open requests. A signed-in user counts as a key. The process's figure leaves connections for health checks. */
  requests: { key: 1000, tenant: 1500, address: 2000, process: 3800 },
  /** Of those, exports and VAT books. Most hold under 20 MB, and the largest books and ZIPs over 100 MB. */
  exports: { key: 3, tenant: 4, process: 12 },
  /** And exports and imports of a company, which hold its whole file. */
  moves: { key: 2, tenant: 2, process: 4 },
  /** Large bodies that are read at once, and as many GETs that are answered at once. The rest wait for a turn. */
  turns: { key: 100, tenant: 200 },
  /** Guest links. Their open requests are a small share of the process's, so they cannot keep the API's clients out. */
  guests: {
    perMinute: { address: 600, deadLinks: 30, link: 120 },
    requests: { link: 10, tenant: 100, process: 500 },
    uploads: { link: 2, tenant: 8, process: 32 },
    /** Pages and copies of one tenant's documents that are worked out at once. The rest wait for a turn. */
    readings: 2,
  },
  /** How long a request waits for a turn before it is refused. */
  turnMs: 45_000,
  /** A body of up to this size needs no turn: Node has read that much before any route is asked. */
  smallBodyBytes: 64 * 1024,
  /** A body is given up when less than `bytes` of it arrive in `ms` of waiting. */
  slowestBody: { bytes: 16 * 1024, ms: 60_000 },
  /** A connection is closed when nothing has moved for this long, as when its client does not read the answer. */
  silenceMs: 75_000,
};

export type ClientLimits = typeof CLIENT_LIMITS;
