import { invoiceNumber } from '../documents/naming.js';
import { invoices } from '../texts/invoices.js';
import { lists, type Entry } from '../texts/register/lists.js';
import { warningNames } from '../texts/warnings.js';

export const entryName = ({ invoice }: Entry): string => invoiceNumber(invoice) ?? lists.unnumbered;

export function entryPath({ documentId, index }: Entry): string {
  return `/documents/${documentId}${index > 0 ? `?invoice=${index}` : ''}`;
}

export function partyOf({ side, invoice }: Entry): string {
  const [name, taxId] =
    side === 'received' ? [invoice.sellerName, invoice.sellerTaxId] : [invoice.buyerName, invoice.buyerTaxId];

  return name ?? taxId ?? invoices.notStated;
}

/** The register can know of a warning that the invoice itself does not carry, such as one of another copy. */
export function warningsOf({ hasWarning, invoice }: Entry): string[] {
  const names = hasWarning ? [...new Set(invoice.warnings.map(({ code }) => warningNames[code]))] : [];

  return hasWarning && names.length === 0 ? [lists.filters.warning] : names;
}

export function isZero(amount: string | null): boolean {
  return amount !== null && !/[1-9]/.test(amount);
}
