import type { Invoice } from '../texts/invoices.js';

type Stated = 'total' | 'amountPayable';

/** Some formats write a credit note's total as a positive amount. Its `gross` is negative all the same. */
export function signedAmount(invoice: Pick<Invoice, Stated | 'gross'>, name: Stated): string | null {
  const amount = invoice[name];

  return amount !== null && invoice.gross?.startsWith('-') ? amount.replace(/^\+?(?=[0.]*[1-9])/, '-') : amount;
}
