import { Send } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { PeerPicker } from '../peers/peer-picker.js';
import { sending } from '../texts/sending.js';
import { Button } from '../ui/button.js';
import { DropZone } from '../ui/drop-zone.js';
import { UploadItem } from './upload-item.js';
import { useUploads } from './use-uploads.js';

interface SenderProps {
  companyId: string;
  firstPeerId: string | undefined;
  replyTo?: string;
  /** Shown beside the recipient. */
  senderField?: ReactNode;
}

/** Dropping files only lists them. A sent invoice cannot be taken back, so sending needs a separate click. */
export function Sender({ companyId, firstPeerId, replyTo, senderField }: SenderProps): ReactNode {
  const [peerId, setPeerId] = useState(firstPeerId);
  const { uploads, unsent, isSending, add, remove, send } = useUploads();

  return (
    <>
      <div className="field-grid">
        {senderField}
        <PeerPicker
          label={sending.to}
          companyId={companyId}
          none={sending.byInvoice}
          value={peerId}
          onPick={setPeerId}
        />
      </div>
      <DropZone label={sending.drop} hint={sending.dropHint} multiple onFiles={add} />
      {uploads.length > 0 && (
        <ul className="card items" aria-label={sending.files} aria-live="polite">
          {uploads.map((upload) => (
            <UploadItem key={upload.key} upload={upload} onRemove={isSending ? undefined : () => remove(upload.key)} />
          ))}
        </ul>
      )}
      {(unsent.length > 0 || isSending) && (
        <div className="row">
          <Button
            variant="primary"
            icon={Send}
            busy={isSending}
            onClick={() => void send({ from: companyId, to: peerId, replyTo })}
          >
            {isSending ? sending.sending : sending.send(unsent.length)}
          </Button>
        </div>
      )}
    </>
  );
}
