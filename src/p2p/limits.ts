const KIB = 1024;
const MIB = 1024 * KIB;

export const DEFAULT_PORT = 22000;
export const DEFAULT_MAX_MESSAGE_BYTES = 100_000_000;

/** The protocol's own bound on a frame's payload. */
export const MAX_PAYLOAD_BYTES = 500_000_000;

/** A frame up to this size is read whole. Only DATA without extension fields may be larger. */
export const SMALL_FRAME_BYTES = MIB;

/** What a large body is cut into, on the wire and for handlers. */
export const PIECE_BYTES = 256 * KIB;

/** DATA sent and not yet acknowledged. One message may exceed the bytes. */
export const SEND_WINDOW = { messages: 1024, bytes: 8 * MIB };

/** DATA handed to the handler and not yet answered. Reading stops while it is full. */
export const RECEIVE_WINDOW = { messages: 512, bytes: 4 * MIB };

/** A peer that lets this much of our output pile up is not reading its acknowledgements. */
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
  /** Silence in the middle of a frame. */
  stallMs: number;
  /** Without progress, on top of the time that the oldest message needs on the slowest link. */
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
  /** Connections that have not become a session yet. One IP address gets a quarter of them. */
  handshakes: number;
}

export const DEFAULT_CONNECTION_LIMITS: ConnectionLimits = {
  connections: 8192,
  connectionsPerIp: 2048,
  handshakes: 512,
};
