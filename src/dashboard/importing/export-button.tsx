import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { saveFile } from '../api/save-file.js';
import { useCompany } from '../companies/use-companies.js';
import { language } from '../preferences/language.js';
import { importing } from '../texts/importing.js';
import { words } from '../texts/words.js';
import { Button } from '../ui/button.js';
import type { Target } from './import-review.js';

/** Excel needs it to read the file as UTF-8, and reading the answer as text has dropped it. */
const BYTE_ORDER_MARK = '\ufeff';

/** Saves the companies, or the peers of one company or of all, as a file that can be imported. */
export function ExportButton({ of, companyId }: Target): ReactNode {
  const valija = useValija();
  const company = useCompany(companyId).data;

  const save = useChange(async () => {
    const csv = await (of === 'companies'
      ? valija.call('exportCompaniesCsv', { query: { locale: language } })
      : valija.call('exportPeersCsv', { query: { locale: language, companyId } }));

    saveFile(`${[words[of], company?.name].filter(Boolean).join(' - ')}.csv`, new Blob([BYTE_ORDER_MARK, csv]));
  });

  return (
    <Button icon={Download} busy={save.busy} onClick={() => save.run()}>
      {importing.export}
    </Button>
  );
}
