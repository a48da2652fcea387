const KIB = 1024;
const MIB = 1024 * KIB;

export const DEFAULT_PORT = 22000;
export const DEFAULT_MAX_MESSAGE_BYTES = 100_000_000;

/** The protocol's own bound on a frame's payload. */
export const MAX_PAYLOAD_BYTES = 500_000_000;

/** A frame up to this size is read whole. Only DATA without extension fields may be larger. */
export const SMALL_FRAME_BYTES = MIB;

/** The size of the pieces that a large body is cut into, both on the wire and for handlers. */
export const PIECE_BYTES = 256 * KIB;

/** How much DATA may be sent and not yet acknowledged. A single message may exceed `bytes`. */
export const SEND_WINDOW = { messages: 1024, bytes: 8 * MIB };

/** With the feature `resume`: how far a large body may run ahead of what the receiver has stored. A cut loses no more. */
export const UNSTORED_BYTES = 2 * MIB;

/** How many queries one side may have asked and not yet got answered. */
export const OPEN_QUERIES = 4;

/** How much DATA may be with the handler, unanswered. Reading stops while this window is full. */
export const RECEIVE_WINDOW = { messages: 512, bytes: 4 * MIB };

/** The connection is dropped when this much output is unsent: the peer is not reading our acknowledgements. */
export const MAX_UNSENT_BYTES = 4 * MIB;

/** The slowest link on which a transfer is promised to finish, and so the lowest rate limit. */
export const SLOWEST_BYTES_PER_SECOND = 4 * KIB;

export const DEFAULT_FRAME_BUFFER_BYTES = 256 * MIB;

export interface Timeouts {
  connectMs: number;
  /** From the TCP connection to the end of the TLS handshake, and again from there to HELLO. */
  helloMs: number;
  pingMs: number;
  idleMs: number;
  /** How long the peer may be silent in the middle of a frame. */
  stallMs: number;
  /** How long to wait for an ack without progress, on top of the time the oldest message needs on the slowest link. */
  ackMs: number;
  closeMs: number;
}

export const DEFAULT_TIMEOUTS: Timeouts = {
  connectMs: 30_000,
  helloMs: 10_000,
  pingMs: 90_000,
  idleMs: 300_000,
  stallMs: 30_000,
  ackMs: 30_000,
  closeMs: 10_000,
};

export interface ConnectionLimits {
  connections: number;
  connectionsPerIp: number;
  /** Connections that have not become a session yet. One IP address may hold at most a quarter of them. */
  handshakes: number;
}

export const DEFAULT_CONNECTION_LIMITS: ConnectionLimits = {
  connections: 8192,
  connectionsPerIp: 2048,
  handshakes: 512,
};

/** A wait that doubles with each failure in a row. */
export interface Backoff {
  firstMs: number;
  longestMs: number;
}

export interface NetworkTimers {
  /** One exchange with a discovery server, a relay, a relay pool or a router; and one dial of a discovered address. */
  requestMs: number;
  localAnnounceMs: number;
  localExpiryMs: number;
  /** How long an address from a discovery server is kept. */
  globalExpiryMs: number;
  /** The least time between two lookups of one Device ID. */
  lookupIntervalMs: number;
  /** The cap on a lookup's `Retry-After`, which can be half an hour for a device that is about to appear. */
  longestLookupWaitMs: number;
  /** The time between announcements to a discovery server that sends no `Reannounce-After`. */
  reannounceMs: number;
  interfaceCheckMs: number;
  stunRefreshMs: number;
  /** Silence for this long counts as no answer to STUN. */
  stunWaitMs: number;
  findRouterMs: number;
  /** The lease requested for a port mapping. It is renewed halfway through. */
  leaseMs: number;
  unmapMs: number;
  /** A relay pings once a minute, so one that is silent for this long is gone. */
  relayIdleMs: number;
  /** The wait for the answer to a PUNCH offer, and again for the hole to open. */
  punchMs: number;
  addressBackoff: Backoff;
  /** For announcing, STUN and port mapping. Its longest wait also caps an announcement's `Retry-After`. */
  serverBackoff: Backoff;
  rejoinBackoff: Backoff;
  improveBackoff: Backoff;
}

const MINUTE_MS = 60_000;

export const DEFAULT_NETWORK_TIMERS: NetworkTimers = {
  requestMs: 10_000,
  localAnnounceMs: 30_000,
  localExpiryMs: 90_000,
  globalExpiryMs: 60 * MINUTE_MS,
  lookupIntervalMs: 10_000,
  longestLookupWaitMs: MINUTE_MS,
  reannounceMs: 30 * MINUTE_MS,
  interfaceCheckMs: 10_000,
  stunRefreshMs: 5 * MINUTE_MS,
  stunWaitMs: 2000,
  findRouterMs: 10_000,
  leaseMs: 60 * MINUTE_MS,
  unmapMs: 3000,
  relayIdleMs: 150_000,
  punchMs: 5000,
  addressBackoff: { firstMs: 5000, longestMs: 10 * MINUTE_MS },
  serverBackoff: { firstMs: 5000, longestMs: 5 * MINUTE_MS },
  rejoinBackoff: { firstMs: 1000, longestMs: MINUTE_MS },
  improveBackoff: { firstMs: 5000, longestMs: 10 * MINUTE_MS },
};

export const NETWORK_LIMITS = {
  /**
   * The most entries in each list of a configuration: discovery servers, STUN servers, relays, advertised addresses.
   */
  servers: 16,
  /** The most addresses taken from one announcement or lookup, or kept for one Device ID and source. */
  addresses: 16,
  addressBytes: 255,
  /** The most devices remembered from the local network, or kept by the in-memory address book. */
  devices: 4096,
  /** Small enough to cross any link without IP fragmentation. */
  localPacketBytes: 1200,
  localPacketsSentPerSecond: 100,
  localPacketsReadPerSecond: 1000,
  /** Announcements reach the address book in batches of at most this size, four times a second. */
  announcementBatch: 256,
  lookupsAtOnce: 16,
  /** The rate at which a process starts announcements to discovery servers, and, separately, joins of relays. */
  presenceRequestsPerSecond: 50,
  discoveryAnswerBytes: 64 * KIB,
  poolAnswerBytes: 4 * MIB,
  poolRelays: 1024,
  routerAnswerBytes: MIB,
  mappedPorts: 1024,
  /** Concurrent dials to one host and port, kept under another gateway's limit on handshakes. */
  dialsPerAddress: 32,
  invitationsPerIdentity: 64,
  invitationsAtOnce: 256,
  punchesAtOnce: 32,
} as const;
