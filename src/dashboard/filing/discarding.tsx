import { ArchiveRestore, ArchiveX } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { documentName } from '../documents/naming.js';
import { discarding } from '../texts/filing.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import type { MenuEntry } from '../ui/menu.js';
import { Notice } from '../ui/notice.js';
import { hasNoTransport, isDiscarded, useShowChanged } from './filed-document.js';

/** For the menu of a document's page. */
export function discardEntry(document: Document): MenuEntry | false {
  if (!hasNoTransport(document) || isDiscarded(document)) return false;

  return { label: discarding.discard, icon: ArchiveX, danger: true, opens: <DiscardDialog document={document} /> };
}

export function DiscardDialog({ document, onDone }: { document: Document; onDone?: () => void }): ReactNode {
  const valija = useValija();
  const showChanged = useShowChanged();
  const name = documentName(document);

  return (
    <FormDialog
      title={discarding.discardTitle(name)}
      description={discarding.discardHelp}
      danger
      submitLabel={discarding.discard}
      submit={() => valija.call('discardDocument', { params: { id: document.id } })}
      success={discarding.discardDone(name)}
      removes={document.id}
      onDone={(changed) => {
        showChanged(changed);
        onDone?.();
      }}
    />
  );
}

export function DiscardedNotice({ document }: { document: Document }): ReactNode {
  const valija = useValija();
  const name = documentName(document);

  const confirming = (
    <FormDialog
      title={discarding.restoreTitle(name)}
      description={discarding.restoreHelp}
      submitLabel={discarding.restore}
      submit={() => valija.call('restoreDocument', { params: { id: document.id } })}
      success={discarding.restoreDone(name)}
    />
  );

  const restore = useRights().change && (
    <DialogButton small icon={ArchiveRestore} opens={confirming}>
      {discarding.restore}
    </DialogButton>
  );

  return (
    <Notice tone="warning" title={discarding.discarded} actions={restore}>
      {discarding.discardedHelp}
    </Notice>
  );
}
