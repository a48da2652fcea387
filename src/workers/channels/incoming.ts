import type { Route } from '../../peers/routing.js';
import type { Arrival, DuplicateKey, IssuedReceipt } from '../../queue/inbox/arrivals.js';

/** Who documents come from. */
export interface Source {
  route: Route;
  /** The peer's `revision` when the channel recognised the peer. Once its settings change, nothing more is stored. */
  revision: number;
  /** The tenant's quota. */
  maxStorageBytes: number | null;
  /** Whether an error that a body threw condemns only that document, so that later ones may still be stored. */
  isAboutOneDocument?: (error: unknown) => boolean;
}

export interface IncomingDocument extends Pick<Arrival, 'proof' | 'envelope' | 'origin'> {
  /** Null when the channel cannot tell a resend from a new document. Repeated bytes then get a `duplicateOf`. */
  duplicateKey: DuplicateKey | null;
  /** The id that the sender gave the document, which the API shows. It is kept only with a duplicate key. */
  senderDocumentId: string | null;
  contentType: string;
  filename: string | null;
  /** The id of a document that we sent to this peer, or the duplicate key of one that it sent before. */
  replyTo: string | null;
  size: number;
  /** Give it only if the channel verifies the body against it. A large resend is then recognised without being read. */
  sha256: string | undefined;
  body: Buffer | AsyncIterable<Buffer>;
  /** A small body as it is stored, if it came so, and has been found to expand to `body`. */
  packed?: Buffer;
  /** Where `body` begins, from a sender that can resume. What comes of a large body is then kept if the rest does not. */
  offset?: number;
  /** For a channel whose receipts are kept. It is given the present time, or may return a receipt that it gave before. */
  issueReceipt?: (now: Date) => IssuedReceipt;
}

const IS_PERMANENT = {
  too_large: true,
  key_conflict: true,
  key_tag_conflict: true,
  wrong_hash: true,
  wrong_offset: false,
  over_quota: false,
  peer_changed: false,
};

export type InboxRefusalReason = keyof typeof IS_PERMANENT;

/** The inbox did not store a document. The channel tells the sender in its own protocol's terms. */
export class InboxRefusal extends Error {
  readonly reason: InboxRefusalReason;

  constructor(reason: InboxRefusalReason, message: string) {
    super(message);
    this.reason = reason;
  }

  /** Sending the same document again cannot help. */
  get permanent(): boolean {
    return IS_PERMANENT[this.reason];
  }
}
