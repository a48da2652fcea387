import type { ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { DocumentLink } from '../documents/document-link.js';
import { formatBytes } from '../formats/numbers.js';
import { peerParams, type PeerReference } from '../peers/peer-reference.js';
import { transfers } from '../texts/ledger/transfers.js';

export function isTransferring({ progress, lastError }: Document): boolean {
  return progress !== null && lastError === null;
}

/** How far a large queued document has got. `explained` adds what a cut would do to it. */
export function TransferProgress({ document, explained }: { document: Document; explained?: true }): ReactNode {
  const { progress, size } = document;
  if (progress === null) return null;

  const { bytes, resumes, interruptions } = progress;
  const amount = (resumes ? transfers.confirmed : transfers.unconfirmed)(formatBytes(bytes), formatBytes(size));

  return (
    <span className="lines transfer">
      <progress aria-label={transfers.progress} value={bytes} max={size} />
      {explained ? (
        <span>
          {amount}. {resumes ? transfers.resumes : transfers.startsAgain}{' '}
          {interruptions > 0 && transfers.interruptions(interruptions)}
        </span>
      ) : (
        <small>{amount}</small>
      )}
    </span>
  );
}

/** Leads to the document that a peer's error `transfer_interrupted` is about. */
export function InterruptedDocument({ peer }: { peer: Pick<PeerReference, 'id' | 'companyId'> }): ReactNode {
  const id = useAnswer('getPeerBacklog', { params: peerParams(peer) }).data?.transferDocumentId;

  return (
    id && (
      <p>
        {transfers.interrupted} <DocumentLink id={id} />
      </p>
    )
  );
}
