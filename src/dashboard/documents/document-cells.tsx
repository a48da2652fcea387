import { ArrowDownLeft, ArrowUpRight, Lock, MessageSquareReply, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { searchable } from '../../base/text.js';
import type { Document } from '../../client/index.js';
import { CompanyName } from '../companies/company-name.js';
import { TypedBadge } from '../filing/filing-notices.js';
import { formatBytes, formatMoney, sumAmounts } from '../formats/numbers.js';
import { formatCalendarDate } from '../formats/times.js';
import { booking } from '../texts/booking.js';
import { channels } from '../texts/channels.js';
import { documentList } from '../texts/document-list.js';
import { documents } from '../texts/documents.js';
import { invoices, type Invoice } from '../texts/invoices.js';
import { proofs } from '../texts/proofs.js';
import { warningNames } from '../texts/warnings.js';
import { TransferProgress } from '../transfers/progress.js';
import { Badge, Mark } from '../ui/badge.js';
import { Time } from '../ui/time.js';
import { TwoLines } from '../ui/two-lines.js';
import { DeliveryBadge, InvoiceBadge, UnprovedBadge } from './badges.js';
import { DocumentName } from './document-link.js';
import {
  correspondentOf,
  documentName,
  invoiceNumber,
  isStatusMessage,
  kindName,
  listedInvoices,
  otherParties,
  senderName,
  soleInvoice,
} from './naming.js';
import { signedAmount } from './signed-amounts.js';

interface CellProps {
  document: Document;
}

export function TitleCell({ document }: CellProps): ReactNode {
  const isMessage = isStatusMessage(document);
  const arrow = document.direction === 'outbound' ? ArrowUpRight : ArrowDownLeft;
  const listed = listedInvoices(document);
  const numbers = listed.flatMap((invoice) => invoiceNumber(invoice) ?? []);

  const kind = (
    <>
      {kindOf(document)}
      {document.reference !== null && (
        <span className="reference" title={document.reference}>
          {booking.shortReference(document.reference)}
        </span>
      )}
    </>
  );

  return (
    <span className="document-name">
      <Mark tone="neutral" icon={isMessage ? MessageSquareReply : arrow} />
      <TwoLines second={isMessage && document.replyTo ? <DocumentName id={document.replyTo} /> : kind}>
        {isMessage ? documents.statusMessageShort : (firstOf(numbers, 2) ?? documentName(document))}{' '}
        <WarningBadge of={listed} /> <TypedBadge document={document} />{' '}
        {document.legalHold && <Badge icon={Lock}>{documents.held}</Badge>}
      </TwoLines>
    </span>
  );
}

/** Names the gravest warning, which comes first, and counts the other kinds. */
function WarningBadge({ of }: { of: Invoice[] }): ReactNode {
  const given = new Set<string>(of.flatMap(({ warnings }) => warnings.map(({ code }) => code)));
  const names = Object.entries(warningNames).flatMap(([code, name]) => (given.has(code) ? name : []));

  return (
    names.length > 0 && (
      <Badge tone={given.has('account_changed') ? 'danger' : 'warning'} icon={TriangleAlert}>
        {firstOf(names, 1)}
      </Badge>
    )
  );
}

function kindOf(document: Document): string {
  const invoice = soleInvoice(document);
  if (invoice) return kindName(invoice);

  const [listed, all] = [listedInvoices(document).length, document.invoices?.length ?? 0];
  if (all === 0) return formatBytes(document.size);

  return listed < all ? documentList.partOfBatch(listed, all) : documents.batch(all);
}

/**
 * Who the document really went to or came from. The party that its invoices name follows, if that differs. That party
 * comes first for a filed sale, which went to nobody, and for what a user has uploaded, and so vouches for.
 */
export function PeerCell({ document, namesCompany }: CellProps & { namesCompany: boolean }): ReactNode {
  const { direction, status, proof, companyId } = document;
  const role = direction === 'outbound' ? invoices.buyer : invoices.seller;
  const parties = otherParties(document);
  const peer = (status === 'filed' || proof === 'uploader' ? parties[0] : undefined) ?? correspondentOf(document);
  const lettersOf = (name: string): string => searchable(name).replace(/[^\p{L}\p{N}]/gu, '');

  return (
    <span className="lines">
      <span>{peer}</span>
      {parties.some((party) => lettersOf(party) !== lettersOf(peer)) && (
        <small>
          {role}: {firstOf(parties, 1)}
        </small>
      )}
      <ChannelLine document={document} />
      {namesCompany && (
        <small>
          {documents.ownSide[direction]} <CompanyName id={companyId} />
        </small>
      )}
    </span>
  );
}

/** Valija is the usual channel, so only the others are named. */
function ChannelLine({ document }: CellProps): ReactNode {
  const { channel, sentBy } = document;
  if (channel === 'zcatp2p') return null;

  return (
    <small>
      {sentBy?.type === 'guest_link' ? proofs.guestLink : channels.names[channel]} <UnprovedBadge document={document} />
    </small>
  );
}

/** A batch has its first day and its last. */
export function IssuedCell({ document }: CellProps): ReactNode {
  const days = [...new Set(listedInvoices(document).flatMap(({ issueDate }) => issueDate ?? []))].sort();
  const [first, ...later] = days.map(formatCalendarDate);
  const last = later.at(-1);

  return first && <TwoLines second={last && documentList.untilDay(last)}>{first}</TwoLines>;
}

/** A batch has a sum for each currency, without its proformas and copies, and none where a total cannot be read. */
export function TotalCell({ document }: CellProps): ReactNode {
  const listed = listedInvoices(document).filter(({ total }) => total !== null);
  const currencies = [...new Set(listed.map(({ currency }) => currency))];
  const sole = soleInvoice(document);
  const totalOf = (invoice: Invoice): string => signedAmount(invoice, 'total') ?? '';

  const sums = currencies.flatMap((currency) => {
    const sum = sole
      ? totalOf(sole)
      : sumAmounts(listed.filter((each) => each.currency === currency && each.mark === null).map(totalOf));

    return sum === undefined ? [] : <strong key={currency}>{formatMoney(sum, currency)}</strong>;
  });

  return sums.length > 0 && <span className="lines">{sums}</span>;
}

export function StatusCell({ document }: CellProps): ReactNode {
  return (
    <span className="badges">
      <DeliveryBadge document={document} /> <InvoiceBadge document={document} of={listedInvoices(document)} />
      <TransferProgress document={document} />
    </span>
  );
}

export function DateCell({ document: { createdAt, sentBy } }: CellProps): ReactNode {
  return (
    <span className="lines muted">
      <Time at={createdAt} />
      {sentBy && <small className="sender">{documentList.by(senderName(sentBy))}</small>}
    </span>
  );
}

/** The first few distinct texts, and how many more there are. */
function firstOf(texts: string[], count: number): string | undefined {
  const distinct = [...new Set(texts)];
  const first = distinct.slice(0, count).join(', ');

  return distinct.length > count ? `${first} ${documentList.andMore(distinct.length - count)}` : first || undefined;
}
