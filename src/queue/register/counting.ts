// Which copies are one invoice, and which of them counts.
import { groupBy } from '../../base/group-by.js';
import { splitTaxId } from '../../base/tax-id.js';
import { searchable } from '../../base/text.js';
import { isWithin } from '../../invoice/model/decimal.js';
import { hasPayments, inOrderOfArrival, signed, type Copy } from './copy.js';
import type { LeftOutReason } from './row.js';

/** One invoice, however often it has been stored. */
export interface Sale {
  /** In the order of their arrival. */
  copies: Copy[];
  /** Stands for the invoice in lists, and takes its statuses. */
  lead: Copy;
  /** Its tax rows and amounts count. */
  figures: Copy;
  /** Why the invoice as a whole is in no sum. */
  leftOut: LeftOutReason | null;
}

const isRecord = ({ invoice }: Copy): boolean => invoice.format === 'verifactu' || invoice.format === 'ticketbai';
const hasTravelled = ({ channel, delivery }: Copy): boolean => channel !== 'upload' && delivery !== 'filed';

export function salesOf(copies: Copy[]): Sale[] {
  const byKey = groupBy(copies.toSorted(inOrderOfArrival), ({ key }) => key);

  return [...byKey.values()].flatMap((namesakes) => {
    const cancellations = namesakes.filter(
      ({ invoice, delivery }) => invoice.kind === 'cancellation' && delivery !== 'cancelled',
    );

    const sales = partition(namesakes).map((same) => saleOf(same, cancellations));

    for (const record of sales.filter(({ leftOut }) => leftOut === 'unproved'))
      if (sales.some(({ leftOut, lead }) => leftOut === 'annulled' && annuls(record.lead, lead)))
        record.leftOut = 'cancellation';

    return sales;
  });
}

function partition(namesakes: Copy[]): Copy[][] {
  const groups: Copy[][] = [];

  for (const copy of namesakes) {
    const group = groups.find(([first]) => first && isSameInvoice(first, copy));

    if (group) group.push(copy);
    else groups.push([copy]);
  }

  return groups;
}

/**
 * The key ignores what separates a number's parts, since each format joins a series and a number in its own way. But 1/11
 * and 11/1 are two invoices. So numbers that are written differently must also agree in date and amount.
 */
function isSameInvoice(first: Copy, second: Copy): boolean {
  const [one, other] = [first.invoice, second.invoice];
  const countries = new Set([one, other].flatMap(({ sellerTaxId }) => splitTaxId(sellerTaxId ?? '').country ?? []));
  const isProforma = ({ mark }: Copy['invoice']): boolean => mark === 'proforma';

  if (isProforma(one) !== isProforma(other) || countries.size > 1) return false;
  if (one.issueDate?.slice(0, 4) !== other.issueDate?.slice(0, 4)) return false;

  // A corrective is an invoice in UBL, and a credit note as a Verifactu record.
  if (one.kind !== other.kind)
    return one.issueDate === other.issueDate && first.gross !== null && second.gross !== null && agree(first, second);

  if (spellingOf(first) === spellingOf(second)) return true;

  return (
    one.issueDate === other.issueDate && (agree(first, second) || first.facts.isAmendment || second.facts.isAmendment)
  );
}

function spellingOf({ invoice: { series, number } }: Copy): string {
  return String(searchable(`${series ?? ''} ${number ?? ''}`).match(/\d+|[^\d\s./-]+/g));
}

/** One that gives only its total may give it after withholding. */
function agree(first: Copy, second: Copy): boolean {
  const isSame = (one: string | null, other: string | null): boolean =>
    one === null || other === null || isWithin('0.02', one, other);
  const isTotalOnly = (first.invoice.gross ?? null) === null || (second.invoice.gross ?? null) === null;

  return (
    isSame(first.gross, second.gross) ||
    (isTotalOnly && signed(first.invoice, 'total') === signed(second.invoice, 'total'))
  );
}

