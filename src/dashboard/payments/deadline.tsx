import { AlarmClock } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatCalendarDate } from '../formats/times.js';
import { deadlines } from '../texts/books/payments.js';
import type { Invoice } from '../texts/invoices.js';
import { Badge } from '../ui/badge.js';

export type Deadline = Pick<Invoice, 'reportBy' | 'reportedLate'>;

/** The last day for a status to reach the seller. Once the status has, it is shown only if that was too late. */
export function DeadlineLine({ of, isUntold }: { of: Deadline; isUntold: boolean }): ReactNode {
  const { reportBy, reportedLate } = of;
  if (reportBy === null || !(isUntold || reportedLate)) return null;

  return (
    <span className="row">
      {reportedLate && (
        <Badge tone="danger" icon={AlarmClock}>
          {deadlines.late}
        </Badge>
      )}
      <small>{(reportedLate ? deadlines.missed : deadlines.reportBy)(formatCalendarDate(reportBy))}</small>
    </span>
  );
}
