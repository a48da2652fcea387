import type { ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { documentName, hasArrived, peerOfDocument } from '../documents/naming.js';
import { transfers } from '../texts/ledger/transfers.js';
import { FormDialog } from '../ui/dialog.js';

export function GiveUpDialog({ document }: { document: Document }): ReactNode {
  const valija = useValija();

  return (
    <FormDialog
      title={transfers.giveUpTitle(documentName(document), peerOfDocument(document))}
      description={hasArrived(document) ? transfers.giveUpResendHelp : transfers.giveUpHelp}
      cancelLabel={transfers.keepTrying}
      danger
      submitLabel={transfers.giveUp}
      submit={() => valija.call('giveUpDocument', { params: { id: document.id } })}
      success={transfers.givenUp}
    />
  );
}
