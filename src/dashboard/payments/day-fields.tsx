import { useState, type ReactNode } from 'react';
import { formatCalendarDate } from '../formats/times.js';
import { deadlines } from '../texts/books/payments.js';
import { invoices } from '../texts/invoices.js';
import { Choice, TextField } from '../ui/fields.js';
import { Notice } from '../ui/notice.js';
import { useToday } from './use-today.js';

interface DayFieldProps {
  label: string;
  name: string;
  hint?: string;
  issueDate: string | null;
  /** Default: today. */
  first?: string | null;
  mayBeFuture?: boolean;
}

/** An unlikely date is probably a slip, but may be an advance or a scheduled transfer. So it is asked about. */
export function DayField({ issueDate, first, mayBeFuture, ...field }: DayFieldProps): ReactNode {
  const today = useToday();
  const [date, setDate] = useState(first ?? today);

  // Today is no slip, even if the invoice is dated ahead.
  const isEarly = date !== '' && issueDate !== null && date < issueDate && date !== today;
  const doubt =
    date > today
      ? mayBeFuture && invoices.paidInFuture
      : isEarly && invoices.paidBeforeIssue(formatCalendarDate(issueDate));

  return (
    <>
      <TextField
        {...field}
        type="date"
        max={mayBeFuture ? '9999-12-31' : today}
        defaultValue={first ?? today}
        onChange={({ target }) => setDate(target.value)}
        required
      />
      {doubt && (
        <Notice tone="warning" role="status" title={doubt}>
          <Choice key={date} label={invoices.reallyPaidOn(formatCalendarDate(date))} required />
        </Notice>
      )}
    </>
  );
}

interface DecisionDayProps extends Pick<DayFieldProps, 'issueDate' | 'first'> {
  status: keyof typeof deadlines.decidedOn;
  isReported: boolean;
}

export function DecisionDayField({ status, isReported, ...field }: DecisionDayProps): ReactNode {
  const hint = isReported ? deadlines.dayHint : undefined;

  return <DayField label={deadlines.decidedOn[status]} name="effectiveOn" hint={hint} {...field} />;
}
