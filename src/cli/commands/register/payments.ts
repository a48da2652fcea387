// The payments and collections of one invoice.
import { randomBytes } from 'node:crypto';
import { ValijaError, type Valija } from '../../../client/index.js';
import { isZero, money, subtract, sum } from '../../../invoice/model/decimal.js';
import { tenantClient } from '../../connection.js';
import { CommandError, EXIT } from '../../exit-codes.js';
import type { Invocation } from '../../invocation.js';
import { columns, facts, shellWord } from '../../terminal.js';
import { invoiceIds, paramsOf } from './operands.js';
import { moneyText, numberOf, paragraph, partyOf, standingOf, type Entry } from './words.js';

/** Marking an invoice as paid records no payment, so there is no id to take it back by but this. */
const REST = 'rest';

/** With at most two decimals, so that a Spanish thousand, 1.000, is not taken for 1. */
const AMOUNT = /^-?\d{1,18}([.,]\d{1,2})?$/;

type Action = 'pay' | 'collect';

export async function showBalance(invocation: Invocation): Promise<number> {
  const params = invoiceOf(invocation);
  const valija = await tenantClient(invocation);

  return show(invocation, await valija.call('getInvoiceBalance', { params }));
}

export async function recordPart(invocation: Invocation, action: Action, amount: string): Promise<number> {
  const params = invoiceOf(invocation);
  const date = invocation.day('date');
  if (!AMOUNT.test(amount))
    throw invocation.mistake(
      `--amount takes a number such as 1250.50, with no mark between thousands, not "${amount}".`,
    );

  const valija = await tenantClient(invocation);
  const { companyId, hasWarning } = await valija.call('getInvoiceBalance', { params });
  if (hasWarning && !invocation.has('confirm-warnings'))
    throw new CommandError('This invoice has a warning. Look at it, then use --confirm-warnings.', 'failed');

  // The tenant's day may not be this machine's.
  const day = date ?? (await valija.call('getWorklist', { query: { companyId } })).today;
  const id = invocation.text('idempotency-key') ?? `pay_${randomBytes(8).toString('hex')}`;
  const body = { id, date: day, amount: amount.replace(',', '.') };

  try {
    return show(invocation, await valija.call(action === 'pay' ? 'addPayment' : 'addCollection', { params, body }));
  } catch (error) {
    if (!(error instanceof ValijaError && error.isTemporary)) throw error;

    const advice = `It may have been recorded. Repeat the command with --idempotency-key ${shellWord(id)} --date ${day}`;

    throw new ValijaError(error.status, error.code, `${advice}\n${error.detail}`);
  }
}

export async function takeBack(invocation: Invocation, action: Action, paymentId: string): Promise<number> {
  const params = invoiceOf(invocation);
  const valija = await tenantClient(invocation);
  if (action === 'pay' && paymentId === REST && (await takeRestBack(valija, params)))
    return show(invocation, await valija.call('getInvoiceBalance', { params }));

  const operation = action === 'pay' ? 'deletePayment' : 'deleteCollection';

  return show(invocation, await valija.call(operation, { params: { ...params, paymentId } }));
}

/** False if the invoice was not marked as paid. */
async function takeRestBack(valija: Valija, params: { id: string; index: number }): Promise<boolean> {
  if (!restOf(await valija.call('getInvoiceBalance', { params }))) return false;

  await valija.call('setInvoiceStatus', {
    params: { id: params.id },
    body: { status: 'accepted', index: params.index },
  });

  return true;
}

/** What marking it as paid has added to its payments. */
function restOf({
  paid,
  invoice: { status, payments, paidOn },
}: Entry): { id: string; date: string | null; amount: string | null } | undefined {
  const amount = subtract(paid, sum(['0', ...payments.map((payment) => payment.amount)]));
  const isMarked = status === 'paid' && (payments.length === 0 || !isZero(amount));

  return isMarked ? { id: REST, date: paidOn, amount: money(amount) } : undefined;
}

function invoiceOf(invocation: Invocation): { id: string; index: number } {
  return paramsOf(invoiceIds(invocation)[0] ?? '');
}

function show(invocation: Invocation, entry: Entry): number {
  const { invoice, collections } = entry;
  const rest = restOf(entry);
  const unlessZero = (amount: string): string | null => (isZero(amount) ? null : moneyText(amount, invoice.currency));

  const rows = [
    ...[...invoice.payments, ...(rest ? [rest] : [])].map(({ id, date, amount }) => ['payment', id, date, amount]),
    ...collections.map(({ id, date, amount }) => ['collection', id, date, amount]),
  ];

  invocation.answer(entry, [
    ...facts({
      Invoice: numberOf(entry),
      Company: entry.companyName,
      [entry.side === 'issued' ? 'Buyer' : 'Seller']: partyOf(entry),
      Status: standingOf(entry),
      'Counted as': entry.countedId,
      Payable: moneyText(entry.payable, invoice.currency),
      Credited: unlessZero(entry.credited),
      Paid: unlessZero(entry.paid),
      Collected: unlessZero(entry.collected),
      Outstanding: moneyText(entry.outstanding, invoice.currency),
      Due: entry.dueDate,
    }),
    ...paragraph(invoice.warnings.map(({ message }) => `Warning: ${message}`)),
    ...paragraph(rows.length === 0 ? [] : columns([['ENTRY', 'ID', 'DATE', 'AMOUNT'], ...rows])),
  ]);

  return EXIT.ok;
}
