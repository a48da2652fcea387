import type { ReactNode } from 'react';
import { taxIdsMatch } from '../../base/tax-id.js';
import type { Document, Schemas } from '../../client/index.js';
import { useCompany } from '../companies/use-companies.js';
import { Link } from '../navigation/link.js';
import { withScope } from '../navigation/scope.js';
import { peerPath } from '../peers/peer-reference.js';
import { documentPage } from '../texts/document-page.js';
import { words } from '../texts/words.js';
import { Badge } from '../ui/badge.js';
import { ButtonLink } from '../ui/button.js';
import { Copyable } from '../ui/copy.js';
import { Notice } from '../ui/notice.js';
import { peerOfDocument } from './naming.js';
import { Party } from './party.js';

export interface DocumentWithPeer {
  document: Document;
  /** Null if the peer has been removed, and undefined while that is not known. */
  peer: Schemas['DocumentTimeline']['currentPeer'] | undefined;
}

export function DocumentPeer({ document, peer }: DocumentWithPeer): ReactNode {
  const name = peerOfDocument(document);
  if (!peer) return peer === null ? `${name} ${documentPage.removedPeer}` : name;

  return <Link to={peerPath({ id: peer.id, companyId: document.companyId })}>{name}</Link>;
}

/** Who really got an invoice, or sent it, whatever the invoice says. */
export function PeerParty({ document, peer, buyerTaxId }: DocumentWithPeer & { buyerTaxId: string | null }): ReactNode {
  const isOutbound = document.direction === 'outbound';
  const sentPart = document.deliveredAt === null ? documentPage.addressedTo : documentPage.deliveredTo;
  const isNotBuyer = isOutbound && peer?.taxId && buyerTaxId && !taxIdsMatch(peer.taxId, buyerTaxId);

  return (
    <Party
      part={isOutbound ? sentPart : documentPage.receivedFrom}
      name={<DocumentPeer document={document} peer={peer} />}
      taxId={peer?.taxId}
    >
      {isNotBuyer && <Badge tone="warning">{documentPage.notTheBuyer}</Badge>}
    </Party>
  );
}

/** Stands in for the controls that need a peer. A retired company can add none, and so gets no advice. */
export function RemovedPeerNotice({ document }: { document: Document }): ReactNode {
  const { companyId, peerDeviceId } = document;
  if (useCompany(companyId).data?.retiredAt !== null) return null;

  const toPeers = (
    <ButtonLink small to={withScope('/peers', companyId)}>
      {documentPage.goToPeers}
    </ButtonLink>
  );

  return (
    <Notice tone="neutral" title={documentPage.peerIsGone(peerOfDocument(document))} actions={toPeers}>
      <div className="stack-tight">
        {documentPage.peerIsGoneHelp}
        <Copyable label={words.deviceId}>{peerDeviceId}</Copyable>
      </div>
    </Notice>
  );
}
