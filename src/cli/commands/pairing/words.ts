// How the commands word what is known of a partner. A tax id that nobody has checked is always marked so.
import type { Peer } from '../../../client/index.js';

export const CLAIMS_ADVICE =
  'Nothing proves a claimed tax id. Check it with the partner, then use "valija peers change PEER --confirm-tax-id".';

export function partyOf({ name, taxId }: { name: string | null; taxId: string | null }): string {
  return `${name ?? 'no name'} (${taxId ?? 'no tax id'})`;
}

export function taxIdOf({ taxId, taxIdClaimed }: Peer): string | null {
  return taxIdClaimed ? `${taxId ?? ''} (claimed)` : taxId;
}

/** A peer's part in introductions, for a list. */
export function trustOf({ introducer, introducedBy, introducedByPeer, vouching, visibility }: Peer): string {
  return [
    introducer && 'introducer',
    introducedBy !== null && `introduced by ${introducedByPeer?.name ?? introducedBy}`,
    vouching !== 'none' && `vouched for: ${vouching}`,
    visibility !== 'none' && `your visibility: ${visibility}`,
  ]
    .filter((note) => note !== false)
    .join('; ');
}

/** What a new peer's tax id does to invoices, if a user has something to do about it. */
export function taxIdLines({ id, companyId, taxId, taxIdClaimed, taxIdHolder, declaredTaxId }: Peer): string[] {
  if (taxIdHolder) {
    const holder = taxIdHolder.name ?? taxIdHolder.id;

    return [
      `Invoices for ${taxId ?? declaredTaxId ?? 'its tax id'} still go to your peer ${holder}, which had that tax id.`,
    ];
  }

  if (!taxIdClaimed) return [];

  return [
    `Its tax id, ${taxId ?? ''}, is only its own claim, so invoices to and from it carry a warning. Once you have checked it:`,
    `  valija peers change ${id} --confirm-tax-id --company ${companyId}`,
  ];
}
