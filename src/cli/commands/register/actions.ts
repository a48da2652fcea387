import { LIMITS } from '../../../base/limits.js';
import type { Answer } from '../../../client/index.js';
import { tenantClient } from '../../connection.js';
import { EXIT } from '../../exit-codes.js';
import type { Invocation } from '../../invocation.js';
import { columns } from '../../terminal.js';
import { invoiceIds } from './operands.js';
import { recordPart, takeBack } from './payments.js';

type Action = keyof typeof DONE;
type Outcome = Answer<'actOnInvoices'>['data'][number];

const DONE = { accept: 'accepted', pay: 'paid', collect: 'collected' };

const OBSTACLES: Record<Exclude<Outcome['outcome'], 'done' | 'unchanged' | 'not_applicable'>, string> = {
  has_warning: 'it has a warning. Look at it, then use --confirm-warnings',
  unreviewed: 'it came back after a restore. Look at it, then use "valija documents review"',
  rejected: 'it is rejected',
  left_out: 'it is in no sum, as a copy or a proforma is',
  not_found: 'there is no such invoice',
  failed: 'it failed',
};

export const accept = (invocation: Invocation): Promise<number> => actInBulk(invocation, 'accept');
export const pay = (invocation: Invocation): Promise<number> => settle(invocation, 'pay');
export const collect = (invocation: Invocation): Promise<number> => settle(invocation, 'collect');

function settle(invocation: Invocation, action: 'pay' | 'collect'): Promise<number> {
  const [amount, entryId] = [invocation.text('amount'), invocation.text('take-back')];

  if (amount === undefined && invocation.has('idempotency-key'))
    throw invocation.mistake(
      '--idempotency-key goes with --amount. Without that, the command is always safe to repeat.',
    );
  if (entryId !== undefined && (amount !== undefined || invocation.has('date')))
    throw invocation.mistake('--take-back takes no --amount or --date.');
  if ((amount ?? entryId) !== undefined && invoiceIds(invocation).length > 1)
    throw invocation.mistake('--amount and --take-back are for one invoice.');

  if (entryId !== undefined) return takeBack(invocation, action, entryId);

  return amount === undefined ? actInBulk(invocation, action) : recordPart(invocation, action, amount);
}

async function actInBulk(invocation: Invocation, action: Action): Promise<number> {
  const ids = invoiceIds(invocation);
  const fields = { action, date: invocation.day('date'), confirmWarnings: invocation.has('confirm-warnings') };

  const valija = await tenantClient(invocation);
  const data: Outcome[] = [];

  try {
    for (let start = 0; start < ids.length; start += LIMITS.decidedInvoices) {
      const body = { ...fields, ids: ids.slice(start, start + LIMITS.decidedInvoices) };

      data.push(...(await valija.call('actOnInvoices', { body })).data);
    }
  } finally {
    // What earlier requests did stays done when a later one fails.
    if (data.length > 0) invocation.answer({ data }, outcomeLines(data, action));
  }

  return data.every(({ outcome }) => outcome === 'done' || outcome === 'unchanged') ? EXIT.ok : EXIT.failed;
}

function outcomeLines(outcomes: Outcome[], action: Action): string[] {
  const countOf = (wanted: Outcome['outcome']): number => outcomes.filter(({ outcome }) => outcome === wanted).length;
  const [done, unchanged] = [countOf('done'), countOf('unchanged')];
  const summary = `${done} ${DONE[action]}, ${unchanged} already so, ${outcomes.length - done - unchanged} not ${DONE[action]}.`;

  return [
    ...columns(outcomes.map((each) => [each.id, outcomeText(each, action)])),
    ...(outcomes.length > 1 ? [summary] : []),
  ];
}

function outcomeText({ outcome, error }: Outcome, action: Action): string {
  if (outcome === 'done') return DONE[action];
  if (outcome === 'unchanged') return `already ${action === 'accept' ? 'accepted' : 'settled'}`;

  const notApplicable =
    action === 'collect' ? 'only a sale is collected' : 'only its recipient sets the status of what went over zcatp2p';

  return `not ${DONE[action]}: ${error?.message ?? (outcome === 'not_applicable' ? notApplicable : OBSTACLES[outcome])}`;
}
