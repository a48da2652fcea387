import type { Chunks } from '../../base/pieces.js';
import type { DeliveryError } from '../../queue/lanes/lanes.js';
import type { Proof } from '../../queue/outbox/proofs.js';

/** A channel's open way to one peer: a session, a connection to a mail server, an HTTP client. */
export interface Carrier {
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

export interface OutgoingDocument {
  /** The same at every try, so that the peer can recognise a repeat. */
  id: string;
  contentType: string;
  filename: string | null;
  size: number;
  sha256: string;
  /** The id that the answered document's own sender gave it, which is the id that both sides know. */
  replyTo: string | null;
  /** A small body whole; a large one in chunks, which are read from the database only as they are taken. */
  body: Buffer | Chunks;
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
