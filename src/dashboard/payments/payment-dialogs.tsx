import { useState, type ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { absolute, isNegative, isZero, negate, subtract, sum } from '../../invoice/model/decimal.js';
import { useValija } from '../api/connection.js';
import { rewording } from '../api/problems.js';
import { invoiceNumber } from '../documents/naming.js';
import { RepeatedWarnings } from '../documents/repeated-warnings.js';
import { asOnPaper, readAmount } from '../filing/typing/paper-values.js';
import { formatMoney } from '../formats/numbers.js';
import { formatCalendarDate } from '../formats/times.js';
import { PaidBeforeWarning } from '../ledger/recovered.js';
import { newKey } from '../sending/upload.js';
import { payments, settlements, type Balance, type Payment } from '../texts/books/payments.js';
import { invoices } from '../texts/invoices.js';
import { FormDialog } from '../ui/dialog.js';
import { TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { DayField } from './day-fields.js';

export interface Settling {
  kind: keyof typeof settlements;
  document: Document;
  balance: Balance;
  /** A message takes the invoice's status, and so its payments, to the seller. */
  isReported: boolean;
}

/** What this kind of record can still take. It is negative where a refund is due. */
export function openAmountOf({ kind, balance }: Settling): string | null {
  const { payable, credited, paid, collected } = balance;

  return subtract(subtract(payable, credited), kind === 'payment' ? paid : collected);
}

function whoIsTold({ kind, isReported }: Settling): string {
  return kind === 'payment' && isReported ? payments.sellerIsTold : payments.nobodyIsTold;
}

export function RecordDialog({ open, ...settling }: Settling & { open: string }): ReactNode {
  const valija = useValija();
  const { kind, document, balance } = settling;
  const { invoice, index } = balance;
  const texts = settlements[kind];
  const isRefund = isNegative(open);
  const name = invoiceNumber(invoice) ?? invoices.invoice;

  // One id for as long as the dialog is open, so that sending it again records nothing twice.
  const [id] = useState(newKey);

  const record = (values: FormValues): Promise<unknown> => {
    const amount = `${isRefund ? '-' : ''}${sizeOf(values.text('amount'), isRefund) ?? ''}`;

    return valija
      .call(kind === 'payment' ? 'addPayment' : 'addCollection', {
        params: { id: document.id, index },
        body: { id, amount, date: values.text('date') },
      })
      .catch(rewording('idempotency_conflict', payments.recordedAlready));
  };

  return (
    <FormDialog
      title={isRefund ? payments.refundTitle(name) : texts.title(name)}
      description={`${texts.help} ${whoIsTold(settling)} ${payments.movesNoMoney}`}
      submitLabel={isRefund ? payments.recordRefund : texts.record}
      submit={record}
      success={isRefund ? payments.refundDone : texts.done}
    >
      {kind === 'payment' && <RepeatedWarnings warnings={invoice.warnings} direction={document.direction} />}
      {kind === 'payment' && <PaidBeforeWarning document={document} />}
      <AmountField open={open} currency={invoice.currency} />
      <DayField label={isRefund ? payments.refundedOn : texts.date} name="date" issueDate={invoice.issueDate} />
    </FormDialog>
  );
}

/** A refund may be typed with its minus sign or without. Undefined for what is no amount above zero. */
function sizeOf(typed: string, isRefund: boolean): string | undefined {
  const amount = isRefund ? readAmount(typed)?.replace('-', '') : readAmount(typed);

  return amount === undefined || isZero(amount) || isNegative(amount) ? undefined : amount;
}

/** Its hint says how the text was read, since "1.250" is not the same amount to everyone. */
function AmountField({ open, currency }: { open: string; currency: string | null }): ReactNode {
  const most = absolute(open);
  const [typed, setTyped] = useState(asOnPaper(most));
  const money = (amount: string): string => formatMoney(amount, currency);

  const amount = sizeOf(typed, isNegative(open));
  const rest = sum([most, negate(amount ?? '0')]);
  const fault = amount === undefined ? payments.badAmount : isNegative(rest) ? payments.tooMuch(money(most)) : '';
  const reading =
    amount !== undefined &&
    fault === '' &&
    (isZero(rest) ? payments.settles(money(amount)) : payments.leaves(money(amount), money(rest)));

  return (
    <TextField
      ref={(input) => input?.setCustomValidity(fault)}
      label={payments.amount}
      hint={reading || payments.amountHint(money(most))}
      name="amount"
      inputMode="decimal"
      required
      value={typed}
      onChange={({ target }) => setTyped(target.value)}
    />
  );
}

export function TakeBackDialog({ payment, ...settling }: Settling & { payment: Payment }): ReactNode {
  const valija = useValija();
  const { kind, document, balance } = settling;
  const { invoice, index } = balance;
  const texts = settlements[kind];
  const name = invoiceNumber(invoice) ?? invoices.invoice;

  const takeBack = (): Promise<unknown> =>
    valija
      .call(kind === 'payment' ? 'deletePayment' : 'deleteCollection', {
        params: { id: document.id, index, paymentId: payment.id },
      })
      .catch(rewording('not_found', payments.goneAlready));

  return (
    <FormDialog
      title={texts.takeBackTitle(formatMoney(payment.amount, invoice.currency), formatCalendarDate(payment.date), name)}
      description={`${whoIsTold(settling)} ${payments.movesNoMoney}`}
      danger
      submitLabel={payments.takeBack}
      submit={takeBack}
      success={texts.takenBack}
    />
  );
}
