import type { Duplex } from 'node:stream';
import type { Chunks } from '../../base/pieces.js';
import type { Identity, PublicIdentity } from '../identity/certificate.js';
import type { Timeouts } from '../limits.js';
import type { DocumentFields } from '../wire/data.js';
import type { Feature } from '../wire/frame.js';
import type { Receipt } from '../wire/receipt.js';
import type { FrameBudget } from './frame-budget.js';
import type { RateLimiter } from './rate-limiter.js';

export type Transport = 'tcp' | 'punched' | 'relay' | 'local';

/** A byte stream whose two ends have proved who they are. */
export interface Link {
  stream: Duplex;
  local: Identity;
  remote: PublicIdentity;
  direction: 'inbound' | 'outbound';
  transport: Transport;
  /** The peer's IP address and port. A link inside one process has neither, nor has a relayed one. */
  remoteIp?: string;
  remotePort?: number;
}

export interface OutgoingMessage {
  contentType: string;
  /**
   * The whole body, or its size and a source that is read only as fast as the peer takes it. With the feature `resume`,
   * the source may start at an `offset` that the peer has named.
   */
  data: Uint8Array | { size: number; chunks: Chunks; offset?: number };
  /**
   * A document's body of one piece, compressed already: its size as a little-endian `u32`, and an LZ4 block. With the
   * feature `packed` this is sent as it is, and `data` is not read.
   */
  packed?: Buffer;
  /** For a large body: told how many bytes the peer has stored or, without the feature `resume`, how many are written. */
  onProgress?: (bytes: number) => void;
  /** Asks a Valija peer for a receipt. A plain peer gets the body alone. */
  document?: DocumentFields;
}

export interface Acknowledgement {
  messageId: number;
  /** Already verified. Absent from a plain peer, and for a message that is not a document. It may name a `firstId`. */
  receipt?: Receipt;
}

export interface SentMessage {
  messageId: number;
  acknowledged: Promise<Acknowledgement>;
}

export interface IncomingMessage {
  messageId: number;
  contentType: string;
  size: number;
  isRequest: boolean;
  /** From a Valija peer. The body is checked against its `sha256`. */
  document?: DocumentFields;
  /** With the feature `resume`: where a large `body` begins. Unless that is 0, the handler must check the SHA-256. */
  offset?: number;
  /** Whole, or in chunks when large. The session reads no further than the handler has. */
  body: Buffer | AsyncIterable<Buffer>;
  /** With the feature `packed`: what `body` was expanded from. */
  packed?: Buffer;
}

/** What a handler says of a document that it has stored. */
export interface StoredMessage {
  storedAt: Date;
  /** The receipt's signature, if the handler has kept one. Otherwise the session signs. */
  signature?: Buffer;
  /** With the feature `origin`: the id under which the same request was stored before. The receipt then names that id. */
  firstId?: string;
}

/** Answers a QUERY. Whatever it throws refuses that query alone. */
export type QueryHandler = (name: string, question: Buffer) => Promise<Buffer>;

/**
 * Called in arrival order, without waiting for earlier calls. Resolving acknowledges the message; `storedAt` goes into
 * its receipt. A permanent `RefusalError` refuses that message alone; anything else thrown also ends the session.
 */
export type MessageHandler = (message: IncomingMessage) => Promise<StoredMessage | undefined>;

export interface SessionOptions {
  onMessage: MessageHandler;
  deviceName?: string;
  clientName?: string;
  clientVersion?: string;
  /** Compress what we send. Default true. */
  compression?: boolean;
  /** Offer Valija's extension. Default true. */
  extension?: boolean;
  /** What else to offer. The application must do its part of each; see docs/protocol.md. Default none. */
  features?: readonly Feature[];
  onQuery?: QueryHandler;
  /** With the feature `card`: what to show a peer that does not know us, and asks before its HELLO. */
  card?: () => Promise<Buffer>;
  /** Encrypts DATA inside TLS, and refuses DATA in the clear. */
  sharedKey?: Uint8Array;
  /** The size limit for messages that are not documents. For a document, the handler sees the size and decides. */
  maxMessageBytes?: number;
  /** Memory for frames that must be held whole. Share one budget among all the sessions of a process. */
  frameBudget?: FrameBudget;
  sendLimiters?: RateLimiter[];
  receiveLimiters?: RateLimiter[];
  timeouts?: Partial<Timeouts>;
}

/** The settings of a session, from its options and both HELLOs. */
export interface SessionSettings {
  link: Link;
  extended: boolean;
  canPunch: boolean;
  /** Those that both sides offer. */
  features: ReadonlySet<Feature>;
  onQuery: QueryHandler | undefined;
  compress: boolean;
  frameKey: Uint8Array | undefined;
  maxMessageBytes: number;
  frameBudget: FrameBudget;
  sendLimiters: RateLimiter[];
  receiveLimiters: RateLimiter[];
  timeouts: Timeouts;
}
