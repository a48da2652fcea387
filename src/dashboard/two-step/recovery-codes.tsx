import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { useUser } from '../access/rights.js';
import { saveFile } from '../api/save-file.js';
import { twoStep } from '../texts/sign-in/two-step.js';
import { Button } from '../ui/button.js';
import { Copyable } from '../ui/copy.js';
import { useDialogs } from '../ui/dialog-host.js';
import { Dialog } from '../ui/dialog.js';
import { Notice } from '../ui/notice.js';

export function RecoveryCodes({ codes, onSaved }: { codes: string[]; onSaved: () => void }): ReactNode {
  const { email } = useUser();

  const download = (): void => {
    const lines = [`Valija · ${twoStep.codes}`, `${email} · ${location.host}`, twoStep.codesHelp, '', ...codes, ''];

    saveFile(twoStep.fileName, new Blob([lines.join('\r\n')], { type: 'text/plain' }));
  };

  return (
    <>
      <div className="recovery-codes keeps-lines">
        <Copyable label={twoStep.codes}>{codes.join('\n')}</Copyable>
      </div>
      <Notice tone="warning">{twoStep.shownOnce}</Notice>
      <div className="row form-buttons">
        <Button icon={Download} onClick={download}>
          {twoStep.download}
        </Button>
        <Button variant="primary" onClick={onSaved}>
          {twoStep.saved}
        </Button>
      </div>
    </>
  );
}

export function RecoveryCodesDialog({ codes }: { codes: string[] }): ReactNode {
  const { close } = useDialogs();

  return (
    <Dialog title={twoStep.codes} description={twoStep.codesHelp}>
      <RecoveryCodes codes={codes} onSaved={close} />
    </Dialog>
  );
}
