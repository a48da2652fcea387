import { useState, type ReactNode } from 'react';
import type { Answer } from '../../client/index.js';
import { ShortDeviceId } from '../companies/short-device-id.js';
import { common } from '../texts/common.js';
import { importing } from '../texts/importing.js';
import { problems } from '../texts/problems.js';
import { textFor } from '../texts/say.js';
import { words } from '../texts/words.js';
import { Badge, type Tone } from '../ui/badge.js';
import { Button } from '../ui/button.js';
import { TechnicalDetail } from '../ui/disclosure.js';
import { Table } from '../ui/table.js';

export type Report = Answer<'importCompaniesCsv'>;
type Row = Report['rows'][number];

const FIRST_ROWS = 200;
const OUTCOMES = ['error', 'updated', 'new', 'exists'] as const;
const TONES: Record<Row['outcome'], Tone> = { new: 'good', updated: 'info', exists: 'neutral', error: 'danger' };

export function ImportPreview({ report, showsCompany }: { report: Report; showsCompany: boolean }): ReactNode {
  const { rows, ignoredColumns } = report;
  const [showsAll, setShowsAll] = useState(false);

  const sorted = rows.toSorted((one, other) => rankOf(one) - rankOf(other));
  const shown = sorted.slice(0, showsAll ? undefined : FIRST_ROWS).map((row) => ({ ...row, id: String(row.row) }));
  const repeated = rows.filter(isRepeat).length;
  const counts = { ...report.counts, exists: report.counts.exists - repeated };
  const warned = rows.filter(({ warnings }) => warnings.length > 0).length;

  if (rows.length === 0) return <p role="status">{importing.noRows}</p>;

  return (
    <>
      <p className="row" role="status">
        {OUTCOMES.filter((outcome) => counts[outcome]).map((outcome) => (
          <Badge key={outcome} tone={TONES[outcome]}>
            {importing.counts[outcome](counts[outcome] ?? 0)}
          </Badge>
        ))}
        {repeated > 0 && <Badge>{importing.repeated(repeated)}</Badge>}
        {warned > 0 && <Badge tone="warning">{importing.warned(warned)}</Badge>}
      </p>
      <div className="card scrolling" role="group" aria-label={importing.preview} tabIndex={0}>
        <Table
          label={importing.preview}
          rows={shown}
          columns={[
            { label: importing.row, kind: 'short', cell: ({ row }) => row },
            showsCompany && { label: words.company, cell: ({ companyName, company }) => companyName ?? company },
            { label: common.name, kind: 'title', cell: ({ name }) => name },
            { label: words.taxId, kind: 'short', cell: ({ taxId }) => taxId },
            rows.some(({ deviceId }) => deviceId) && {
              label: words.deviceId,
              kind: 'short',
              cell: ({ deviceId }) => deviceId && <ShortDeviceId deviceId={deviceId} />,
            },
            rows.some(({ email }) => email) && {
              label: importing.meanings.email,
              kind: 'short',
              cell: ({ email }) => email,
            },
            rows.some(({ as2Id }) => as2Id) && { label: importing.meanings.as2Id, cell: ({ as2Id }) => as2Id },
            { label: importing.result, cell: (row) => <Result row={row} /> },
          ]}
        />
      </div>
      <div className="lines">
        {counts.error > 0 && <small>{importing.errorsSkipped}</small>}
        {ignoredColumns.length > 0 && <small>{importing.ignoredColumns(ignoredColumns.join(', '))}</small>}
      </div>
      {shown.length < rows.length && (
        <div className="row">
          <Button small onClick={() => setShowsAll(true)}>
            {importing.moreRows(rows.length - shown.length)}
          </Button>
        </div>
      )}
    </>
  );
}

/** The API says that it `exists`, but it may do so only because of an earlier row. */
function isRepeat({ outcome, sameAsRow }: Row): boolean {
  return outcome === 'exists' && sameAsRow !== null;
}

/** What needs a look comes first. */
function rankOf({ outcome, changes, warnings }: Row): number {
  return [outcome === 'error', changes.length > 0, warnings.length > 0, outcome === 'new', true].indexOf(true);
}

function Result({ row }: { row: Row }): ReactNode {
  const { outcome, sameAsRow, changes, warnings, error } = row;
  const isMailPeer = row.companyName !== undefined && row.deviceId === undefined;

  return (
    <div className="lines import-result">
      <span>
        <Badge tone={TONES[outcome]}>
          {isRepeat(row) ? importing.repeats(sameAsRow ?? 0) : importing.outcomes[outcome]}
        </Badge>{' '}
        {error && explain(error, row)}
        {outcome === 'exists' && changes.length > 0 && importing.notUpdated}
      </span>
      {outcome === 'new' && isMailPeer && <small>{importing.byMail}</small>}
      {changes.map(({ field, from, to }) => (
        <small key={field}>{`${importing.meanings[field]}: ${from ?? importing.empty} → ${to}`}</small>
      ))}
      {warnings.map(({ code, message, otherName = '' }) => (
        <small key={code} data-tone="warning">
          {textFor(importing.warnings, code)?.(otherName) ?? message}
        </small>
      ))}
      {error && <TechnicalDetail>{error.message}</TechnicalDetail>}
    </div>
  );
}

function explain({ code, field, reason }: NonNullable<Row['error']>, { company }: Row): string | undefined {
  if (field === 'company' && company === undefined) return importing.noCompany;

  return textFor(importing.rowErrors, reason ?? code) ?? textFor(problems, code);
}
