import { CircleAlert, FileText, RotateCw, Send, TriangleAlert, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Party } from '../documents/party.js';
import { PeerPicker } from '../peers/peer-picker.js';
import { peerName } from '../peers/peer-reference.js';
import { TestBadge } from '../test-partner/test-badge.js';
import { common } from '../texts/common.js';
import { problems, unexpectedProblem } from '../texts/problems.js';
import { textFor } from '../texts/say.js';
import { sending } from '../texts/sending.js';
import { Badge, type Appearance } from '../ui/badge.js';
import { Button, IconButton } from '../ui/button.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Item } from '../ui/item.js';
import { Notice } from '../ui/notice.js';
import { AddRecipientButtons, FoundBuyer } from './add-recipient.js';
import { ConfirmRecipientButton } from './confirm-recipient.js';
import { stateOf, type Reviewed, type State } from './doubts.js';
import { SendAnywayDialog } from './send-anyway-dialog.js';
import { SentItem } from './sent-item.js';
import { contentOf, Doubts, recipientLine, StatedParty } from './upload-facts.js';
import { FILE_UNREADABLE, filesLike, isWorthChecking, type Upload } from './upload.js';
import { useUploadList } from './uploads-host.js';

const APPEARANCES: Record<State, Appearance> = {
  checking: { tone: 'neutral', icon: FileText },
  ready: { tone: 'info', icon: FileText },
  doubtful: { tone: 'warning', icon: TriangleAlert },
  unaddressed: { tone: 'warning', icon: CircleAlert },
  unsent: { tone: 'danger', icon: CircleAlert },
  unanswered: { tone: 'danger', icon: CircleAlert },
  sending: { tone: 'info', icon: Send },
  sent: { tone: 'good', icon: Send },
};

interface UploadItemProps {
  file: Reviewed;
  /** All the company's files. */
  uploads: Upload[];
  send: (files: Reviewed[]) => void;
}

export function UploadItem({ file, uploads, send }: UploadItemProps): ReactNode {
  const list = useUploadList();
  const { upload, doubts } = file;
  const { name, step } = upload;
  const state = stateOf(file);
  const { tone, icon } = APPEARANCES[state];

  if (step.name === 'sent') return <SentItem name={name} id={step.documentId} stored={step.document} />;

  if (step.name === 'waiting' || step.name === 'sending') {
    return (
      <Item tone={tone} icon={icon} title={name}>
        <progress aria-label={sending.uploading(name)} value={step.name === 'sending' ? step.sentShare : 0} />
      </Item>
    );
  }

  const alike = step.name === 'checked' && upload.to !== undefined ? filesLike(upload, uploads) : [];

  const title = (
    <span className="row spread">
      <span className="row">
        {name} <Badge tone={tone}>{sending.states[state]}</Badge>
        {step.name === 'checked' && <TestBadge of={step.check.recipient} />}
      </span>
      <IconButton label={sending.remove(name)} icon={X} onClick={() => list.remove([upload])} />
    </span>
  );

  return (
    <Item tone={tone} icon={icon} title={title}>
      <div className="stack-tight">
        {step.name !== 'lost' && (
          <>
            <small>{contentOf(upload)}</small>
            <div className="parties">
              <StatedParty part="buyer" reading={upload.reading} />
              <Recipient upload={upload} />
            </div>
          </>
        )}
        {step.name === 'checked' && <Doubts doubts={doubts} check={step.check} />}
        {step.name === 'refused' && <Notice tone={tone}>{whyRefused(upload) ?? step.explanation}</Notice>}
        {step.name === 'lost' && <Notice tone={tone}>{whyLost(upload, step.code)}</Notice>}
        <FoundBuyer upload={upload} uploads={uploads} />
        <div className="row">
          {step.name === 'checked' && doubts.some(({ code }) => code === 'recipient_unverified') && (
            <ConfirmRecipientButton check={step.check} />
          )}
          {doubts.length > 0 && (
            <DialogButton small icon={Send} opens={<SendAnywayDialog files={[file]} send={send} />}>
              {sending.anyway}
            </DialogButton>
          )}
          <AddRecipientButtons upload={upload} uploads={uploads} />
          {(doubts.length > 0 || isWorthChecking(upload)) && (
            <Button small icon={RotateCw} onClick={() => list.checkAgain([upload])}>
              {sending.checkAgain}
            </Button>
          )}
          {alike.length > 0 && (
            <Button small onClick={() => list.checkAgain(alike, { to: upload.to })}>
              {(upload.reading?.invoices.length ? sending.sameForBuyer : sending.sameForFiles)(alike.length)}
            </Button>
          )}
        </div>
      </div>
    </Item>
  );
}

/** A reply can go only to the peer of the document that it answers, so it offers no choice. */
function Recipient({ upload }: { upload: Upload }): ReactNode {
  const list = useUploadList();
  const { companyId, to, replyTo, reading, step } = upload;
  const found = 'check' in step ? step.check.recipient : undefined;
  const line = found && recipientLine(found);
  const value = to ?? found?.id;

  if (replyTo !== undefined) return found && <Party part={sending.recipient} name={peerName(found)} taxId={line} />;

  return (
    <PeerPicker
      label={sending.recipient}
      hint={line}
      companyId={companyId}
      none={value === undefined ? common.choose : reading?.invoices.length ? sending.byInvoice : undefined}
      value={value}
      onPick={(picked) => list.checkAgain([upload], { to: picked })}
    />
  );
}

/** Undefined where the error's general text says it well. */
function whyRefused({ mayBeSent, to, reading, step }: Upload): string | undefined {
  if (mayBeSent) return sending.unanswered;
  if (to !== undefined || step.name !== 'refused' || step.code !== 'unknown_recipient') return undefined;

  return reading?.invoices.length ? sending.buyerIsNoPeer : sending.chooseRecipient;
}

function whyLost({ mayBeSent }: Upload, code: string | undefined): string {
  if (mayBeSent) return sending.unansweredAndLost;
  if (code === FILE_UNREADABLE) return sending.unreadable;
  if (code === undefined) return sending.lost;

  const cause = code === 'unknown_recipient' ? sending.hadNoRecipient : textFor(problems, code);

  return `${cause ?? unexpectedProblem} ${sending.dropAgain}`;
}
