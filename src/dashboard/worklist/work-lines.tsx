import { ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatCount } from '../formats/numbers.js';
import { Link } from '../navigation/link.js';
import { lineNames, worklist, type Line } from '../texts/register/worklist.js';
import type { Tone } from '../ui/badge.js';
import { Card } from '../ui/card.js';
import { TwoLines } from '../ui/two-lines.js';
import { daysBetween, Sums } from './figures.js';
import type { Worklist } from './use-worklist.js';

/** `undelivered` is in no group: it is shown with the failed documents, where they can be retried. */
const GROUPS: [title: string, lines: Line[]][] = [
  [worklist.groups.received, ['to_answer', 'answer_overdue', 'warned']],
  [worklist.groups.paying, ['pay_overdue', 'pay_soon', 'to_pay']],
  [worklist.groups.sent, ['rejected', 'unanswered', 'collect_overdue', 'to_collect']],
  [worklist.groups.deadlines, ['report_overdue', 'to_report', 'reported_late', 'after_closing']],
];

export const LINE_TONES: Record<Line, Tone> = {
  to_answer: 'info',
  answer_overdue: 'danger',
  warned: 'warning',
  pay_overdue: 'danger',
  pay_soon: 'warning',
  to_pay: 'neutral',
  rejected: 'danger',
  unanswered: 'neutral',
  collect_overdue: 'warning',
  to_collect: 'neutral',
  undelivered: 'danger',
  report_overdue: 'danger',
  to_report: 'info',
  reported_late: 'neutral',
  after_closing: 'warning',
};

export const linePath = (line: Line): string => `/invoices?line=${line}`;

/** Nothing can be done about a status that was reported late, so that line alone shows no group. */
function groupsWithWork({ lines }: Worklist): typeof GROUPS {
  return GROUPS.filter(([, names]) => names.some((line) => line !== 'reported_late' && lines[line].count > 0));
}

export function hasWork(work: Worklist): boolean {
  return groupsWithWork(work).length > 0;
}

export function WorkLines({ work }: { work: Worklist }): ReactNode {
  if (!hasWork(work)) return null;

  return (
    <div className="work-groups">
      {groupsWithWork(work).map(([title, lines]) => (
        <Card key={title} title={title} flush>
          <ul aria-label={title}>
            {lines.map((line) => work.lines[line].count > 0 && <WorkLine key={line} line={line} work={work} />)}
          </ul>
        </Card>
      ))}
    </div>
  );
}

function WorkLine({ line, work }: { line: Line; work: Worklist }): ReactNode {
  const { count, sums } = work.lines[line];

  return (
    <li>
      <Link to={linePath(line)} className="work-line">
        <strong className="work-count" data-tone={LINE_TONES[line]}>
          {formatCount(count)}
        </strong>
        <TwoLines second={line === 'to_answer' ? describeWait(work) : worklist.notes[line]}>{lineNames[line]}</TwoLines>
        <Sums sums={sums} />
        <ChevronRight />
      </Link>
    </li>
  );
}

function describeWait({ waitingSince, today }: Worklist): string {
  const days = daysBetween(waitingSince ?? today, today);

  return days > 0 ? worklist.oldestWaited(days) : worklist.cameToday;
}
