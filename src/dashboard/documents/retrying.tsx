import { RotateCw } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Input } from '../../client/index.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { TranslatedError } from '../api/problems.js';
import { CompanyName } from '../companies/company-name.js';
import { useCompany } from '../companies/use-companies.js';
import { documents } from '../texts/documents.js';
import { words } from '../texts/words.js';
import { Button } from '../ui/button.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Fact, Facts } from '../ui/facts.js';

type Selection = NonNullable<Input<'retryDocuments'>['body']>;

/** Returns a function that retries the selected documents, and resolves to how many were queued. */
function useRetryMany(selection: Selection): () => Promise<number> {
  const valija = useValija();

  return async () => {
    let total = 0;

    for (let hasMore = true; hasMore;) {
      const { retried, more } = await valija.call('retryDocuments', { body: selection });

      total += retried;
      hasMore = more && retried > 0;
    }

    if (total === 0) throw new TranslatedError(documents.noneRetried);

    return total;
  };
}

export function RetrySelectedButton({ ids, onDone }: { ids: string[]; onDone: () => void }): ReactNode {
  const retry = useChange(useRetryMany({ documentIds: ids }), { success: documents.retried, onDone });

  return (
    <Button small variant="primary" icon={RotateCw} busy={retry.busy} onClick={() => retry.run()}>
      {documents.retrySelected}
    </Button>
  );
}

interface RetryAllProps {
  companyId: string | undefined;
  /** Retries only this peer's documents. */
  peer?: Pick<Selection, 'peerId' | 'peerDeviceId'> & { name: string };
  small?: boolean;
}

/** A retired company sends nothing, and so gets no button. */
export function RetryAllButton({ companyId, peer, small }: RetryAllProps): ReactNode {
  const retry = useRetryMany({ companyId, peerId: peer?.peerId, peerDeviceId: peer?.peerDeviceId });
  if (useCompany(companyId).data?.retiredAt) return null;

  const confirming = (
    <FormDialog
      title={documents.retryAllTitle}
      description={documents.retryAllHelp}
      submitLabel={documents.retry}
      submit={retry}
      success={documents.retried}
    >
      <Facts>
        <Fact label={words.company} wide>
          <CompanyName id={companyId ?? null} />
        </Fact>
        <Fact label={words.peer} wide>
          {peer?.name}
        </Fact>
      </Facts>
    </FormDialog>
  );

  return (
    <DialogButton small={small} icon={RotateCw} opens={confirming}>
      {documents.retryAll}
    </DialogButton>
  );
}
