import { ChevronDown, Download, FileArchive, FileSpreadsheet } from 'lucide-react';
import type { ReactNode } from 'react';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { TranslatedError } from '../api/problems.js';
import { saveUrl } from '../api/save-file.js';
import { timeZone } from '../formats/times.js';
import { language } from '../preferences/language.js';
import { documents } from '../texts/documents.js';
import { testPartner } from '../texts/test-partner.js';
import { Button } from '../ui/button.js';
import { Menu } from '../ui/menu.js';
import { useTestsAmong } from './document-count.js';
import type { DocumentQuery, Sorting } from './document-query.js';

const TOO_LARGE = 413;

export function ExportMenu({ query, sorting }: { query: DocumentQuery; sorting: Sorting }): ReactNode {
  const valija = useValija();
  const omission = useTestsAmong(query)?.count ? `, ${testPartner.notExported}` : '';

  const save = useChange(async (operation: 'exportDocuments' | 'exportOriginals') => {
    const url = valija.urlOf(operation, { query: { ...query, ...sorting, locale: language, timeZone } });

    // A browser gives no reason for a refused download, so check with a HEAD request first.
    const { ok, status } = await fetch(url, { method: 'HEAD' });
    if (!ok) throw new TranslatedError(status === TOO_LARGE ? documents.exportTooLarge : documents.exportFailed);

    saveUrl(url);
  });

  return (
    <Menu
      trigger={(attributes) => (
        <Button icon={Download} busy={save.busy} aria-haspopup="menu" {...attributes}>
          {documents.export}
          <ChevronDown />
        </Button>
      )}
      entries={[
        { label: documents.exportList + omission, icon: FileSpreadsheet, run: () => save.run('exportDocuments') },
        { label: documents.exportOriginals + omission, icon: FileArchive, run: () => save.run('exportOriginals') },
      ]}
    />
  );
}
