import { currentPeer } from '../../peers/recorded-peer.js';
import type { Fragment, Queryable } from '../../store/store.js';

/** What shows that a sent document has arrived. `mail_server` shows only that a server took it. */
export const DELIVERY_PROOFS = ['receipt', 'ack', 'mdn', 'unsigned_mdn', 'mail_server'] as const;

/**
 * What shows who a received or filed document is from: a zcatp2p peer's certificate, an AS2 signature, a DMARC pass for
 * an address that one seller uses, or the user or API key that uploaded it.
 */
export const SENDER_PROOFS = ['certificate', 'signature', 'dmarc', 'uploader', 'none'] as const;

export const PROOFS = [...DELIVERY_PROOFS, ...SENDER_PROOFS] as const;

export type SenderProof = (typeof SENDER_PROOFS)[number];
export type ProofName = (typeof PROOFS)[number];

/** The tax ids that are recorded here for the two companies that a document travels between. */
export interface RecordedTaxIds {
  companyTaxId: string | null;
  peerTaxId: string | null;
  /** No user has confirmed the peer's. */
  isPeerTaxIdClaimed?: boolean | null;
}

/** All that decides whether a received invoice is believed. */
export interface Provenance extends RecordedTaxIds {
  proof: ProofName;
}

/** In a statement about `documents`: its `ProofName`. zcatp2p stores none, which keeps its rows small. */
export const PROOF_OF_DOCUMENT = `coalesce(documents.proof, case
  when documents.status = 'received' then 'certificate' when documents.receipt_signature is null then 'ack' else 'receipt'
end)`;

/** In a statement about `documents`: the columns of its `Provenance`, by the tax ids that are recorded now. */
export function provenanceColumns(sql: Queryable): Fragment {
  return sql`
    ${sql.unsafe(PROOF_OF_DOCUMENT)} as proof, ${currentPeer(sql, 'documents', 'tax_id')} as peer_tax_id,
    ${currentPeer(sql, 'documents', 'tax_id_claimed')} as is_peer_tax_id_claimed,
    (select tax_id from companies where companies.id = documents.company_id) as company_tax_id`;
}
