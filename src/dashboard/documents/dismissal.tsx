import { BellOff, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { common } from '../texts/common.js';
import { documentPage } from '../texts/document-page.js';
import { Button } from '../ui/button.js';
import { Notice } from '../ui/notice.js';
import { Time } from '../ui/time.js';

export function DismissButton({ id }: { id: string }): ReactNode {
  const valija = useValija();
  const dismiss = useChange(() => valija.call('dismissDocument', { params: { id } }));

  return (
    <Button small icon={BellOff} title={documentPage.dismissHelp} busy={dismiss.busy} onClick={() => dismiss.run()}>
      {common.dismiss}
    </Button>
  );
}

export function DismissedNotice({ id, at }: { id: string; at: string }): ReactNode {
  const valija = useValija();
  const undo = useChange(() => valija.call('undismissDocument', { params: { id } }), {
    success: documentPage.undismissDone,
  });

  const undoing = useRights().change && (
    <Button small icon={Undo2} busy={undo.busy} onClick={() => undo.run()}>
      {documentPage.undismiss}
    </Button>
  );

  return (
    <Notice tone="neutral" title={documentPage.dismissed} actions={undoing}>
      <p>
        <Time at={at} /> · {documentPage.dismissHelp}
      </p>
    </Notice>
  );
}
