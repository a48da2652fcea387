import type { ReactNode } from 'react';
import { formatMoney } from '../../formats/numbers.js';
import { Link } from '../../navigation/link.js';
import { bulk, downloads, type Outcome } from '../../texts/register/bulk.js';
import type { Entry } from '../../texts/register/lists.js';
import { selecting } from '../../texts/selection.js';
import { Badge, type Tone } from '../../ui/badge.js';
import { Dialog, DialogButtons } from '../../ui/dialog.js';
import { entryName, entryPath, partyOf } from '../entries.js';
import { amountOf, type Action, type Result } from './actions.js';
import { ZipParts } from './zip-parts.js';

interface Look {
  action: Action;
  namesCompany: boolean;
}

interface Group {
  has: (outcome: Outcome) => boolean;
  tone: Tone;
  name: string;
  count: (count: number) => string;
}

/** What needs a second look comes first. */
function groupsOf(action: Action): Group[] {
  const { done, doneOne } = bulk.actions[action];
  const isLeftOut = (outcome: Outcome): boolean => !['failed', 'unchanged', 'done'].includes(outcome);

  return [
    { has: (outcome) => outcome === 'failed', tone: 'danger', name: selecting.failure, count: selecting.failed },
    { has: isLeftOut, tone: 'warning', name: bulk.leftOutOne, count: bulk.leftOut },
    { has: (outcome) => outcome === 'unchanged', tone: 'neutral', name: bulk.unchangedOne, count: bulk.unchanged },
    { has: (outcome) => outcome === 'done', tone: 'good', name: doneOne, count: done },
  ];
}

export function describeEntry(entry: Entry, { action, namesCompany }: Look): string {
  const amount = amountOf(entry, action);
  const money = amount && formatMoney(amount, entry.invoice.currency);

  return [entryName(entry), partyOf(entry), money, namesCompany && entry.companyName].filter(Boolean).join(' · ');
}

export function ResultList({ results, ...look }: Look & { results: Result[] }): ReactNode {
  return (
    <ul className="bulk-rows" aria-label={selecting.outcomes} tabIndex={0}>
      {groupsOf(look.action).flatMap(({ has, tone, name }) =>
        results
          .filter(({ outcome }) => has(outcome))
          .map(({ entry, reason }) => (
            <li key={entry.id} className="lines">
              {/* In a tab of its own, since this list cannot be opened again. */}
              <Link to={entryPath(entry)} target="_blank">
                {describeEntry(entry, look)}
              </Link>
              <small>
                <Badge tone={tone}>{name}</Badge> {reason}
              </small>
            </li>
          )),
      )}
    </ul>
  );
}

export function ResultsDialog(props: Look & { results: Result[] }): ReactNode {
  const isDownload = props.action === 'download';

  const counts = groupsOf(props.action).flatMap(({ has, count }) => {
    const { length } = props.results.filter(({ outcome }) => has(outcome));

    return length > 0 ? count(length) : [];
  });

  return (
    <Dialog title={counts.reverse().join(', ')} description={isDownload && downloads.outcomesInZip}>
      {isDownload && <ZipParts results={props.results} />}
      <ResultList {...props} />
      <DialogButtons />
    </Dialog>
  );
}
