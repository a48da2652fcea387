// What a payment and a collection must both meet.
import Big from 'big.js';
import { LIMITS } from '../../base/limits.js';
import { invalidField, Problem, requireRoom } from '../../base/problem.js';
import { money } from '../../invoice/model/decimal.js';
import type { Payment } from '../documents/status-document.js';
import { requireNotAfter } from '../outbox/set-status.js';
import type { RegisterRow } from './row.js';

/** Without an amount, it is all that is outstanding. */
export type NewPayment = Omit<Payment, 'amount'> & { amount?: string };

export function isRepeat({ id, date, amount }: NewPayment, earlier: Payment[]): boolean {
  const same = earlier.find((payment) => payment.id === id);
  if (!same || (same.date === date && new Big(same.amount).eq(amount ?? same.amount))) return same !== undefined;

  throw new Problem(
    'idempotency_conflict',
    `This id was used for ${same.amount} on ${same.date}. Give another payment a new id.`,
  );
}

export function checked(
  payment: NewPayment,
  row: RegisterRow,
  settled: string,
  earlier: Payment[],
  today: string,
): { amount: string; isLast: boolean } {
  const open = openAmountOf(row, settled);
  const amount = new Big(payment.amount ?? open);
  const limit = open.toNumber();

  requireNotAfter(today, 'date', payment.date);
  requireRoom(earlier.length, LIMITS.paymentsPerInvoice, 'payments for one invoice');

  if (amount.times(open).lte(0)) {
    const rule = open.gt(0) ? 'too_small' : 'too_large';

    throw invalidField(
      { field: 'amount', rule, limit: 0 },
      `"amount" must be ${open.gt(0) ? 'above' : 'below'} 0, as the outstanding ${money(open.toFixed())} is.`,
    );
  }

  if (!amount.eq(amount.round(money(open.toFixed()).split('.')[1]?.length)))
    throw invalidField({ field: 'amount', rule: 'malformed' }, '"amount" has more decimals than the invoice.');

  if (amount.abs().gt(open.abs())) {
    const rule = open.gt(0) ? 'too_large' : 'too_small';

    throw invalidField(
      { field: 'amount', rule, limit },
      `Only ${money(open.toFixed())} is outstanding. Check "amount" and the earlier payments.`,
    );
  }

  return { amount: money(amount.toFixed()), isLast: amount.eq(open) };
}

function openAmountOf({ countedId, leftOut, payable, credited }: RegisterRow, settled: string): Big {
  const refuse = (reason: string, message: string): Problem =>
    new Problem('not_payable', message, { facts: { reason } });

  if (countedId !== null) throw refuse('copy', `This is a copy of the invoice ${countedId}. Record it there.`);
  if (leftOut === 'annulled' || leftOut === 'cancelled') throw refuse(leftOut, `This invoice has been ${leftOut}.`);
  if (payable === null) throw refuse('no_amount', 'This invoice gives no amount. Set its status to "paid" instead.');

  const open = new Big(payable).minus(credited).minus(settled);
  if (open.eq(0))
    throw refuse('settled', 'Nothing is outstanding. If an earlier entry is wrong, take that back first.');

  return open;
}
