import type { Chunks } from '../../base/pieces.js';
import type { DeliveryError } from '../../queue/lanes/lanes.js';
import type { OutboundFacts } from '../../queue/outbox/claim.js';
import type { Proof } from '../../queue/outbox/proofs.js';

/** A channel's open way to one peer: a session, a connection to a mail server, an HTTP client. */
export interface Carrier {
  /** It can send a small body as it is stored, and is then given that as `packed`. */
  takesPacked?: boolean;

  /** Called with each window before its documents are sent, for work that is cheaper in a batch. */
  prepare?(documents: OutboundFacts[]): void;

  /**
   * Called for each document in the lane's order, one call at a time. If the call rejects, or an answer that was in
   * flight does, the document stays queued and the lane backs off.
   */
  send(document: OutgoingDocument): Promise<Answer | InFlight>;
}

/** A carrier that stays open while its lane is empty. */
export interface LastingCarrier extends Carrier {
  /** Aborts when the carrier takes no more documents. Answers to those already sent may still come. */
  closing: AbortSignal;
}

/**
 * Written, and the next document may follow before this one is answered. Only for a protocol whose receiver stores nothing
 * after a temporary refusal, since a later document would otherwise overtake the refused one.
 */
export interface InFlight {
  outcome: 'in_flight';
  answer: Promise<Answer>;
}

export interface OutgoingDocument extends OutboundFacts {
  /** For a large body only. */
  transfer?: Transfer;
  /** A small body whole; a large one in chunks, which are read from the database only as they are taken. */
  body: Buffer | Chunks;
  /** The small body in LZ4. `body` is then expanded only if it is read. */
  packed?: Buffer;
}

/** For a carrier that can tell how far a large body has got. */
export interface Transfer {
  /** The body from a multiple of 256 KiB on. */
  readFrom(offset: number): Chunks;
  /** Call it at the start and as it goes. `resumes`: the peer has stored these bytes, and a later try goes on from them. */
  report(bytes: number, resumes: boolean): void;
}

export interface Delivered {
  outcome: 'delivered';
  proof: Proof;
}

/** Sending the document again cannot help. It fails, and the lane goes on with the next. */
export interface RefusedForGood {
  outcome: 'refused_for_good';
  error: DeliveryError;
}

/** The document stays queued, the carrier is given no further documents, and the lane backs off. */
export interface RefusedForNow {
  outcome: 'refused_for_now';
  error: DeliveryError;
}

/** The proof comes later, through `Outbox.recordLateAnswer`. If none comes in `waitMs`, the document is sent again. */
export interface AwaitingProof {
  outcome: 'awaiting_proof';
  waitMs: number;
}

export type Answer = Delivered | RefusedForGood | RefusedForNow | AwaitingProof;
