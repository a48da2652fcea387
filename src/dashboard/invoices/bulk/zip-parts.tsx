import { Check, Download } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Valija } from '../../../client/index.js';
import { useChange } from '../../api/changes.js';
import { useValija } from '../../api/connection.js';
import { downloads } from '../../texts/register/bulk.js';
import type { Entry } from '../../texts/register/lists.js';
import { Button } from '../../ui/button.js';
import { ProblemNotice } from '../../ui/form.js';
import { Notice } from '../../ui/notice.js';
import { download, IDS_IN_URL } from '../downloading.js';
import { inBatches, type Result } from './actions.js';

function downloadPart(valija: Valija, entries: Entry[]): Promise<void> {
  const [companyId, other] = new Set(entries.map((entry) => entry.companyId));
  const ids = entries.map(({ id }) => id).join();

  // The company gives the file its name.
  return download(valija, 'exportInvoiceOriginals', { ids, companyId: other === undefined ? companyId : undefined });
}

/** Starts only the first ZIP: a browser blocks a series of downloads, and the gateway runs few at once. */
export async function startDownload(valija: Valija, entries: Entry[]): Promise<Result[]> {
  const parts = inBatches(entries, IDS_IN_URL);

  await downloadPart(valija, parts[0] ?? []);

  return parts.flatMap((part, at) =>
    part.map((entry) => ({ entry, outcome: 'done', reason: parts.length > 1 ? downloads.part(at + 1) : undefined })),
  );
}

/** A button for each ZIP, if the selection needs several. */
export function ZipParts({ results }: { results: Result[] }): ReactNode {
  const valija = useValija();
  const [started, setStarted] = useState([0]);
  const parts = inBatches(
    results.flatMap(({ entry, outcome }) => (outcome === 'done' ? entry : [])),
    IDS_IN_URL,
  );

  const start = useChange(
    async (at: number) => {
      await downloadPart(valija, parts[at] ?? []);
      setStarted((before) => [...before, at]);
    },
    { showsOwnError: true },
  );

  if (parts.length < 2) return null;

  const buttons = parts.map((_, at) => (
    <Button
      key={at}
      small
      icon={started.includes(at) ? Check : Download}
      busy={start.busy}
      onClick={() => start.run(at)}
    >
      {downloads.part(at + 1)}
    </Button>
  ));

  return (
    <>
      <Notice tone="info" actions={buttons}>
        {downloads.parts(parts.length)}
      </Notice>
      {start.error && <ProblemNotice error={start.error} />}
    </>
  );
}
