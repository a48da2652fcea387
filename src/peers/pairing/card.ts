// What a company tells another of itself. None of it is proved: only the Device ID of whoever tells it is.
import { essenceOf } from '../../base/content-types.js';
import { LIMITS } from '../../base/limits.js';
import { printable } from '../../base/text.js';
import { formatAddress, readAnnouncedAddress } from '../../p2p/transport/address.js';

/** How far one company makes another known: not at all, to those who ask, or also unasked. */
export const LISTINGS = ['none', 'listed', 'introduced'] as const;

export type Listing = (typeof LISTINGS)[number];

export interface Card {
  name: string | null;
  taxId: string | null;
  addresses: string[];
}

/** A card with the Device ID that it is about. */
export interface Party extends Card {
  deviceId: string;
}

/** The card that a company tells one of its peers, with what concerns that peer alone. */
export interface PeerCard extends Card {
  vouching: Listing;
  visibility: Listing;
  contentTypes: string[];
  /** The digest of the introductions that the company has for this peer. Empty if it has none. */
  introductions: string;
}

/** Repairs and shortens, and refuses nothing: an odd card must not keep two companies apart. */
export function cleanCard({ name, taxId, addresses }: Card): Card {
  return {
    name: cleanText(name, LIMITS.nameLength),
    taxId: cleanText(taxId, LIMITS.taxIdLength),
    addresses: cleanAddresses(addresses),
  };
}

/** Those that can be dialled, in canonical form, which has no relay's token. */
export function cleanAddresses(addresses: string[]): string[] {
  const usable = addresses.flatMap((text) => {
    const address = readAnnouncedAddress(text);

    return address?.host ? formatAddress(address) : [];
  });

  return [...new Set(usable)]
    .filter(({ length }) => length <= LIMITS.card.addressLength)
    .slice(0, LIMITS.card.addresses);
}

export function cleanContentTypes(types: string[]): string[] {
  const clean = types.flatMap((type) => cleanText(essenceOf(type), LIMITS.card.contentTypeLength) ?? []);

  return [...new Set(clean)].slice(0, LIMITS.card.contentTypes);
}

/** Marks that turn the direction of text are dropped too, since they could make a name read as another. */
function cleanText(text: string | null, maxCharacters: number): string | null {
  return printable(text?.replace(/\p{Bidi_Control}/gu, '').trim() ?? '', maxCharacters) || null;
}
