import { HandCoins, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { formatMoney } from '../formats/numbers.js';
import { formatCalendarDate } from '../formats/times.js';
import { DeadlineLine } from '../payments/deadline.js';
import { deadlines, type Payment } from '../texts/books/payments.js';
import { invoices } from '../texts/invoices.js';
import { timeline, type TimelineEntry } from '../texts/timeline.js';
import type { Appearance } from '../ui/badge.js';
import { TimelineItem } from '../ui/timeline.js';
import { INVOICE_APPEARANCES } from './badges.js';
import { invoiceNumber } from './naming.js';
import { untoldStatusOf } from './untold-status.js';

type Said = NonNullable<TimelineEntry['invoiceStatus']>;

/** A change of status, with how it differs from the same invoice's previous one. */
export interface StatusStep extends Said {
  wasPaid: boolean;
  added: Payment[];
  removed: Payment[];
}

/** Each status repeats the whole list of payments, so a payment shows only as a difference between two lists. */
export function statusStepsOf(entries: TimelineEntry[]): Map<TimelineEntry, StatusStep> {
  const steps = new Map<TimelineEntry, StatusStep>();
  const latest = new Map<number, { wasPaid: boolean; listed: Payment[] }>();

  for (const entry of entries) {
    const said = entry.invoiceStatus;
    if (!said) continue;

    const { wasPaid = false, listed: before = [] } = latest.get(said.index) ?? {};
    const listed = said.payments ?? before;

    steps.set(entry, { ...said, wasPaid, added: without(listed, before), removed: without(before, listed) });
    latest.set(said.index, { wasPaid: said.status === 'paid', listed });
  }

  return steps;
}

function without(payments: Payment[], others: Payment[]): Payment[] {
  return payments.filter((one) => !others.some(({ id, amount }) => id === one.id && amount === one.amount));
}

function headingOf({ status, wasPaid, added, removed }: StatusStep): Appearance & { title: string } {
  if (status === 'accepted' && added.length > 0) return { tone: 'info', icon: HandCoins, title: timeline.partPaid };
  if (status !== 'paid' && removed.length > 0) return { tone: 'neutral', icon: Undo2, title: timeline.takenBack };

  const title = status === 'accepted' && wasPaid ? timeline.paymentUndone : timeline.verdicts[status];

  return { ...INVOICE_APPEARANCES[status], title };
}

export function StatusEntry(props: { step: StatusStep; document: Document; time: ReactNode }): ReactNode {
  const { step, document, time } = props;
  const { index, status, reason, paidOn, effectiveOn, statusDocumentId, source, wasPaid, added, removed } = step;
  const invoice = document.invoices?.[index];
  const untold = invoice && untoldStatusOf(invoice);
  const isUntold = untold?.id === statusDocumentId;
  const oneOfSeveral = document.invoices && document.invoices.length > 1 ? invoice : undefined;
  const isDecision = status !== 'paid' && added.length + removed.length === 0 && !(wasPaid && status === 'accepted');

  const describe = ({ amount, date }: Payment): string =>
    `${formatMoney(amount, invoice?.currency ?? null)} · ${formatCalendarDate(date)}`;

  return (
    <TimelineItem {...headingOf(step)}>
      {oneOfSeveral && <small>{invoiceNumber(oneOfSeveral)}</small>}
      {reason !== null && removed.length === 0 && <q>{reason}</q>}
      {added.map((payment) => (
        <small key={payment.id}>{describe(payment)}</small>
      ))}
      {removed.map((payment) => (
        <small key={payment.id}>
          <s>{describe(payment)}</s>
        </small>
      ))}
      {paidOn !== null && added.length === 0 && <small>{`${invoices.paidOn}: ${formatCalendarDate(paidOn)}`}</small>}
      {isDecision && effectiveOn !== null && (
        <small>{`${deadlines.decidedOn[status]}: ${formatCalendarDate(effectiveOn)}`}</small>
      )}
      {source !== 'message' && <small>{timeline.sources[source]}</small>}
      {isUntold && <small>{invoices.untold[untold.status]}</small>}
      <DeadlineLine of={step} isUntold={isUntold} />
      {time}
    </TimelineItem>
  );
}
