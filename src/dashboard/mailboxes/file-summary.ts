import { formatBytes, formatMoney } from '../formats/numbers.js';
import { formatCalendarDate } from '../formats/times.js';
import { mailFiles } from '../texts/mailboxes.js';
import type { MailFile } from './mail-facts.js';

/** One line: what its invoice states, if it has one, and its size. */
export function describeFile({ invoice, size, isForwarded }: MailFile): string {
  const party = (name: string | null, taxId: string | null): string => [name, taxId].filter(Boolean).join(', ') || '?';

  const stated = invoice && [
    [invoice.series, invoice.number].filter(Boolean).join(' '),
    invoice.issueDate && formatCalendarDate(invoice.issueDate),
    invoice.total && formatMoney(invoice.total, invoice.currency),
    `${party(invoice.sellerName, invoice.sellerTaxId)} → ${party(invoice.buyerName, invoice.buyerTaxId)}`,
  ];

  return [...(stated ?? []), formatBytes(size), isForwarded && mailFiles.forwarded].filter(Boolean).join(' · ');
}
