import type { Route } from '../../peers/routing.js';
import type { Body } from '../documents/bodies.js';
import { mayBeStatusDocument } from '../documents/status-document.js';

/** What a channel recognises a resent document by. It is unique within the receiving company. */
export interface DuplicateKey {
  /** Whose keys it is compared with: one sender's, or those of a whole channel. */
  namespace: string;
  key: string;
}

/** A document on its way into the inbox. */
export interface Arrival {
  id: string;
  /** Null if the channel has none. */
  duplicateKey: DuplicateKey | null;
  senderDocumentId: string | null;
  contentType: string;
  filename: string | null;
  /** The id that the answered document's own sender gave it. */
  replyTo: string | null;
  body: Body;
}

/** Whether it may be an invoice or an invoice's status, and so must be read before its event is raised. */
export function isWorthReading({ contentType, body }: Arrival): boolean {
  return body.mayBeInvoice || mayBeStatusDocument(contentType, body.size);
}

/** Consecutive documents from one peer. They are stored together or not at all, which keeps their order. */
export interface Arrivals {
  route: Route;
  /** Of the peer's settings that the channel recognised it under. */
  revision: number;
  documents: Arrival[];
}

/** An item of the receiving statement. */
export type RoutedArrival = Arrival & Omit<Arrivals, 'documents'>;

export interface Stored {
  /** `resent` and `conflict`: the duplicate key is known, with the same bytes or with others. */
  outcome: 'stored' | 'resent' | 'conflict';
  storedAt: Date;
}
