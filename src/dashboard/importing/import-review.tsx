import { useState, type ReactNode } from 'react';
import { ValijaError } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { useFirstCompanies } from '../companies/use-companies.js';
import { importing } from '../texts/importing.js';
import { textFor } from '../texts/say.js';
import { Button } from '../ui/button.js';
import { useDialogs } from '../ui/dialog-host.js';
import { TechnicalDetail } from '../ui/disclosure.js';
import { Choice } from '../ui/fields.js';
import { ProblemNotice } from '../ui/form.js';
import { Notice } from '../ui/notice.js';
import { Loading } from '../ui/states.js';
import { ColumnMapping } from './column-mapping.js';
import { ImportPreview, type Report } from './import-preview.js';
import { useLayout } from './use-layout.js';

export interface Target {
  of: 'companies' | 'peers';
  /** The company that gets the peers. */
  companyId?: string;
}

const OPERATIONS = { companies: 'importCompaniesCsv', peers: 'importPeersCsv' } as const;
const MEETS_NEED = { name: ['name'], company: ['company'], address: ['deviceId', 'email', 'as2Id'] };

/** A chosen file: its columns, what importing it would do, and the button that does exactly that. */
export function ImportReview(props: Target & { body: Blob; otherButtons: ReactNode }): ReactNode {
  const { of, companyId, body, otherButtons } = props;
  const valija = useValija();
  const { close } = useDialogs();
  const hasManyCompanies = (useFirstCompanies().data?.data.length ?? 0) > 1;
  const layout = useLayout(of, body);
  const [update, setUpdate] = useState(false);
  const [wantsEveryCompany, setWantsEveryCompany] = useState(false);

  const has = (meaning: string): boolean => layout.columns.some(({ chosen }) => chosen === meaning);
  const offersEveryCompany = companyId !== undefined && hasManyCompanies && has('company');
  const into = offersEveryCompany && wantsEveryCompany ? undefined : companyId;
  const lacking = neededColumns(of, into).find((need) => !MEETS_NEED[need].some(has));

  const query = { ...layout.place, columns: layout.mapping, companyId: into, update };
  const enabled = layout.isReady && !lacking;
  const preview = useAnswer(
    OPERATIONS[of],
    { body, query: { ...query, dryRun: true } },
    { pace: 'once', keepsLast: true, enabled },
  );

  const run = useChange(() => valija.call(OPERATIONS[of], { body, query }), {
    success: summaryOf,
    onDone: close,
    showsOwnError: true,
  });

  const report = lacking || layout.error ? undefined : preview.data;
  const count = report ? report.counts.new + (report.counts.updated ?? 0) : 0;
  const differing = report?.rows.filter(({ outcome, changes }) => outcome === 'exists' && changes.length > 0) ?? [];
  const isStale = !enabled || preview.isPlaceholderData;
  const error = layout.error ?? preview.error ?? run.error;

  return (
    <>
      {(layout.columns.length > 0 || layout.sheets.length > 0 || layout.place.headerRow !== undefined) && (
        <ColumnMapping of={of} layout={layout} lacksColumn={lacking !== undefined} />
      )}
      {layout.isReady && lacking && (
        <Notice tone="warning" role="status">
          {importing.lacking[lacking]}
        </Notice>
      )}
      {offersEveryCompany && (
        <Choice
          label={importing.everyCompany}
          checked={wantsEveryCompany}
          onChange={({ target }) => setWantsEveryCompany(target.checked)}
        />
      )}
      {report && (
        <>
          <Choice
            label={importing.update[of]}
            hint={differing.length > 0 ? importing.differing(differing.length) : importing.updateHint}
            checked={update}
            onChange={({ target }) => setUpdate(target.checked)}
          />
          <ImportPreview report={report} showsCompany={of === 'peers' && into === undefined} />
        </>
      )}
      {!report && !error && !(layout.isReady && lacking) && <Loading />}
      {error && <ImportProblem error={error} />}
      <div className="row form-buttons">
        {otherButtons}
        {count > 0 && (
          <Button variant="primary" busy={run.busy || isStale} onClick={() => run.run()}>
            {importing.submit(count)}
          </Button>
        )}
      </div>
    </>
  );
}

function neededColumns(of: Target['of'], companyId: string | undefined): (keyof typeof importing.lacking)[] {
  if (of === 'companies') return ['name'];

  return companyId === undefined ? ['address', 'company'] : ['address'];
}

/** What happened, which another import may have made less than the preview showed. */
function summaryOf({ counts }: Report): string {
  const parts = (['new', 'updated', 'error'] as const).flatMap((outcome) => {
    const count = counts[outcome] ?? 0;

    return count > 0 ? [importing.done[outcome](count)] : [];
  });

  return parts.join(', ') || importing.nothingDone;
}

function ImportProblem({ error }: { error: Error }): ReactNode {
  const text = error instanceof ValijaError ? textFor(importing.fileFaults, String(error.problem.reason)) : undefined;
  if (text === undefined) return <ProblemNotice error={error} />;

  return (
    <Notice tone="danger" role="alert">
      {text}
      <TechnicalDetail>{error.message}</TechnicalDetail>
    </Notice>
  );
}
