import { useQueryClient } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { AboutCompany } from '../navigation/about-company.js';
import { peerName } from '../peers/peer-reference.js';
import { invoices } from '../texts/invoices.js';
import { sending } from '../texts/sending.js';
import { Button } from '../ui/button.js';
import { DropZone } from '../ui/drop-zone.js';
import { Choice } from '../ui/fields.js';
import { useToast } from '../ui/toasts.js';
import { review, stateOf, type Reviewed } from './doubts.js';
import { SendBar } from './send-bar.js';
import { UploadItem } from './upload-item.js';
import type { Upload } from './upload.js';
import { useUploadList, useUploads } from './uploads-host.js';

const MOST_FILES = 500;
const SHOWN_AT_A_TIME = 25;

/** A longer list gets a filter. */
const FEW_FILES = 3;

interface SenderProps {
  companyId: string;
  /** The recipient that each file starts with. Without one, an invoice starts with its buyer. */
  firstPeerId: string | undefined;
  replyTo?: string;
  senderField?: ReactNode;
}

/** Dropping files only checks them. A sent invoice cannot be taken back, so sending needs a separate click. */
export function Sender({ companyId, firstPeerId, replyTo, senderField }: SenderProps): ReactNode {
  const list = useUploadList();
  const showToast = useToast();
  const uploads = useUploads().filter((upload) => upload.companyId === companyId);

  const params = { id: companyId, peerId: firstPeerId ?? '' };
  const { data: peer } = useAnswer('getPeer', { params }, { pace: 'still', enabled: firstPeerId !== undefined });

  const add = (files: File[]): void => {
    const held = uploads.filter(({ step }) => step.name !== 'sent' && step.name !== 'lost');

    if (held.length + files.length > MOST_FILES) showToast('danger', sending.tooMany(MOST_FILES));
    else list.add(files, { companyId, to: firstPeerId, replyTo });
  };

  return (
    <>
      {senderField}
      <DropZone
        label={sending.drop}
        hint={peer ? sending.dropHintFor(peerName(peer)) : sending.dropHint}
        multiple
        onFiles={add}
      />
      <AboutCompany id={companyId}>{uploads.length > 0 && <Files uploads={uploads} />}</AboutCompany>
    </>
  );
}

function Files({ uploads }: { uploads: Upload[] }): ReactNode {
  const list = useUploadList();
  const queries = useQueryClient();
  const [shown, setShown] = useState(SHOWN_AT_A_TIME);

  // The filter keeps the files that it began with, so that one does not vanish when its recipient is chosen.
  const [singledOut, setSingledOut] = useState<Set<string>>();

  const files = review(uploads);
  const troubled = files.filter(needsAttention);
  const listed = files.filter((file) => !singledOut || singledOut.has(file.upload.id) || needsAttention(file));

  const send = (chosen: Reviewed[]): void => {
    setSingledOut(undefined);
    void list.send(chosen).then(() => queries.invalidateQueries());
  };

  return (
    <div className="stack-tight">
      {(files.length > FEW_FILES || singledOut) && (
        <div className="row spread">
          <Choice
            label={sending.onlyTroubled}
            checked={singledOut !== undefined}
            onChange={({ target }) =>
              setSingledOut(target.checked ? new Set(troubled.map(({ upload }) => upload.id)) : undefined)
            }
          />
          <Button small onClick={() => list.remove(uploads)}>
            {sending.clear}
          </Button>
        </div>
      )}
      {listed.length > 0 && (
        <ul className="card items uploads" aria-label={sending.files}>
          {listed.slice(0, shown).map((file) => (
            <UploadItem key={file.upload.id} file={file} uploads={uploads} send={send} />
          ))}
        </ul>
      )}
      {listed.length > shown && (
        <Button onClick={() => setShown(shown + SHOWN_AT_A_TIME)}>{invoices.showMore(listed.length - shown)}</Button>
      )}
      <SendBar files={files} send={send} />
    </div>
  );
}

function needsAttention(file: Reviewed): boolean {
  return ['doubtful', 'unaddressed', 'unsent', 'unanswered'].includes(stateOf(file));
}
