import { LIMITS } from '../../../base/limits.js';
import type { Valija } from '../../../client/index.js';
import { explainProblem } from '../../api/problems.js';
import { sumAmounts } from '../../formats/numbers.js';
import { problems, unexpectedProblem } from '../../texts/problems.js';
import { bulk, type Outcome } from '../../texts/register/bulk.js';
import type { Entry } from '../../texts/register/lists.js';
import { textFor } from '../../texts/say.js';
import type { LineTotal } from '../../worklist/use-worklist.js';
import { isZero } from '../entries.js';

export type Action = keyof typeof bulk.actions;

export interface Result {
  entry: Entry;
  outcome: Outcome;
  /** Why nothing was done, or which ZIP has it. */
  reason?: string;
}

export function inBatches<Item>(items: Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}

/** The amount that an action is about. */
export function amountOf(entry: Entry, action: Action): string | null {
  const { gross, outstanding, payable, credited, collected } = entry;
  const negated = (amount: string): string => (amount.startsWith('-') ? amount.slice(1) : `-${amount}`);

  if (action === 'collect') return payable && (sumAmounts([payable, negated(credited), negated(collected)]) ?? null);

  return action === 'pay' ? outstanding : gross;
}

/** Like the list's sums, these leave out copies and the like, which can be downloaded all the same. */
export function sumsOf(all: Entry[], action: Action): LineTotal['sums'] {
  const entries = all.filter(({ leftOut }) => leftOut === null);
  const currencyOf = ({ invoice }: Entry): string | null => invoice.currency?.toUpperCase() ?? null;

  return [...new Set(entries.map(currencyOf))].map((currency) => {
    const amounts = entries.flatMap((entry) => (currencyOf(entry) === currency ? (amountOf(entry, action) ?? []) : []));

    return { currency, amount: sumAmounts(amounts) ?? '' };
  });
}

/**
 * Why the gateway would pass an invoice over, apart from its warnings. The confirmation needs this to give the count and
 * the sum of what will really change. The gateway still decides for each invoice that it is sent.
 */
export function obstacleOf(entry: Entry, action: Action): Outcome | undefined {
  if (action === 'download') return undefined;

  const { side, status, channel, documentStatus, leftOut } = entry;
  const applies = action === 'collect' ? side === 'issued' : documentStatus === 'received' || channel !== 'zcatp2p';

  const isDone = {
    accept: status === 'accepted' || status === 'paid',
    pay: status === 'paid' || isZero(entry.outstanding),
    collect: isZero(amountOf(entry, 'collect')),
  };

  if (!applies) return 'not_applicable';
  if (leftOut !== null) return 'left_out';
  if (isDone[action]) return 'unchanged';

  return status === 'rejected' ? 'rejected' : undefined;
}

export function resultOf(entry: Entry, action: Action, outcome: Outcome, errorCode = ''): Result {
  if (outcome === 'done') return { entry, outcome };
  if (outcome === 'failed') return { entry, outcome, reason: textFor(problems, errorCode) ?? unexpectedProblem };

  const isPurchase = outcome === 'not_applicable' && action === 'collect';

  return { entry, outcome, reason: isPurchase ? bulk.notASale : bulk.outcomes[outcome] };
}

interface Request {
  action: Exclude<Action, 'download'>;
  date: string | undefined;
  /** Those with a warning have been ticked in. */
  entries: Entry[];
  onProgress: (done: number) => void;
}

/** Fails only if its first request does. After that, what has been done must be told whatever happens to the rest. */
export async function act(valija: Valija, { action, date, entries, onProgress }: Request): Promise<Result[]> {
  // Only warnings that the user has seen are confirmed, so an invoice that has got one meanwhile is left out.
  const batches = [false, true].flatMap((isWarned) =>
    inBatches(
      entries.filter(({ hasWarning }) => hasWarning === isWarned),
      LIMITS.decidedInvoices,
    ),
  );

  const results: Result[] = [];

  try {
    for (const batch of batches) {
      const body = { action, date, ids: batch.map(({ id }) => id), confirmWarnings: batch[0]?.hasWarning };
      const { data } = await valija.call('actOnInvoices', { body });

      for (const entry of batch) {
        const { outcome = 'failed', error } = data.find(({ id }) => id === entry.id) ?? {};

        results.push(resultOf(entry, action, outcome, error?.code));
      }

      onProgress(results.length);
    }
  } catch (error) {
    if (results.length === 0) throw error;

    const reason = `${explainProblem(error)} ${bulk.interrupted}`;

    for (const entry of batches.flat().slice(results.length)) results.push({ entry, outcome: 'failed', reason });
  }

  return results;
}
