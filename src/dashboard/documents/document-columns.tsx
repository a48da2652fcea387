import { ArrowDownLeft, ArrowUpRight, MessageSquareReply, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { CompanyName } from '../companies/company-name.js';
import { formatBytes, formatMoney } from '../formats/numbers.js';
import { documents } from '../texts/documents.js';
import { invoices } from '../texts/invoices.js';
import { words } from '../texts/words.js';
import { Badge, Mark } from '../ui/badge.js';
import type { Column } from '../ui/table.js';
import { Time } from '../ui/time.js';
import { TwoLines } from '../ui/two-lines.js';
import { DeliveryBadge, InvoiceBadge } from './badges.js';
import { DocumentName } from './document-link.js';
import { documentName, isStatusMessage, partyOf, soleInvoice } from './naming.js';

export const documentPath = ({ id }: Document): string => `/documents/${id}`;

export function documentColumns(spansCompanies: boolean): Column<Document>[] {
  const party = (document: Document): ReactNode => (
    <TwoLines
      second={
        spansCompanies && (
          <>
            {documents.ownSide[document.direction]} <CompanyName id={document.companyId} />
          </>
        )
      }
    >
      {partyOf(document)}
    </TwoLines>
  );

  return [
    { label: words.document, kind: 'title', cell: (document) => <Title document={document} /> },
    { label: documents.party, onPhone: 'line', cell: party },
    { label: invoices.total, kind: 'number', onPhone: 'beside', cell: totalOf },
    {
      label: documents.delivery,
      kind: 'short',
      onPhone: 'inline',
      cell: (document) => <DeliveryBadge document={document} />,
    },
    { label: invoices.invoice, kind: 'short', onPhone: 'inline', cell: businessStatusOf },
    {
      label: documents.date,
      kind: 'number',
      onPhone: 'inline',
      cell: ({ createdAt }) => (
        <span className="muted">
          <Time at={createdAt} />
        </span>
      ),
    },
  ];
}

function Title({ document }: { document: Document }): ReactNode {
  const isMessage = isStatusMessage(document);
  const arrow = document.direction === 'outbound' ? ArrowUpRight : ArrowDownLeft;
  const hasWarnings = document.invoices?.some(({ warnings }) => warnings.length > 0);

  return (
    <span className="document-name">
      <Mark tone="neutral" icon={isMessage ? MessageSquareReply : arrow} />
      <TwoLines second={isMessage && document.replyTo ? <DocumentName id={document.replyTo} /> : kindOf(document)}>
        {isMessage ? documents.statusMessageShort : documentName(document)}{' '}
        {hasWarnings && (
          <Badge tone="warning" icon={TriangleAlert}>
            {invoices.warning}
          </Badge>
        )}
      </TwoLines>
    </span>
  );
}

function kindOf(document: Document): string {
  const count = document.invoices?.length ?? 0;
  const invoice = soleInvoice(document);
  if (invoice) return invoices.kinds[invoice.kind];

  return count > 1 ? documents.batch(count) : formatBytes(document.size);
}

function totalOf(document: Document): ReactNode {
  const invoice = soleInvoice(document);

  return invoice?.total && <strong>{formatMoney(invoice.total, invoice.currency)}</strong>;
}

/** Shows no status for an invoice that has not arrived, since nobody can have decided on it. */
function businessStatusOf({ invoices: all, status }: Document): ReactNode {
  const [first, second] = new Set(all?.map((invoice) => invoice.status));
  if (first === undefined || (status !== 'delivered' && status !== 'received')) return null;

  return second === undefined ? <InvoiceBadge status={first} /> : <Badge>{invoices.mixed}</Badge>;
}
