import type { DocumentPart } from '../documents/document-parts.js';
import { lookForStatusesOf } from '../invoices/unmatched-statuses.js';

/** What shows that a peer has a document. The channel must have verified the proof: the queue only stores it. */
export type Proof =
  /**
   * The peer's signature over the document's id, hash and size, and the time that it was stored. `firstId` is the id
   * that it names, if that is not the document's own.
   */
  | { kind: 'receipt'; storedAt: Date; signature: Buffer; firstId?: string }
  /** The peer said so on an authenticated connection, and there is nothing to show a third party. */
  | { kind: 'ack' }
  /** An MDN with our MIC, or the words with which a mail server took it. `answer` goes into the document's envelope. */
  | { kind: 'mdn' | 'unsigned_mdn' | 'mail_server'; answer: Buffer };

export interface ProvedDelivery {
  tenantId: string;
  documentId: string;
  proof: Proof;
}

/** The parts of the settling statement that keep the proofs. Every part sees every delivery of the batch, of any kind. */
export function keepProofs(batch: ProvedDelivery[]): DocumentPart<ProvedDelivery>[] {
  return [
    KEEP_RECEIPT,
    batch.some(({ proof }) => 'answer' in proof) ? KEEP_ANSWER : {},
    batch.some(({ proof }) => firstIdOf(proof) !== undefined) ? KEEP_FIRST_ID : {},
  ];
}

function firstIdOf(proof: Proof): string | undefined {
  return proof.kind === 'receipt' ? proof.firstId : undefined;
}

const KEEP_RECEIPT: DocumentPart<ProvedDelivery> = {
  inputs: {
    stored_at: { type: 'timestamptz', of: ({ proof }) => (proof.kind === 'receipt' ? proof.storedAt : null) },
    signature: { type: 'text', of: ({ proof }) => (proof.kind === 'receipt' ? proof.signature.toString('hex') : null) },
  },
  // A document that was resent keeps its first receipt, which proves the earlier time.
  columns: {
    receipt_stored_at: 'coalesce(receipt_stored_at, proved.stored_at)',
    receipt_signature: "coalesce(receipt_signature, decode(proved.signature, 'hex'))",
  },
};

const KEEP_FIRST_ID: DocumentPart<ProvedDelivery> = {
  inputs: { named_id: { type: 'text', of: ({ proof }) => firstIdOf(proof) } },
  columns: { first_id: 'case when receipt_signature is null then proved.named_id else first_id end' },
  steps: { awaited: lookForStatusesOf('select first_id from delivered') },
};

const KEEP_ANSWER: DocumentPart<ProvedDelivery> = {
  inputs: {
    proof_name: { type: 'text', of: ({ proof }) => ('answer' in proof ? proof.kind : null) },
    new_answer: { type: 'text', of: ({ proof }) => ('answer' in proof ? proof.answer.toString('base64') : null) },
  },
  columns: { proof: 'proved.proof_name' },
  steps: {
    answered: `
      update envelopes set answer = decode(new_answer, 'base64')
      from (
        select new_answer, (select ctid from envelopes where document_id = input.id) as address
        from input where new_answer is not null and (id collate "C" in (select id from delivered)) is true offset 0
      ) as given
      where envelopes.ctid = given.address`,
  },
};
