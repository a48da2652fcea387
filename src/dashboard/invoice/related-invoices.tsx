import type { ReactNode } from 'react';
import { plain } from '../../invoice/paper/blocks.js';
import { numberOf } from '../../invoice/paper/sheet.js';
import { formatCalendarDate } from '../formats/times.js';
import { Link } from '../navigation/link.js';
import { invoices } from '../texts/invoices.js';
import { wholeInvoice } from '../texts/whole-invoice.js';
import { Notice } from '../ui/notice.js';
import type { WholeInvoice } from './use-whole-invoice.js';

const SIDES = ['correctives', 'originals'] as const;

export function RelatedInvoices({ related }: Pick<WholeInvoice, 'related'>): ReactNode {
  return SIDES.filter((side) => related[side].length > 0).map((side) => (
    <Notice key={side} tone="info" title={wholeInvoice[side]}>
      {related[side].map((other) => (
        <Link key={`${other.documentId} ${other.index}`} to={`/documents/${other.documentId}`}>
          {plain(numberOf(other) ?? invoices.invoice)}
          {other.issueDate !== null && `, ${formatCalendarDate(other.issueDate)}`}
        </Link>
      ))}
    </Notice>
  ));
}
