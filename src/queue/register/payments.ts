// Partial payments, which travel with an invoice's status, and a seller's collections, which stay here.
import Big from 'big.js';
import type { AuditRecord } from '../../accounts/audit-record.js';
import { LIMITS } from '../../base/limits.js';
import { invalidField, notFound, Problem, requireRoom } from '../../base/problem.js';
import { money } from '../../invoice/model/decimal.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import type { Payment } from '../documents/status-document.js';
import { requireNotAfter, type Decide } from '../outbox/set-status.js';
import { copiesOf, currentRow, storedRow, type TenantsInvoice } from './find-row.js';
import { markStale } from './stale.js';
import { idOf, type RegisterRow } from './row.js';
import { finishUpdate, withRegister } from './update.js';

/** Without an amount, it is all that is outstanding. */
export type NewPayment = Omit<Payment, 'amount'> & { amount?: string };

/** The invoice becomes paid with the payment that leaves nothing outstanding, and is accepted until then. */
export function addingPayment(store: Store, invoice: TenantsInvoice, payment: NewPayment): Decide {
  return async ({ payments: earlier }, today) => {
    if (isRepeat(payment, earlier)) return undefined;

    const row = await currentRow(store, invoice);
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

/** Selects the collections of the invoice that `counted` names, on whichever of its copies they were recorded. */
export function collectionsOf(sql: Queryable, counted: Fragment, key: Fragment): Fragment {
  return sql`
    select collection.* from (${copiesOf(sql, counted, key)}) as copy cross join lateral (
      select * from collections where document_id = copy.document_id and index = copy.index offset 0
    ) as collection`;
}

export async function addCollection(
  store: Store,
  invoice: TenantsInvoice,
  collection: NewPayment,
  audit: AuditRecord,
): Promise<void> {
  const { tenantId, documentId, index } = invoice;
  const { companyId, calendar } = await currentRow(store, invoice);

  await withRegister(store, invoice, async (sql) => {
    await finishUpdate(store, sql, tenantId, companyId);

    const row = await storedRow(sql, invoice);
    if (row.side !== 'issued') throw new Problem('not_payable', 'Only a sale is collected. Record a payment instead.');

    const earlier = await sql<Payment[]>`
      select id, date::text, amount from (${collectionsOf(sql, sql`${idOf(row)}`, sql`${row.key}`)}) as collections`;
    if (isRepeat(collection, earlier)) return;

    const { amount } = checked(collection, row, row.collected, earlier, calendar.today);

    await sql`
      with added as (
        insert into collections (document_id, index, id, tenant_id, date, amount)
        values (${documentId}, ${index}, ${collection.id}, ${tenantId}, ${collection.date}::text::date, ${amount})
        returning *, ${companyId}::text as company_id
      ),
      audited as (${audit.statement(sql)})
      ${sql.unsafe(markStale('added'))}`;
  });
}

export async function takeCollectionBack(
  store: Store,
  invoice: TenantsInvoice,
  id: string,
  audit: AuditRecord,
): Promise<void> {
  const row = await currentRow(store, invoice);
  const { reportSql: sql } = store;

  const { count } = await sql`
    with gone as (
      delete from collections where (document_id, index, id) in (
        select document_id, index, id from (${collectionsOf(sql, sql`${idOf(row)}`, sql`${row.key}`)}) as own where id = ${id}
      )
      returning *, ${row.companyId}::text as company_id
    ),
    audited as (${audit.statement(sql, sql`exists (select from gone)`)})
    ${sql.unsafe(markStale('gone'))}`;

  if (count === 0) throw notFound('collection');
}

function isRepeat({ id, date, amount }: NewPayment, earlier: Payment[]): boolean {
  const same = earlier.find((payment) => payment.id === id);
  if (!same || (same.date === date && new Big(same.amount).eq(amount ?? same.amount))) return same !== undefined;

  throw new Problem(
    'idempotency_conflict',
    `This id was used for ${same.amount} on ${same.date}. Give another payment a new id.`,
  );
}

function checked(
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

  if (amount.abs().gt(open.abs())) {
    const rule = open.gt(0) ? 'too_large' : 'too_small';

    throw invalidField(
      { field: 'amount', rule, limit },
      `Only ${money(open.toFixed())} is outstanding. Check "amount" and the earlier payments.`,
    );
  }

  return { amount: money(amount.toFixed()), isLast: amount.eq(open) };
}

function openAmountOf({ countedId, payable, credited }: RegisterRow, settled: string): Big {
  const refuse = (reason: string, message: string): Problem =>
    new Problem('not_payable', message, { facts: { reason } });

  if (countedId !== null) throw refuse('copy', `This is a copy of the invoice ${countedId}. Record it there.`);
  if (payable === null) throw refuse('no_amount', 'This invoice gives no amount. Set its status to "paid" instead.');

  const open = new Big(payable).minus(credited).minus(settled);
  if (open.eq(0))
    throw refuse('settled', 'Nothing is outstanding. If an earlier entry is wrong, take that back first.');

  return open;
}
