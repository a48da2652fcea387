import { useState, type ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import { formatCount } from '../formats/numbers.js';
import { common } from '../texts/common.js';
import { importing } from '../texts/importing.js';
import { Button } from '../ui/button.js';
import { useDialogs } from '../ui/dialog-host.js';
import { Dialog } from '../ui/dialog.js';
import { DropZone } from '../ui/drop-zone.js';
import { Notice } from '../ui/notice.js';
import { ImportReview, type Target } from './import-review.js';

const MAX_MEBIBYTES = LIMITS.importBytes / 2 ** 20;

export function ImportCompaniesDialog(): ReactNode {
  return <ImportDialog title={importing.companiesTitle} columns={importing.companiesColumns} of="companies" />;
}

/** Without `companyId`, each row names its company. */
export function ImportPeersDialog({ companyId }: { companyId?: string }): ReactNode {
  if (companyId === undefined) {
    return <ImportDialog title={importing.manyCompaniesTitle} columns={importing.manyCompaniesColumns} of="peers" />;
  }

  return (
    <ImportDialog title={importing.peersTitle} columns={importing.peersColumns} of="peers" companyId={companyId} />
  );
}

function ImportDialog({ title, columns, ...target }: Target & { title: string; columns: string }): ReactNode {
  const { close } = useDialogs();
  const [file, setFile] = useState<{ name: string; body: Blob }>();
  const [refusal, setRefusal] = useState<string>();

  // The bytes are copied, so that what is imported is what was previewed, even if the file is saved again meanwhile.
  const choose = (chosen: File): void => {
    setRefusal(chosen.size > LIMITS.importBytes ? importing.tooLarge(MAX_MEBIBYTES) : undefined);
    if (chosen.size > LIMITS.importBytes) return;

    chosen.arrayBuffer().then(
      (bytes) => setFile({ name: chosen.name, body: new Blob([bytes]) }),
      () => setRefusal(importing.fileFaults.format),
    );
  };

  const buttons = (
    <>
      <Button onClick={close}>{common.cancel}</Button>
      {file && <Button onClick={() => setFile(undefined)}>{importing.another}</Button>}
    </>
  );

  return (
    <Dialog title={title} description={file?.name ?? importing.help(formatCount(LIMITS.importedRows))} wide>
      {file ? (
        <ImportReview {...target} body={file.body} otherButtons={buttons} />
      ) : (
        <>
          <DropZone
            label={importing.drop}
            hint={columns}
            accept=".xlsx,.csv,.tsv,.txt"
            onFiles={([chosen]) => chosen && choose(chosen)}
          />
          {refusal !== undefined && (
            <Notice tone="danger" role="alert">
              {refusal}
            </Notice>
          )}
          <div className="row form-buttons">{buttons}</div>
        </>
      )}
    </Dialog>
  );
}
