import type { Route } from '../../peers/routing.js';
import type { Body } from '../documents/bodies.js';
import { mayBeStatusDocument } from '../documents/status-document.js';
import type { NewEnvelope } from '../documents/envelopes.js';
import type { SenderProof } from '../documents/provenance.js';

/** What a channel recognises a resent document by. It is unique within the receiving company. */
export interface DuplicateKey {
  /** The set within which `key` is unique: one sender's keys, or those of a whole channel. */
  namespace: string;
  key: string;
}

/** The receipt that a sender will be given. It is signed before the commit, so that the commit can keep it. */
export interface IssuedReceipt {
  /** Becomes the document's time. */
  storedAt: Date;
  signature: Buffer;
  /** It was given before, for a document that this gateway has lost since. */
  isRecovered: boolean;
}

/** The sender's signature, which the channel has verified. */
export interface KeptOrigin {
  record: Buffer;
  /** A second duplicate key: equal for two documents that the sender was given under one idempotency key. */
  keyTag: Buffer | undefined;
}

/** A document on its way into the inbox. */
export interface Arrival {
  id: string;
  /** Null if the channel cannot recognise a resend. */
  duplicateKey: DuplicateKey | null;
  senderDocumentId: string | null;
  contentType: string;
  filename: string | null;
  /** The id that the answered document's own sender gave it. */
  replyTo: string | null;
  /** Left out by zcatp2p, whose senders are always proved by their certificates. */
  proof?: SenderProof;
  envelope?: NewEnvelope;
  /** A document with a receipt enters the ledger that is kept for its sender. */
  receipt?: IssuedReceipt;
  origin?: KeptOrigin;
  body: Body;
}

/** Whether a document may be an invoice or a status document, and so must be read before it is published. */
export function isWorthReading({ contentType, body }: Arrival): boolean {
  return body.mayBeInvoice || mayBeStatusDocument(contentType, body.size);
}

/** Consecutive documents from one peer. They are stored together or not at all, which keeps their order. */
export interface Arrivals {
  route: Route;
  /** The peer's `revision` when the channel recognised the peer. If it has changed since, nothing is stored. */
  revision: number;
  documents: Arrival[];
}

/** An item of the receiving statement. */
export type RoutedArrival = Arrival & Omit<Arrivals, 'documents'>;

export interface Stored {
  /** `resent` and `conflict`: the duplicate key is known, with the same bytes or with others. */
  outcome: 'stored' | 'resent' | 'conflict';
  storedAt: Date;
  /** Of its receipt, if one is kept. */
  signature?: Buffer;
  /** The key that it was stored under before, if only its `keyTag` was known. */
  firstKey?: string;
}

/** What a large body is staged under. Undefined for a small one. */
export function uploadOf({ id, body }: Pick<Arrival, 'id' | 'body'>): string | undefined {
  return body.chunk ? undefined : (body.uploadId ?? id);
}
