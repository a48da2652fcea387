import { Ban, Download, Lock, LockOpen, Reply, RotateCw, ShieldCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { saveUrl } from '../api/save-file.js';
import { useScopedNavigate } from '../navigation/scope.js';
import { sendPath } from '../sending/send-button.js';
import { documents } from '../texts/documents.js';
import { Button } from '../ui/button.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { MoreMenu } from '../ui/menu.js';

export function DocumentControls({ document }: { document: Document }): ReactNode {
  const valija = useValija();
  const { change } = useRights();
  const { id, status, contentErasedAt } = document;
  const params = { id };
  const hasArrived = status === 'delivered' || status === 'received';
  const canResendAgain = document.resend?.status === 'failed' && contentErasedAt === null;

  return (
    <>
      {contentErasedAt === null && (
        <a className="button" href={valija.urlOf('getDocumentContent', { params })} download>
          <Download />
          {documents.download}
        </a>
      )}
      {hasArrived && contentErasedAt === null && <EvidenceButton id={id} />}
      {change && status === 'queued' && <CancelButton id={id} />}
      {change && (status === 'queued' || status === 'failed' || canResendAgain) && <RetryButton document={document} />}
      {change && <DocumentMenu document={document} />}
    </>
  );
}

/** Not a plain link: a peer without Valija's extension signs no receipt, and the user needs that error explained. */
function EvidenceButton({ id }: { id: string }): ReactNode {
  const valija = useValija();

  const save = useChange(async () => {
    await valija.call('getDocumentReceipt', { params: { id } });
    saveUrl(valija.urlOf('getDocumentEvidence', { params: { id } }));
  });

  return (
    <Button icon={ShieldCheck} title={documents.evidenceHelp} busy={save.busy} onClick={() => save.run()}>
      {documents.evidence}
    </Button>
  );
}

function RetryButton({ document: { id, status } }: { document: Document }): ReactNode {
  const valija = useValija();
  const hasFailed = status !== 'queued';

  const retry = useChange(() => valija.call('retryDocument', { params: { id } }), {
    success: hasFailed ? documents.retried(1) : documents.tryingNow,
  });

  return (
    <Button variant="primary" icon={RotateCw} busy={retry.busy} onClick={() => retry.run()}>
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

function DocumentMenu({
  document: { id, companyId, peerId, legalHold, contentErasedAt },
}: {
  document: Document;
}): ReactNode {
  const valija = useValija();
  const go = useScopedNavigate();
  const hold = useChange(() => valija.call('holdDocument', { params: { id } }), { success: documents.holdDone });

  const releasing = (
    <FormDialog
      title={documents.release}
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
        {
          label: documents.reply,
          icon: Reply,
          run: () => go(sendPath({ from: companyId, to: peerId, replyTo: id })),
        },
        legalHold && { label: documents.release, icon: LockOpen, opens: releasing },
        !legalHold && contentErasedAt === null && { label: documents.hold, icon: Lock, run: hold.run },
      ]}
    />
  );
}
