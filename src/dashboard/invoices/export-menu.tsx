import { ChevronDown, Download, FileArchive, FileSpreadsheet } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { TranslatedError } from '../api/problems.js';
import { useCurrentCompanyId } from '../companies/use-companies.js';
import { AboutCompany } from '../navigation/about-company.js';
import { documents } from '../texts/documents.js';
import { bulk, downloads } from '../texts/register/bulk.js';
import { Button } from '../ui/button.js';
import { FormDialog } from '../ui/dialog.js';
import { Choice } from '../ui/fields.js';
import { Menu } from '../ui/menu.js';
import { Loaded } from '../ui/states.js';
import { formatSums } from '../worklist/figures.js';
import { download } from './downloading.js';
import type { InvoiceFilter, Sorting } from './invoice-query.js';

interface Props {
  query: InvoiceFilter & Sorting;
}

export function ExportMenu({ query }: Props): ReactNode {
  const valija = useValija();
  const saveList = useChange(() => download(valija, 'exportInvoices', query));

  return (
    <AboutCompany id={useCurrentCompanyId() ?? null}>
      <Menu
        trigger={(attributes) => (
          <Button icon={Download} busy={saveList.busy} aria-haspopup="menu" {...attributes}>
            {documents.export}
            <ChevronDown />
          </Button>
        )}
        entries={[
          { label: documents.exportList, icon: FileSpreadsheet, run: () => saveList.run() },
          { label: documents.exportOriginals, icon: FileArchive, opens: <OriginalsDialog query={query} /> },
        ]}
      />
    </AboutCompany>
  );
}

/** The whole list in one ZIP. Invoices with a warning are ticked in together, unless the list is filtered by warnings. */
function OriginalsDialog({ query }: Props): ReactNode {
  const valija = useValija();
  const [includesWarned, setIncludesWarned] = useState(false);
  const unwarnedQuery = { ...query, warning: query.warning ?? 'none' };

  const all = useAnswer('listInvoices', { query: { ...query, limit: 1 } }, { pace: 'once' });
  const unwarned = useAnswer('listInvoices', { query: { ...unwarnedQuery, limit: 1 } }, { pace: 'once' });
  const chosen = includesWarned ? all : unwarned;
  const warnedCount = all.data && unwarned.data ? all.data.count - unwarned.data.count : 0;
  const texts = bulk.actions.download;

  const submit = async (): Promise<void> => {
    if (chosen.data?.count === 0) throw new TranslatedError(bulk.nothingIncluded);

    await download(valija, 'exportInvoiceOriginals', includesWarned ? query : unwarnedQuery);
  };

  return (
    <FormDialog
      title={chosen.data ? texts.title(chosen.data.count) : documents.exportOriginals}
      description={texts.help}
      submitLabel={texts.label}
      submit={submit}
    >
      <Loaded from={chosen}>
        {({ sums }) =>
          sums.length > 0 && (
            <strong>{`${texts.sum}: ${formatSums(sums.map(({ currency, gross }) => ({ currency, amount: gross })))}`}</strong>
          )
        }
      </Loaded>
      {warnedCount > 0 && (
        <Choice
          label={downloads.includeWarned(warnedCount)}
          checked={includesWarned}
          onChange={({ target }) => setIncludesWarned(target.checked)}
        />
      )}
    </FormDialog>
  );
}
