// The warnings that need no other invoice. history-warnings.ts has the rest.
import { isInvalidTaxId } from '../../base/tax-id-check.js';
import { taxIdsMatch, taxKeyOf } from '../../base/tax-id.js';
import { searchable } from '../../base/text.js';
import type { Invoice, InvoiceFacts } from '../../invoice/invoice.js';
import type { Warnings } from './warnings.js';
import type { Provenance, RecordedTaxIds } from '../documents/provenance.js';

const QUOTED_MISMATCHES = 3;

/** How much of a seller's name or tax id makes its key. It must fit an index entry. */
const KEY_LENGTH = 200;

/** `verified`: its sender is proved, and is known here as its issuer. `confirmed`: a user uploaded it or vouches for it. */
export type Trust = 'unverified' | 'verified' | 'confirmed';

export interface ReadInvoice {
  invoice: Invoice;
  facts: InvoiceFacts;
}

export interface Assessment {
  trust: Trust;
  sellerKey: string;
  warnings: Warnings;
}

/** What is wrong with an invoice, whoever sends it to whom. */
export function faultsOf({ invoice, facts }: ReadInvoice): Warnings {
  const { mismatches, missing } = facts;
  const parties = [
    [invoice.sellerTaxId, facts.sellerCountry],
    [invoice.buyerTaxId, facts.buyerCountry],
  ] as const;
  const taxIds = parties.flatMap(([taxId, country]) =>
    taxId !== null && isInvalidTaxId(taxId, country ?? undefined) ? taxId : [],
  );

  return {
    ...(facts.signature === 'broken' && { signature_broken: {} }),
    ...(mismatches.length > 0 && { totals_mismatch: { mismatches: mismatches.slice(0, QUOTED_MISMATCHES) } }),
    ...(taxIds.length > 0 && { invalid_tax_id: { taxIds } }),
    ...(missing.length > 0 && { incomplete: { missing } }),
  };
}

/** Of a received invoice. `earlier` is its trust so far: once it has been believed, it stays so. */
export function assessReceived(read: ReadInvoice, provenance: Provenance, earlier?: Trust | null): Assessment {
  const { invoice } = read;
  const { companyTaxId, peerTaxId, isPeerTaxIdClaimed, proof } = provenance;
  const { issuer, addressee } = rolesOf(invoice, isReceivedSale(read, provenance));

  const otherIssuer = differing(issuer, peerTaxId);
  const otherAddressee = differing(addressee, companyTaxId);
  const isIssuers = proof !== 'none' && peerTaxId !== null && !isPeerTaxIdClaimed && !otherIssuer;
  const byProof = proof === 'uploader' ? 'confirmed' : isIssuers ? 'verified' : 'unverified';
  const trust = earlier && earlier !== 'unverified' ? earlier : byProof;

  const ofPeer = otherIssuer ? 'other_tax_id' : isPeerTaxIdClaimed ? 'claimed_tax_id' : 'no_peer_tax_id';
  const doubts: Warnings = {
    seller_unverified: { cause: proof === 'none' ? 'not_proved' : ofPeer },
    ...(otherIssuer && { seller_mismatch: otherIssuer }),
  };

  return {
    trust,
    // An invoice without its seller's tax id counts as the peer's own, and is held to the peer's accounts.
    sellerKey: (taxKeyOf(invoice.sellerTaxId ?? peerTaxId) ?? searchable(invoice.sellerName ?? ''))
      .slice(0, KEY_LENGTH)
      .toWellFormed(),
    warnings: {
      ...faultsOf(read),
      ...(trust === 'unverified' && doubts),
      ...(otherAddressee && { buyer_mismatch: otherAddressee }),
    },
  };
}

/** Of an invoice that is about to be sent. */
export function warningsOnSending(read: ReadInvoice, recorded: RecordedTaxIds): Warnings {
  const { companyTaxId, peerTaxId } = recorded;
  const { issuer, addressee } = rolesOf(read.invoice, isIssuedByBuyer(read, companyTaxId));
  const [otherIssuer, otherAddressee] = [differing(issuer, companyTaxId), differing(addressee, peerTaxId)];

  return {
    ...faultsOf(read),
    ...(otherIssuer && { seller_mismatch: otherIssuer }),
    ...(otherAddressee && { buyer_mismatch: otherAddressee }),
    ...doubtOfRecipient(recorded),
  };
}

export function doubtOfRecipient({ peerTaxId, isPeerTaxIdClaimed }: Omit<RecordedTaxIds, 'companyTaxId'>): Warnings {
  return isPeerTaxIdClaimed && peerTaxId !== null ? { recipient_unverified: { expected: peerTaxId } } : {};
}

/** A self-billed invoice from its buyer. With no peer to compare, it must be one that names this company as its seller. */
export function isReceivedSale(read: ReadInvoice, { companyTaxId, peerTaxId }: RecordedTaxIds): boolean {
  if (peerTaxId !== null) return isIssuedByBuyer(read, peerTaxId);

  return read.facts.isSelfBilled && companyTaxId !== null && taxIdsMatch(read.invoice.sellerTaxId ?? '', companyTaxId);
}

/** Saying that an invoice is self-billed changes nothing unless it is the buyer who sends it. */
export function isIssuedByBuyer({ invoice, facts }: ReadInvoice, senderTaxId: string | null): boolean {
  const { buyerTaxId } = invoice;

  return facts.isSelfBilled && buyerTaxId !== null && senderTaxId !== null && taxIdsMatch(buyerTaxId, senderTaxId);
}

function rolesOf(invoice: Invoice, isBuyersOwn: boolean): Record<'issuer' | 'addressee', string | null> {
  const { sellerTaxId, buyerTaxId } = invoice;

  return isBuyersOwn ? { issuer: buyerTaxId, addressee: sellerTaxId } : { issuer: sellerTaxId, addressee: buyerTaxId };
}

function differing(found: string | null, expected: string | null): { found: string; expected: string } | undefined {
  return found === null || expected === null || taxIdsMatch(found, expected) ? undefined : { found, expected };
}