function saleOf(copies: Copy[], cancellations: Copy[]): Sale {
  const lead = copies.reduce((best, copy) => (isBetterLead(copy, best, copies) ? copy : best));
  const standing = copies.filter(({ delivery, isBelieved }) => delivery !== 'cancelled' && isBelieved);
  const amendment = standing.findLast(({ facts }) => facts.isAmendment);
  const hasRows = (copy: Copy): boolean => copy.facts.taxes.length > 0 && agree(copy, lead);

  // A record for the tax agency states the codes that the books ask for.
  const figures =
    amendment ?? standing.find((copy) => isRecord(copy) && hasRows(copy)) ?? [lead, ...standing].find(hasRows) ?? lead;

  // An amendment after a cancellation brings the invoice back.
  const isAnnulled = cancellations.some(
    (record) => annuls(record, lead) && !(amendment && inOrderOfArrival(record, amendment) < 0),
  );

  return { copies, lead, figures, leftOut: ownReason(lead) ?? (isAnnulled ? 'annulled' : null) };
}

function ownReason({ invoice, delivery, isBelieved }: Copy): LeftOutReason | null {
  if (delivery === 'cancelled') return 'cancelled';
  if (invoice.kind === 'cancellation') return isBelieved ? 'cancellation' : 'unproved';

  return invoice.mark ?? null;
}

/** The first of these in which two copies differ decides. If none does, the earlier one leads. */
const MERITS: ((copy: Copy, copies: Copy[]) => boolean)[] = [
  ({ delivery }) => delivery !== 'cancelled',
  ({ invoice }) => invoice.mark !== 'copy',
  // Otherwise a copy of an invoice that is paid would ask to be paid again.
  ({ status }) => status === 'paid',
  hasPayments,
  // A purchase that has been sent on is still the company's to answer and pay.
  ({ side, inbound }) => inbound || side === 'issued',
  ({ isBelieved }) => isBelieved,
  ({ facts }) => !facts.isAmendment,
  (copy) => !isRecord(copy),
  mendsRejected,
  hasTravelled,
  ({ status }) => status === 'accepted',
  ({ delivery }) => delivery !== 'failed',
  ({ invoice }) => invoice.format !== 'typed',
];

/** A seller may mend a rejected invoice under its number. The same bytes again, or an upload of the same figures, mend nothing. */
function mendsRejected(copy: Copy, copies: Copy[]): boolean {
  const rejected = copies.filter((other) => other.status === 'rejected' && inOrderOfArrival(other, copy) <= 0);

  return (
    rejected.length > 0 &&
    rejected.every((other) => other.sha256 !== copy.sha256 && (hasTravelled(copy) || !agree(other, copy)))
  );
}

function isBetterLead(copy: Copy, best: Copy, copies: Copy[]): boolean {
  const deciding = MERITS.find((merit) => merit(copy, copies) !== merit(best, copies));

  return deciding?.(copy, copies) ?? false;
}

/** An invoice from a proved peer whose tax id is not known here is annulled by that same peer. */
function annuls(record: Copy, invoice: Copy): boolean {
  const isFromSamePeer = !record.isUnproved && record.peerId !== '' && record.peerId === invoice.peerId;

  return record.invoice.issueDate === invoice.invoice.issueDate && (record.isBelieved || isFromSamePeer);
}

/** Why one copy of an invoice is in no sum. */
export function reasonFor(copy: Copy, { lead, figures, leftOut }: Sale): LeftOutReason | null {
  if (copy === lead) return leftOut;

  const own = ownReason(copy) ?? (leftOut === 'annulled' ? leftOut : null);
  if (own !== null) return own;
  if (copy.facts.isAmendment) return copy.isBelieved ? 'amendment' : 'unproved';

  const isAlike = copy.invoice.issueDate === lead.invoice.issueDate && (agree(copy, lead) || agree(copy, figures));

  return isAlike || copy.status === 'rejected' ? 'copy' : 'number_reused';
}
