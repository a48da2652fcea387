// One stored invoice, with all that the register needs to know of it.
import { hash } from 'node:crypto';
import type { Period } from '../../base/calendar/quarters.js';
import type { DocumentChannel } from '../../base/channels.js';
import { taxIdsMatch, taxKeyOf } from '../../base/tax-id.js';
import { searchable } from '../../base/text.js';
import type { BookChoices, Side } from '../../books/choices.js';
import type { Invoice, InvoiceFacts } from '../../invoice/invoice.js';
import { isNegative, negate, readDecimal, type Amount, type Decimal } from '../../invoice/model/decimal.js';
import type { Status } from '../documents/documents.js';
import type { InvoiceRow, InvoiceStatus } from '../documents/invoices.js';
import { numberOf } from '../documents/search-rows.js';
import type { Trust } from '../invoices/own-warnings.js';
import { unpackFacts } from '../invoices/stored-facts.js';
import type { WarningCode } from '../invoices/warnings.js';
import { idOf, type InvoiceRef, type RegisterRow } from './row.js';

export interface StoredCopy extends InvoiceRef, Pick<InvoiceRow, 'latestChange'> {
  companyId: string;
  companyTaxId: string | null;
  position: string;
  inbound: boolean;
  /** Release 0.1.0 stored no mark and no signed amounts. */
  invoice: Omit<Invoice, NewField> & Partial<Pick<Invoice, NewField>>;
  details: Partial<InvoiceFacts> | null;
  trust: Trust | null;
  sellerKey: string | null;
  warnings: WarningCode[];
  status: InvoiceStatus;
  /** Since when it has been paid. */
  paidAt: Date | null;
  /** The change that made it paid lists the payments. Otherwise it says that all was paid, whatever that was. */
  listsPayments: boolean | null;
  /** Its document's status. */
  delivery: Status;
  channel: DocumentChannel;
  isUnproved: boolean;
  peerId: string;
  sha256: string;
  arrivedAt: Date;
  isDismissed: boolean;
  isUnreviewed: boolean;
  collected: Decimal | null;
  choices: BookChoices | null;
  closedPeriod: Period | null;
}

type NewField = 'mark' | 'net' | 'tax' | 'withheld' | 'gross';

export interface Copy extends StoredCopy, Pick<RegisterRow, 'key' | 'bareKey' | 'corrects' | 'side'> {
  id: string;
  facts: InvoiceFacts;
  /** It may lower a balance, and annul or amend another. */
  isBelieved: boolean;
  /** Its total, if it does not give its net amount and its tax. */
  gross: Amount;
  /** The key that a number of the same seller would have. */
  keyFor(named: Pick<Invoice, 'series' | 'number'>): string;
}

/** These write a credit note's amounts with their signs. */
const SIGNED_FORMATS: Invoice['format'][] = ['facturae', 'verifactu', 'ticketbai'];

export function copyOf(stored: StoredCopy): Copy {
  const { invoice, companyId, companyTaxId } = stored;
  const facts = unpackFacts(stored.details ?? undefined);
  const side = sideOf(stored, facts);
  const seller = side === 'issued' ? ownSellerKey(invoice, companyTaxId) : (stored.sellerKey ?? sellerKeyOf(invoice));
  const keyOf = (name: string): string =>
    hash('sha256', `${companyId}\n${side}\n${seller}\n${name}`, 'base64').slice(0, 22);
  const keyFor: Copy['keyFor'] = (named) => keyOf(searchable(numberOf(named)));
  const isCorrective = facts.corrects.length > 0 && (invoice.kind !== 'invoice' || facts.correction !== null);
  const isBelieved = isToBeBelieved(stored);
  const hasNumber = numberOf({ series: null, number: invoice.number }) !== '';

  return Object.assign(stored, {
    id: idOf(stored),
    facts,
    side,
    keyFor,
    // Without a number, only the same bytes are the same invoice.
    key: hasNumber ? keyFor(invoice) : keyOf(`\n${stored.sha256} ${stored.index}`),
    bareKey: hasNumber && invoice.series !== null ? keyFor({ series: null, number: invoice.number }) : null,
    corrects: isCorrective && (isBelieved || stored.choices?.isSubstitute) ? facts.corrects.map(keyFor) : null,
    isBelieved,
    gross: invoice.gross ?? signed(invoice, 'total'),
  });
}

/** A buyer may issue the invoice itself, and a company may send one of its purchases on. */
function sideOf({ invoice, inbound, companyTaxId }: StoredCopy, { isSelfBilled }: InvoiceFacts): Side {
  const isOurs = (taxId: string | null): boolean => companyTaxId !== null && taxIdsMatch(taxId ?? '', companyTaxId);
  const isSwapped = inbound
    ? isSelfBilled && isOurs(invoice.sellerTaxId)
    : isOurs(invoice.buyerTaxId) && !isOurs(invoice.sellerTaxId);

  return inbound === isSwapped ? 'issued' : 'received';
}

/** A sale that was typed names no seller if the company has no tax id. So the company's own sales have an empty key. */
function ownSellerKey({ sellerTaxId }: StoredCopy['invoice'], companyTaxId: string | null): string {
  const isOwn = sellerTaxId === null || companyTaxId === null || taxIdsMatch(sellerTaxId, companyTaxId);

  return isOwn ? '' : (taxKeyOf(sellerTaxId) ?? '');
}

function sellerKeyOf({ sellerTaxId, sellerName }: StoredCopy['invoice']): string {
  return taxKeyOf(sellerTaxId) ?? searchable(sellerName ?? '');
}

/** Release 0.1.0 recorded no trust, but did record a sender that is not the seller. */
function isToBeBelieved({ inbound, trust, warnings, isUnproved, choices }: StoredCopy): boolean {
  if (!inbound) return !isUnproved || choices?.isGenuine === true;

  return trust === null ? !warnings.includes('seller_mismatch') : trust !== 'unverified';
}

export function signed(invoice: StoredCopy['invoice'], name: 'total' | 'amountPayable'): Amount {
  const amount = readDecimal(invoice[name]);
  const isInverted = invoice.kind === 'credit_note' && !SIGNED_FORMATS.includes(invoice.format) && !isNegative(amount);

  return isInverted ? negate(amount) : amount;
}

export function inOrderOfArrival(first: Copy, second: Copy): number {
  return Number(BigInt(first.position) - BigInt(second.position)) || first.index - second.index;
}

/** A user or its recipient has said that money has moved. */
export function hasPayments({ status, latestChange }: Copy): boolean {
  return status === 'paid' || (latestChange?.payments?.length ?? 0) > 0;
}
