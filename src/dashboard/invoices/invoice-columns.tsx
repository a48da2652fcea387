import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { INVOICE_APPEARANCES } from '../documents/badges.js';
import { formatMoney } from '../formats/numbers.js';
import { formatCalendarDate } from '../formats/times.js';
import { isSettledByCorrection } from '../payments/use-balance.js';
import { common } from '../texts/common.js';
import { documentList } from '../texts/document-list.js';
import { invoices } from '../texts/invoices.js';
import { lists, type Entry } from '../texts/register/lists.js';
import { Badge } from '../ui/badge.js';
import type { Column } from '../ui/table.js';
import { TwoLines } from '../ui/two-lines.js';
import { daysBetween } from '../worklist/figures.js';
import { entryName, isZero, partyOf, warningsOf } from './entries.js';
import type { Sorting } from './invoice-query.js';
import { sortable } from './invoice-sorting.js';

interface Setting {
  side: Entry['side'] | undefined;
  spansCompanies: boolean;
  sorting: Sorting;
  /** In the tenant's time zone. */
  today: string;
}

export function invoiceColumns({ side, spansCompanies, sorting, today }: Setting): Column<Entry>[] {
  const kindOf = ({ invoice: { kind }, side: own }: Entry): string =>
    [side === undefined && lists.oneOfSide[own], kind !== 'invoice' && invoices.kinds[kind]]
      .filter(Boolean)
      .join(' · ');

  return [
    {
      ...sortable(invoices.invoice, 'number', sorting),
      kind: 'title',
      cell: (entry) => <TwoLines second={kindOf(entry)}>{entryName(entry)}</TwoLines>,
    },
    {
      ...sortable(side ? lists.parties[side] : lists.party, 'party', sorting),
      onPhone: 'line',
      cell: (entry) => <TwoLines second={spansCompanies && entry.companyName}>{partyOf(entry)}</TwoLines>,
    },
    {
      ...sortable(documentList.issued, 'issueDate', sorting),
      kind: 'short',
      cell: ({ invoice: { issueDate } }) => issueDate && formatCalendarDate(issueDate),
    },
    {
      ...sortable(lists.due, 'dueDate', sorting),
      kind: 'short',
      cell: (entry) => <DueCell entry={entry} today={today} />,
    },
    {
      ...sortable(lists.gross, 'gross', sorting),
      kind: 'number',
      onPhone: 'beside',
      cell: (entry) => <AmountCell entry={entry} />,
    },
    { label: common.status, kind: 'short', onPhone: 'line', cell: (entry) => <Marks entry={entry} today={today} /> },
  ];
}

/** As in the list's sum of what is outstanding. */
function isOpen({ leftOut, status, outstanding }: Entry): boolean {
  return leftOut === null && status !== 'rejected' && !isZero(outstanding);
}

function AmountCell({ entry }: { entry: Entry }): ReactNode {
  const [gross, outstanding] = [entry.gross, entry.outstanding].map(
    (amount) => amount && formatMoney(amount, entry.invoice.currency),
  );

  return (
    <span className="lines">
      {gross}
      {entry.isSubstitute && <small>{lists.difference}</small>}
      {isOpen(entry) && outstanding && outstanding !== gross && <small>{`${lists.outstanding}: ${outstanding}`}</small>}
    </span>
  );
}

function DueCell({ entry: { dueDate, lines }, today }: { entry: Entry; today: string }): ReactNode {
  if (dueDate === null) return null;

  const isOverdue = lines.includes('pay_overdue') || lines.includes('collect_overdue');

  return (
    <span className="lines">
      {formatCalendarDate(dueDate)}
      {isOverdue && <small className="late">{lists.overdue(daysBetween(dueDate, today))}</small>}
    </span>
  );
}

function Marks({ entry, today }: { entry: Entry; today: string }): ReactNode {
  const { status, leftOut, lines, answerBy, paid, collected, invoice } = entry;
  const waited = answerBy !== null || lines.includes('unanswered') ? daysBetween(entry.arrivedOn, today) : 0;
  const isPartly = isOpen(entry) && !(isZero(paid) && isZero(collected));
  const isCollected = !isZero(collected) && isZero(entry.outstanding);
  const isSettled = !isCollected && isSettledByCorrection(entry);
  // Beside "Collected", "Pending" would read as unpaid, and a settled sale waits for no answer.
  const isIdle = leftOut !== null || (entry.side === 'issued' && (isCollected || isSettled));
  const isUnreported = lines.includes('report_overdue');

  return (
    <span className="badges">
      {leftOut !== null && <Badge>{lists.reasons[leftOut]}</Badge>}
      {(!isIdle || status !== 'pending') && <Badge {...INVOICE_APPEARANCES[status]}>{invoices.statuses[status]}</Badge>}
      {isPartly && <Badge tone="info">{isZero(collected) ? lists.partPaid : lists.partCollected}</Badge>}
      {isCollected && <Badge tone="good">{lists.collected}</Badge>}
      {isSettled && <Badge tone="good">{lists.settled}</Badge>}
      {warningsOf(entry)
        .filter((name) => leftOut === null || name !== lists.reasons[leftOut])
        .map((name) => (
          <Badge key={name} tone="warning" icon={TriangleAlert}>
            {name}
          </Badge>
        ))}
      {lines.includes('undelivered') && <Badge tone="danger">{lists.undelivered}</Badge>}
      {lines.includes('after_closing') && <Badge tone="warning">{lists.afterClosing}</Badge>}
      {lines.includes('reported_late') && <Badge tone="warning">{lists.reportedLate}</Badge>}
      {lines.includes('to_report') && invoice.reportBy !== null && (
        <Badge tone={isUnreported ? 'danger' : 'info'}>
          {(isUnreported ? lists.reportWasDue : lists.reportBy)(formatCalendarDate(invoice.reportBy))}
        </Badge>
      )}
      {waited > 0 && <small>{lists.waited(waited)}</small>}
      {answerBy !== null && (
        <small className={lines.includes('answer_overdue') ? 'late' : undefined}>
          {lists.answerBy(formatCalendarDate(answerBy))}
        </small>
      )}
    </span>
  );
}
