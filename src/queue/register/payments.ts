// The changes that a user makes to an invoice's status and its payments, which travel together.
import { LIMITS } from '../../base/limits.js';
import { invalidField, notFound } from '../../base/problem.js';
import { isZero, money, subtract, sum } from '../../invoice/model/decimal.js';
import type { Store } from '../../store/store.js';
import type { Payment, Verdict } from '../documents/status-document.js';
import { isSameVerdict } from '../invoices/record-status.js';
import { requireNotAfter, type Decide } from '../outbox/set-status.js';
import { currentRow, type TenantsInvoice } from './find-row.js';
import { checked, isRepeat, type NewPayment } from './payment-checks.js';
import { newId } from '../../base/ids.js';

/** The id of the payment that the status `paid` adds to a list, and that another status takes away again. */
const REST = 'rest';

/** Repeating the present status changes nothing, unless only a guest has said so: a user then confirms it. */
export function settingStatus(store: Store, invoice: TenantsInvoice, verdict: Verdict, given?: string): Decide {
  return async ({ status, statusReason: reason, paidOn, effectiveOn: before, statusSource, payments }, today) => {
    if (given !== undefined) requireNotAfter(today, 'effectiveOn', given);

    const effectiveOn = verdict.paidOn === null ? (given ?? today) : verdict.paidOn < today ? verdict.paidOn : today;
    const isSame =
      isSameVerdict(verdict, { status, reason, paidOn }) && (given === undefined || effectiveOn === before);
    if (isSame && statusSource !== 'guest_link') return undefined;

    const listed = payments.filter(({ id }) => id !== REST);
    const rest = verdict.paidOn === null ? [] : await restOf(store, invoice, listed, verdict.paidOn);

    return { ...verdict, effectiveOn, payments: [...listed, ...rest] };
  };
}

/** Without a list, `paid` says that all was paid. A list must add up by itself, so it gains a payment of the rest. */
async function restOf(store: Store, invoice: TenantsInvoice, listed: Payment[], date: string): Promise<Payment[]> {
  if (listed.length === 0 || listed.length >= LIMITS.paymentsPerInvoice) return [];

  const { payable, credited } = await currentRow(store, invoice);
  const amount = money(subtract(payable, sum([credited, totalOf(listed)])));

  return amount !== null && Number(amount) * Number(payable) > 0 ? [{ id: REST, date, amount }] : [];
}

/** The invoice becomes paid with the payment that leaves nothing outstanding, and is accepted until then. */
export function addingPayment(store: Store, invoice: TenantsInvoice, payment: NewPayment): Decide {
  return async ({ payments: listed, paidOn: markedOn }, today) => {
    if (payment.id === REST)
      throw invalidField({ field: 'id', rule: 'not_allowed' }, `The id "${REST}" is reserved. Give another.`);
    if (isRepeat(payment, listed)) return undefined;

    const row = await currentRow(store, invoice);
    const unlisted = money(subtract(row.paid, totalOf(listed)));
    const earlier = listed.map((each) => (each.id === REST ? { ...each, id: newId('pay') } : each));

    // It was marked as paid, and has grown since.
    if (markedOn !== null && unlisted !== null && !isZero(unlisted))
      earlier.push({ id: newId('pay'), date: markedOn, amount: unlisted });

    const { amount, isLast } = checked(payment, row, row.paid, earlier, today);
    const payments = [...earlier, { ...payment, amount }];
    const paidOn = isLast ? payments.reduce((latest, { date }) => (date > latest ? date : latest), '') : null;

    return { status: isLast ? 'paid' : 'accepted', reason: null, paidOn, effectiveOn: payment.date, payments };
  };
}

export function takingPaymentBack(paymentId: string): Decide {
  return ({ payments: earlier, status, statusReason }, today) => {
    const payments = earlier.filter(({ id }) => id !== paymentId);
    if (payments.length === earlier.length) throw notFound('payment');

    const verdict =
      status === 'rejected' ? { status, reason: statusReason } : { status: 'accepted' as const, reason: null };

    return { ...verdict, paidOn: null, effectiveOn: today, payments };
  };
}

function totalOf(payments: Payment[]): string {
  return sum(payments.map(({ amount }) => amount));
}
