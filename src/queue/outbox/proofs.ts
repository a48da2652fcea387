import type { DocumentPart } from '../documents/document-parts.js';

/** What shows that a peer has a document. The channel must have verified the proof: the queue only stores it. */
export type Proof =
  /** The peer's signature over the document's id, hash and size, and the time that it was stored. */
  | { kind: 'receipt'; storedAt: Date; signature: Buffer }
  /** The peer said so on an authenticated connection, and there is nothing to show a third party. */
  | { kind: 'ack' };

export interface ProvedDelivery {
  tenantId: string;
  documentId: string;
  proof: Proof;
}

/** How the settling statement keeps each kind of proof. Every part sees every delivery of a batch, of any kind. */
export const PROOF_PARTS: Record<Proof['kind'], DocumentPart<ProvedDelivery>> = {
  receipt: {
    inputs: {
      stored_at: { type: 'timestamptz', of: ({ proof }) => (proof.kind === 'receipt' ? proof.storedAt : null) },
      signature: {
        type: 'text',
        of: ({ proof }) => (proof.kind === 'receipt' ? proof.signature.toString('hex') : null),
      },
    },
    // A document that was resent keeps its first receipt, which proves the earlier time.
    columns: {
      receipt_stored_at: 'coalesce(receipt_stored_at, proved.stored_at)',
      receipt_signature: "coalesce(receipt_signature, decode(proved.signature, 'hex'))",
    },
  },
  ack: {},
};
