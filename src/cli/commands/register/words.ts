import type { Item } from '../../../client/index.js';

export type Entry = Item<'listInvoices'>;

export const STILL_COUNTING =
  'Some invoices are still being counted, so these figures may change. Ask again in a minute.';

export function moneyText(amount: string | null, currency: string | null): string | null {
  return amount && [amount, currency].filter(Boolean).join(' ');
}

export function numberOf({ invoice: { series, number } }: Entry): string | null {
  return [series, number].filter(Boolean).join(' ') || null;
}

export function partyOf({ side, invoice }: Entry): string | null {
  return side === 'issued' ? (invoice.buyerName ?? invoice.buyerTaxId) : (invoice.sellerName ?? invoice.sellerTaxId);
}

/** Nobody is waiting to decide on what is in no sum. */
export function standingOf({ status, leftOut, hasWarning, documentStatus }: Entry): string {
  return [
    (leftOut === null || status !== 'pending') && status,
    leftOut !== null && `left out as ${leftOut}`,
    hasWarning && 'has a warning',
    documentStatus === 'failed' && 'not delivered',
  ]
    .filter(Boolean)
    .join(', ');
}

/** A blank line, and then the lines, unless there are none. */
export function paragraph(lines: (string | false | null)[]): string[] {
  const given = lines.filter((line) => typeof line === 'string');

  return given.length === 0 ? [] : ['', ...given];
}
