import {
  Archive,
  Ban,
  Banknote,
  BellOff,
  BookCheck,
  Check,
  Clock,
  EyeOff,
  Inbox,
  Link2,
  Mail,
  ShieldQuestion,
  ThumbsDown,
  ThumbsUp,
  X,
  CircleDashed,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { RecoveredBadge } from '../ledger/recovered.js';
import { TestBadge } from '../test-partner/test-badge.js';
import { booking } from '../texts/booking.js';
import { documentList } from '../texts/document-list.js';
import { documents } from '../texts/documents.js';
import { invoices, type Invoice } from '../texts/invoices.js';
import { deliveryNames, proofs } from '../texts/proofs.js';
import { Badge, type Appearance } from '../ui/badge.js';
import { awaitsDecision } from './naming.js';

export const DELIVERY_APPEARANCES: Record<Document['status'], Appearance> = {
  queued: { tone: 'warning', icon: Clock },
  delivered: { tone: 'good', icon: Check },
  failed: { tone: 'danger', icon: X },
  cancelled: { tone: 'neutral', icon: Ban },
  received: { tone: 'info', icon: Inbox },
  filed: { tone: 'neutral', icon: Archive },
};

export const INVOICE_APPEARANCES: Record<Invoice['status'], Appearance> = {
  pending: { tone: 'neutral', icon: CircleDashed },
  accepted: { tone: 'info', icon: ThumbsUp },
  rejected: { tone: 'danger', icon: ThumbsDown },
  paid: { tone: 'good', icon: Banknote },
};

/** A mail that a server has taken is not known to have arrived, so it does not get a delivery's green tick. */
export function deliveryAppearance(status: Document['status'], proof: Document['proof']): Appearance {
  return status === 'delivered' && proof === 'mail_server'
    ? { tone: 'info', icon: Mail }
    : DELIVERY_APPEARANCES[status];
}

/** Only a received document is booked, so "Booked" takes the place of "Received". */
export function DeliveryBadge({ document }: { document: Document }): ReactNode {
  const { status, proof, dismissedAt, noInvoiceReason } = document;
  const byProof = status === 'delivered' && proof !== null ? deliveryNames[proof] : undefined;

  return (
    <span className="badges">
      <TestBadge of={document} />
      {document.bookedAt === null ? (
        <Badge {...deliveryAppearance(status, proof)}>{byProof ?? documents.statuses[status]}</Badge>
      ) : (
        <Badge tone="good" icon={BookCheck}>
          {booking.booked}
        </Badge>
      )}
      {noInvoiceReason?.code === 'discarded' && <Badge icon={EyeOff}>{documentList.discarded}</Badge>}
      {dismissedAt !== null && <Badge icon={BellOff}>{documentList.dismissed}</Badge>}
      <RecoveredBadge document={document} />
    </span>
  );
}

export function UnprovedBadge({ document }: { document: Document }): ReactNode {
  return (
    document.proof === 'none' && (
      <Badge tone="warning" icon={ShieldQuestion}>
        {proofs.unproved}
      </Badge>
    )
  );
}

/** Where some of a document's invoices stand, who has said so, and whether the other company knows. */
export function InvoiceBadge({ document, of }: { document: Document; of: Invoice[] }): ReactNode {
  const [first, second] = new Set(of.flatMap((invoice) => standingOf(document, invoice) ?? []));
  if (first === undefined) return null;

  const hasMessage = (status: string): boolean => of.some(({ statusMessage }) => statusMessage?.status === status);
  const hasSource = (source: Invoice['statusSource']): boolean =>
    of.some(({ statusSource }) => statusSource === source);

  return (
    <span className="badges">
      {second !== undefined ? (
        <Badge>{invoices.mixed}</Badge>
      ) : first === 'cancelled' ? (
        <Badge icon={Ban}>{documentList.cancelledInvoice}</Badge>
      ) : (
        <Badge {...INVOICE_APPEARANCES[first]}>{invoices.statuses[first]}</Badge>
      )}
      {first === 'paid' && second === undefined && of.some(({ cancelledBy }) => cancelledBy !== null) && (
        <Badge tone="warning" icon={Ban}>
          {documentList.cancelledInvoice}
        </Badge>
      )}
      {hasSource('not_reported') && <Badge>{documentList.notReported}</Badge>}
      {hasSource('guest_link') && <Badge icon={Link2}>{documentList.byGuest}</Badge>}
      {hasMessage('failed') && <Badge {...DELIVERY_APPEARANCES.failed}>{documentList.statusFailed}</Badge>}
      {hasMessage('queued') && <Badge {...DELIVERY_APPEARANCES.queued}>{documentList.statusOnItsWay}</Badge>}
    </span>
  );
}

/**
 * Undefined where nobody has anything to decide: an invoice that has not arrived, a proforma, a copy, or the record that
 * cancels an invoice. A cancellation overrides every status but a payment, which has happened all the same.
 */
function standingOf(
  document: Document,
  { status, kind, mark, cancelledBy }: Invoice,
): Invoice['status'] | 'cancelled' | undefined {
  if (cancelledBy !== null && status !== 'paid') return 'cancelled';

  return status !== 'pending' || (awaitsDecision(document) && kind !== 'cancellation' && mark === null)
    ? status
    : undefined;
}
