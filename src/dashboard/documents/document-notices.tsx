import { RotateCw } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { RecoveredNotice, RepeatedNotice } from '../ledger/recovered.js';
import { DeliveryTrouble } from '../peers/delivery-trouble.js';
import { PeerRemedy } from '../peers/peer-controls.js';
import { explainDeliveryError } from '../texts/delivery-errors.js';
import { documentPage } from '../texts/document-page.js';
import { documents } from '../texts/documents.js';
import { invoices } from '../texts/invoices.js';
import { textFor } from '../texts/say.js';
import { testPartner } from '../texts/test-partner.js';
import { InterruptedDocument, TransferProgress } from '../transfers/progress.js';
import { Button } from '../ui/button.js';
import { TechnicalDetail } from '../ui/disclosure.js';
import { Notice } from '../ui/notice.js';
import { BookedNotice } from './booking.js';
import { DismissButton, DismissedNotice } from './dismissal.js';
import { DocumentLink } from './document-link.js';
import { RemovedPeerNotice, type DocumentWithPeer } from './document-peer.js';
import { isStatusMessage } from './naming.js';

type UnreadReason = NonNullable<Document['noInvoiceReason']>;

interface NoticesProps extends DocumentWithPeer {
  nextAttemptAt: string | null | undefined;
}

export function DocumentNotices({ document, peer, nextAttemptAt }: NoticesProps): ReactNode {
  const { change } = useRights();
  const { status, resend, dismissedAt, replyTo, duplicateOf, noInvoiceReason: reason } = document;
  const isAnswerable = status === 'received' && document.channel === 'zcatp2p' && Boolean(document.invoices?.length);
  const needsPeer = status === 'failed' || resend?.status === 'failed' || isAnswerable;

  return (
    <>
      {document.test && (
        <Notice tone="info" title={testPartner.document}>
          {testPartner.documentHelp}
        </Notice>
      )}
      <DeliveryNotice document={document} peer={peer} nextAttemptAt={nextAttemptAt} />
      <RecoveredNotice document={document} />
      <RepeatedNotice document={document} />
      <BookedNotice document={document} />
      {dismissedAt !== null && <DismissedNotice id={document.id} at={dismissedAt} />}
      {change && needsPeer && peer === null && !document.test && <RemovedPeerNotice document={document} />}
      {isStatusMessage(document) && replyTo !== null && (
        <Notice tone="info">
          <p>
            {documents.statusMessageHelp} <DocumentLink id={replyTo} />
          </p>
        </Notice>
      )}
      {duplicateOf !== null && (
        <Notice tone="warning">
          <p>
            {documents.sameBytes} <DocumentLink id={duplicateOf} />
          </p>
        </Notice>
      )}
      {reason && !['not_an_invoice', 'invoice_status', 'discarded'].includes(reason.code) && (
        <UnreadNotice document={document} reason={reason} />
      )}
    </>
  );
}

function UnreadNotice({ document, reason }: { document: Document; reason: UnreadReason }): ReactNode {
  const valija = useValija();
  const [hasTried, setHasTried] = useState(false);
  const mayRead = useRights().change && document.contentErasedAt === null && reason.code !== 'status_refused';

  const read = useChange(async () => {
    await valija.call('readDocumentAgain', { params: { id: document.id } });
    setHasTried(true);
  });

  const again = mayRead && (
    <Button small icon={RotateCw} busy={read.busy} onClick={() => read.run()}>
      {invoices.readAgain}
    </Button>
  );

  return (
    <Notice tone="neutral" title={invoices.unread} actions={again}>
      {hasTried && !read.busy && `${invoices.stillUnread} `}
      {textFor(invoices.reasons, reason.code)} {document.channel !== 'upload' && invoices.unreadHelp}
      <TechnicalDetail>{reason.message}</TechnicalDetail>
    </Notice>
  );
}

function DeliveryNotice({ document, nextAttemptAt }: NoticesProps): ReactNode {
  const { change } = useRights();
  const { status, lastError, resend, peerId, companyId, channel, peerName, peerDeviceId, peerAddress, test } = document;

  if (status === 'failed' && lastError) {
    const dismiss = change && document.dismissedAt === null && <DismissButton id={document.id} />;

    return <DeliveryTrouble tone="danger" error={lastError} nextAttemptAt={null} actions={dismiss} />;
  }

  if (resend?.error) {
    return (
      <Notice tone="warning" title={documents.resendFailed}>
        {explainDeliveryError(resend.error.code, document).cause}. {documents.resendFailedHelp}
        <TechnicalDetail>{`${resend.error.code}: ${resend.error.message}`}</TechnicalDetail>
      </Notice>
    );
  }

  if (status !== 'queued') return null;

  const progress = <TransferProgress document={document} explained />;

  const resending = resend && (
    <Notice tone="info" title={documentPage.resending}>
      {documents.resendFailedHelp}
      {!lastError && progress}
    </Notice>
  );

  if (!lastError) {
    return (
      resending ?? (
        <Notice tone="info" title={documents.onItsWay}>
          {channel === 'email' ? documents.onItsWayByMail : documents.onItsWayHelp}
          {progress}
        </Notice>
      )
    );
  }

  const remedy = change && channel !== 'upload' && (
    <PeerRemedy
      small
      peer={{ id: peerId, companyId, channel, name: peerName, deviceId: peerDeviceId, address: peerAddress, test }}
      isPaused={lastError.code === 'paused'}
      error={lastError}
    />
  );

  return (
    <>
      {resending}
      <DeliveryTrouble tone="warning" about={document} error={lastError} nextAttemptAt={nextAttemptAt} actions={remedy}>
        {progress}
        {lastError.code === 'transfer_interrupted' && document.progress === null && (
          <InterruptedDocument peer={{ id: peerId, companyId }} />
        )}
      </DeliveryTrouble>
    </>
  );
}
