import type { ReactNode } from 'react';
import { Party } from '../documents/party.js';
import { peerName } from '../peers/peer-reference.js';
import { common } from '../texts/common.js';
import { sending } from '../texts/sending.js';
import { Button } from '../ui/button.js';
import { useDialogs } from '../ui/dialog-host.js';
import { Dialog } from '../ui/dialog.js';
import { TwoLines } from '../ui/two-lines.js';
import type { Reviewed } from './doubts.js';
import { contentOf, Doubts, recipientLine, StatedParty } from './upload-facts.js';

interface SendAnywayProps {
  files: Reviewed[];
  send: (files: Reviewed[]) => void;
}

/** Confirms sending files that have warnings. It shows all of them, each with its recipient. */
export function SendAnywayDialog({ files, send }: SendAnywayProps): ReactNode {
  const { close } = useDialogs();
  const checked = files.flatMap(({ upload, doubts }) =>
    upload.step.name === 'checked' ? { upload, doubts, check: upload.step.check } : [],
  );

  const confirm = (): void => {
    close();
    send(checked);
  };

  return (
    <Dialog wide title={sending.anywayTitle(checked.length)} description={sending.anywayHelp}>
      {/* The focus starts on the list, so that a long one opens at its top and not at the buttons. */}
      <ul className="uploads" aria-label={sending.files} tabIndex={0}>
        {checked.map(({ upload, doubts, check }) => (
          <li key={upload.id} className="stack-tight">
            <TwoLines second={contentOf(upload)}>
              <strong>{upload.name}</strong>
            </TwoLines>
            <div className="parties">
              <StatedParty part="buyer" reading={check} />
              <Party part={sending.recipient} name={peerName(check.recipient)} taxId={recipientLine(check.recipient)} />
            </div>
            <Doubts doubts={doubts} check={check} />
          </li>
        ))}
      </ul>
      <div className="row form-buttons">
        <Button onClick={close}>{common.cancel}</Button>
        <Button variant="danger" onClick={confirm}>
          {sending.anywaySubmit(checked.length)}
        </Button>
      </div>
    </Dialog>
  );
}
