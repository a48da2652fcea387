import type { ReactNode } from 'react';
import { taxIdsMatch } from '../../base/tax-id.js';
import type { Document, Schemas } from '../../client/index.js';
import { useCompany } from '../companies/use-companies.js';
import { Link } from '../navigation/link.js';
import { withScope } from '../navigation/scope.js';
import { peerPath } from '../peers/peer-reference.js';
import { channels } from '../texts/channels.js';
import { documentPage } from '../texts/document-page.js';
import { documents } from '../texts/documents.js';
import { proofs } from '../texts/proofs.js';
import { words } from '../texts/words.js';
import { Badge } from '../ui/badge.js';
import { ButtonLink } from '../ui/button.js';
import { Copyable } from '../ui/copy.js';
import { Notice } from '../ui/notice.js';
import { UnprovedBadge } from './badges.js';
import { correspondentOf, isAddressed, peerOfDocument, senderName } from './naming.js';
import { Party } from './party.js';

export interface DocumentWithPeer {
  document: Document;
  /** Null if it has no peer, or that has been removed, and undefined while that is not known. */
  peer: Schemas['DocumentTimeline']['currentPeer'] | undefined;
}

/** The line below a document's title: who it went to or came from, and by which channel unless that is Valija. */
export function DocumentRoute({ document, peer }: DocumentWithPeer): ReactNode {
  const { channel, sentBy } = document;
  if (channel === 'upload') return sentBy ? proofs.uploadedBy(senderName(sentBy)) : channels.names.upload;

  return (
    <>
      {isAddressed(document) ? documents.sentTo : documents.receivedFrom}{' '}
      <DocumentPeer document={document} peer={peer} />
      {channel !== 'zcatp2p' && ` · ${channels.names[channel]}`}
    </>
  );
}

function DocumentPeer({ document, peer }: DocumentWithPeer): ReactNode {
  const name = correspondentOf(document);
  if (!peer) return peer === null && document.peerId !== '' ? `${name} ${documentPage.removedPeer}` : name;

  return <Link to={peerPath({ id: peer.id, companyId: document.companyId })}>{name}</Link>;
}

function partOf(document: Document): string {
  const { channel, proof } = document;

  if (channel === 'upload') return documentPage.uploadedBy;
  if (!isAddressed(document)) return proof === 'none' ? documentPage.claimsToBeFrom : documentPage.receivedFrom;
  if (proof === null) return documentPage.addressedTo;

  return proof === 'mail_server' ? documentPage.mailedTo : documentPage.deliveredTo;
}

/** Who really got an invoice, or sent it, whatever the invoice says. */
export function PeerParty({ document, peer, buyerTaxId }: DocumentWithPeer & { buyerTaxId: string | null }): ReactNode {
  const isNotBuyer = isAddressed(document) && peer?.taxId && buyerTaxId && !taxIdsMatch(peer.taxId, buyerTaxId);

  return (
    <Party part={partOf(document)} name={<DocumentPeer document={document} peer={peer} />} taxId={peer?.taxId}>
      {isNotBuyer ? (
        <Badge tone="warning">{documentPage.notTheBuyer}</Badge>
      ) : (
        document.proof === 'none' && <UnprovedBadge document={document} />
      )}
    </Party>
  );
}

/** Stands in for the controls that need a peer. A retired company can add none, and so gets no advice. */
export function RemovedPeerNotice({ document }: { document: Document }): ReactNode {
  const { companyId, peerDeviceId, peerAddress } = document;
  if (useCompany(companyId).data?.retiredAt !== null) return null;

  const toPeers = (
    <ButtonLink small to={withScope('/peers', companyId)}>
      {documentPage.goToPeers}
    </ButtonLink>
  );

  return (
    <Notice tone="neutral" title={documentPage.peerIsGone(peerOfDocument(document))} actions={toPeers}>
      <div className="stack-tight">
        {peerAddress === null ? documentPage.peerIsGoneHelp : documentPage.addressIsGoneHelp}
        <Copyable label={peerAddress === null ? words.deviceId : proofs.toAddress}>
          {peerAddress ?? peerDeviceId}
        </Copyable>
      </div>
    </Notice>
  );
}
