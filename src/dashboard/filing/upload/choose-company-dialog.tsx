import { useState, type ReactNode } from 'react';
import { TranslatedError } from '../../api/problems.js';
import { CompanyPicker } from '../../companies/company-picker.js';
import { someOf } from '../../sending/upload-facts.js';
import { uploading } from '../../texts/filing.js';
import { words } from '../../texts/words.js';
import { FormDialog } from '../../ui/dialog.js';
import type { DroppedFile } from './dropped-file.js';
import { useFilingList } from './filing-host.js';

export function ChooseCompanyDialog({ files }: { files: DroppedFile[] }): ReactNode {
  const list = useFilingList();
  const [companyId, setCompanyId] = useState<string>();

  const submit = (): Promise<void> => {
    if (companyId === undefined) return Promise.reject(new TranslatedError(uploading.needsCompany));

    list.uploadAgain(files, { companyId });

    return Promise.resolve();
  };

  return (
    <FormDialog
      title={uploading.chooseForAll(files.length)}
      description={someOf(files.map(({ name }) => name))}
      submitLabel={uploading.fileThem(files.length)}
      submit={submit}
    >
      <CompanyPicker label={words.company} value={companyId} onPick={setCompanyId} />
    </FormDialog>
  );
}
