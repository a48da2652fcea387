import { HandCoins, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { isNegative, isZero, negate } from '../../invoice/model/decimal.js';
import { useRights } from '../access/rights.js';
import { formatMoney } from '../formats/numbers.js';
import { formatCalendarDate } from '../formats/times.js';
import { Reminders } from '../reminders/reminders.js';
import { payments, settlements, type Balance, type Payment } from '../texts/books/payments.js';
import { Badge } from '../ui/badge.js';
import { DialogButton } from '../ui/dialog-button.js';
import { Fact, Facts } from '../ui/facts.js';
import { openAmountOf, RecordDialog, TakeBackDialog, type Settling } from './payment-dialogs.js';
import { isSettledByCorrection, unlistedRest } from './use-balance.js';

interface PaymentsProps extends Omit<Settling, 'kind'> {
  /** This user may set the invoice's status, which its payments are a part of. */
  mayAnswer: boolean;
}

/** An invoice's balance, with the payments and collections behind it. */
export function PaymentsCard({ mayAnswer, ...subject }: PaymentsProps): ReactNode {
  const { change } = useRights();
  const { balance } = subject;
  const { side, leftOut, status, invoice, collections } = balance;
  const isSale = side === 'issued';
  const counts = leftOut === null;
  if (!counts && invoice.payments.length + collections.length === 0) return null;

  const mayRecord = counts && (isSale ? change : mayAnswer && status !== 'rejected' && status !== 'paid');

  return (
    <div className="balance stack" role="group" aria-label={payments.title}>
      {counts && <Amounts balance={balance} />}
      {isSale && <Settlements kind="collection" {...subject} list={collections} mayTakeBack={change} />}
      <Settlements kind="payment" {...subject} list={invoice.payments} mayTakeBack={mayAnswer} />
      <div className="row">{mayRecord && <RecordButton kind={isSale ? 'collection' : 'payment'} {...subject} />}</div>
      {isSale && counts && <Reminders balance={balance} />}
    </div>
  );
}

function Amounts({ balance }: { balance: Balance }): ReactNode {
  const { side, payable, credited, paid, collected, outstanding, dueDate, lines, isSubstitute, invoice } = balance;
  if (payable === null || outstanding === null) return <small>{payments.noAmount}</small>;

  const money = (amount: string): string => formatMoney(amount, invoice.currency);
  const isSale = side === 'issued';
  const isRefund = isNegative(outstanding);
  const creditLabel = isSubstitute ? payments.settledBefore : isNegative(payable) ? payments.setOff : payments.credited;

  return (
    <>
      <Facts>
        <Fact label={isSale ? payments.toCollect : payments.payable}>{money(payable)}</Fact>
        <Fact label={creditLabel}>{!isZero(credited) && money(credited)}</Fact>
        <Fact label={payments.collected}>{isSale && money(collected)}</Fact>
        <Fact label={isSale ? payments.paidSaysBuyer : payments.paid}>{money(paid)}</Fact>
        <Fact label={isRefund ? payments.toRefund : payments.outstanding}>
          <strong>{money(isRefund ? negate(outstanding) : outstanding)}</strong>
        </Fact>
      </Facts>
      {dueDate !== null && (lines.includes('to_pay') || lines.includes('to_collect')) && (
        <div className="row">
          {lines.includes('pay_overdue') || lines.includes('collect_overdue') ? (
            <Badge tone="danger">{payments.overdueSince(formatCalendarDate(dueDate))}</Badge>
          ) : (
            <Badge>{payments.dueOn(formatCalendarDate(dueDate))}</Badge>
          )}
        </div>
      )}
      {isSettledByCorrection(balance) && (
        <div className="row">
          <Badge tone="good">{payments.nothingOutstanding}</Badge>
        </div>
      )}
      {!isZero(paid) && !isZero(collected) && <small>{payments.greaterCounts}</small>}
    </>
  );
}

function Settlements(props: Settling & { list: Payment[]; mayTakeBack: boolean }): ReactNode {
  const { list, mayTakeBack, ...settling } = props;
  const { kind, balance } = settling;
  const { currency, paidOn } = balance.invoice;
  if (list.length === 0) return null;

  const title = kind === 'payment' && balance.side === 'issued' ? payments.buyersWord : settlements[kind].list;
  const rest = kind === 'payment' && balance.leftOut === null ? unlistedRest(balance) : null;

  return (
    <div>
      <h3>{title}</h3>
      <ul className="settlements" aria-label={title}>
        {list
          .toSorted((first, second) => first.date.localeCompare(second.date))
          .map((payment) => (
            <li key={payment.id}>
              <span>{formatCalendarDate(payment.date)}</span>
              <strong>{formatMoney(payment.amount, currency)}</strong>
              {mayTakeBack && (
                <DialogButton
                  small
                  variant="quiet"
                  icon={Undo2}
                  opens={<TakeBackDialog {...settling} payment={payment} />}
                >
                  {payments.takeBack}
                </DialogButton>
              )}
            </li>
          ))}
        {rest !== null && (
          <li>
            <span>{paidOn && formatCalendarDate(paidOn)}</span>
            <strong>{formatMoney(rest, currency)}</strong>
            <small>{payments.rest}</small>
          </li>
        )}
      </ul>
    </div>
  );
}

function RecordButton(settling: Settling): ReactNode {
  const open = openAmountOf(settling);
  if (open === null || isZero(open)) return null;

  return (
    <DialogButton small icon={HandCoins} opens={<RecordDialog {...settling} open={open} />}>
      {isNegative(open) ? payments.recordRefund : settlements[settling.kind].record}
    </DialogButton>
  );
}
