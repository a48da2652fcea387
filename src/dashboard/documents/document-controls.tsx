import { Ban, Download, FileCheck, Flag, Lock, LockOpen, Reply, RotateCw, ShieldCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { saveFile, saveUrl } from '../api/save-file.js';
import { discardEntry } from '../filing/discarding.js';
import { useTypingEntry } from '../filing/typing/typing-panel.js';
import { hasAs2Evidence, type Exchange } from '../as2/exchange.js';
import { useScopedNavigate } from '../navigation/scope.js';
import { sendPath } from '../sending/send-button.js';
import { documentPage } from '../texts/document-page.js';
import { documents } from '../texts/documents.js';
import { transfers } from '../texts/ledger/transfers.js';
import { GiveUpDialog } from '../transfers/give-up-dialog.js';
import { Button } from '../ui/button.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { MoreMenu } from '../ui/menu.js';
import { BookButton } from './booking.js';
import type { DocumentWithPeer } from './document-peer.js';
import { documentName, hasArrived, isStatusMessage } from './naming.js';

export function DocumentControls({
  document,
  peer,
  exchange,
}: DocumentWithPeer & { exchange: Exchange | null }): ReactNode {
  const valija = useValija();
  const { change } = useRights();
  const { id, status, contentErasedAt } = document;
  const params = { id };
  const isKept = contentErasedAt === null;

  // What is partly sent may have reached the peer, so it can only be given up.
  const isPartlySent = document.progress !== null;
  const canCancel = status === 'queued' && !isPartlySent && !hasArrived(document) && !isStatusMessage(document);
  const canRetry = status === 'queued' || status === 'failed' || (document.resend?.status === 'failed' && isKept);

  // Only zcatp2p carries a status message or a resend, and the peer may have left that channel.
  const hasWay = isStatusMessage(document) || hasArrived(document) ? peer?.channel === 'zcatp2p' : peer !== null;

  return (
    <>
      {isKept && (
        <a className="button" href={valija.urlOf('getDocumentContent', { params })} download>
          <Download />
          {documents.download}
        </a>
      )}
      {hasReceipt(document) && (isKept ? <EvidenceButton id={id} /> : <ReceiptButton id={id} />)}
      {hasAs2Evidence(document, exchange) && <EvidenceButton id={id} />}
      {change && <BookButton document={document} />}
      {change && canCancel && <CancelButton id={id} />}
      {change && isPartlySent && (
        <DialogButton icon={Flag} opens={<GiveUpDialog document={document} />}>
          {transfers.giveUp}
        </DialogButton>
      )}
      {change && canRetry && hasWay && <RetryButton id={id} hasFailed={status !== 'queued'} />}
      {change && <DocumentMenu document={document} peer={peer} />}
    </>
  );
}

/** A received document's receipt is the one that this gateway signed, which only another Valija gateway asks for. */
function hasReceipt({ proof, senderDocumentId }: Document): boolean {
  return proof === 'receipt' || (proof === 'certificate' && senderDocumentId !== null);
}

function EvidenceButton({ id }: { id: string }): ReactNode {
  const url = useValija().urlOf('getDocumentEvidence', { params: { id } });

  return (
    <Button icon={ShieldCheck} title={documents.evidenceHelp} onClick={() => saveUrl(url)}>
      {documents.evidence}
    </Button>
  );
}

/** The evidence needs the original, so once that is erased the receipt is offered alone. */
function ReceiptButton({ id }: { id: string }): ReactNode {
  const valija = useValija();

  const save = useChange(async () => {
    const receipt = await valija.call('getDocumentReceipt', { params: { id } });

    saveFile(`receipt-${id}.json`, new Blob([JSON.stringify(receipt, null, 2)], { type: 'application/json' }));
  });

  return (
    <Button icon={FileCheck} title={documentPage.receiptHelp} busy={save.busy} onClick={() => save.run()}>
      {documentPage.receipt}
    </Button>
  );
}

export function RetryButton({ id, hasFailed, small }: { id: string; hasFailed: boolean; small?: boolean }): ReactNode {
  const valija = useValija();

  const retry = useChange(() => valija.call('retryDocument', { params: { id } }), {
    success: hasFailed ? documents.retried(1) : documents.tryingNow,
  });

  return (
    <Button variant="primary" small={small} icon={RotateCw} busy={retry.busy} onClick={() => retry.run()}>
      {hasFailed ? documents.retry : documents.retryNow}
    </Button>
  );
}

function CancelButton({ id }: { id: string }): ReactNode {
  const valija = useValija();

  const confirming = (
    <FormDialog
      title={documents.cancelTitle}
      description={documents.cancelHelp}
      cancelLabel={documents.keep}
      danger
      submitLabel={documents.cancel}
      submit={() => valija.call('cancelDocument', { params: { id } })}
      success={documents.cancelled}
    />
  );

  return (
    <DialogButton icon={Ban} opens={confirming}>
      {documents.cancel}
    </DialogButton>
  );
}

function DocumentMenu({ document, peer }: DocumentWithPeer): ReactNode {
  const { id, companyId, legalHold, contentErasedAt } = document;
  const { own } = useRights();
  const valija = useValija();
  const go = useScopedNavigate();
  const typingEntry = useTypingEntry(document);
  const hold = useChange(() => valija.call('holdDocument', { params: { id } }), { success: documents.holdDone });

  const releasing = (
    <FormDialog
      title={documentPage.releaseTitle(documentName(document))}
      description={documents.releaseHelp}
      danger
      submitLabel={documents.release}
      submit={() => valija.call('releaseDocument', { params: { id } })}
      success={documents.releaseDone}
    />
  );

  return (
    <MoreMenu
      entries={[
        peer !== null &&
          document.peerId !== '' &&
          document.status !== 'filed' && {
            label: documents.reply,
            icon: Reply,
            run: () => go(sendPath({ from: companyId, to: peer?.id ?? document.peerId, replyTo: id })),
          },
        legalHold && own && { label: documents.release, icon: LockOpen, opens: releasing },
        !legalHold && contentErasedAt === null && { label: documents.hold, icon: Lock, run: hold.run },
        document.status === 'queued' &&
          document.progress === null && {
            label: transfers.giveUp,
            icon: Flag,
            opens: <GiveUpDialog document={document} />,
          },
        typingEntry,
        discardEntry(document),
      ]}
    />
  );
}
