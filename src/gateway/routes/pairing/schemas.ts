import { Type } from 'typebox';
import { LIMITS } from '../../../base/limits.js';
import { LISTINGS } from '../../../peers/pairing/card.js';
import { Named, Nullable, OneOf } from '../../schemas.js';

export const Text = Nullable(Type.String());

export const Vouching = OneOf(
  LISTINGS,
  'As its introducer. `listed`: it may ask this company for parties, and is named to those who ask. `introduced`: it also gets the other introduced peers, and they get it. It is named only as far as its `declaredVisibility` allows.',
);

export const Visibility = OneOf(
  LISTINGS,
  'How far it may make this company known: not at all, to its members who ask, or to all whom it introduces.',
);

export const Introducer = Type.Boolean({
  description: 'Take over the peers that it introduces, and ask it for parties.',
});

export const ReplacesPeerId = Type.String({
  maxLength: LIMITS.nameLength,
  description: 'A mail peer of this company that the partner takes the place of. It keeps its id and its history.',
});

export const TRUST_FIELDS = {
  introducer: Type.Optional(Introducer),
  skipIntroductionRemovals: Type.Optional(
    Type.Boolean({ description: 'Keep the peers that it has introduced when it withdraws them.' }),
  ),
  vouching: Type.Optional(Vouching),
  visibility: Type.Optional(Visibility),
};

export const OtherPeer = Named('PeerReference', { id: Type.String(), name: Text, channel: Type.String() });

/** The members of a peer that pairing adds. */
export const PEER_PAIRING = {
  taxIdClaimed: Type.Boolean({ description: 'No user has confirmed `taxId`. Setting `taxId` confirms it.' }),
  taxIdHolder: Nullable({
    ...OtherPeer,
    description: 'The other peer that gets the invoices for the tax id which this one claims or declares.',
  }),
  awaitsInviter: Type.Boolean({ description: 'Its invitation was accepted here, and it has not answered yet.' }),
  declaredName: Nullable(
    Type.String({ description: 'This and the other `declared…` are what it last said of itself.' }),
  ),
  declaredTaxId: Text,
  declaredAddresses: Type.Array(Type.String(), { description: 'They are dialled beside `addresses`.' }),
  declaredVouching: OneOf(LISTINGS, 'Its `vouching` for this company.'),
  declaredVisibility: OneOf(LISTINGS, 'Its `visibility` toward this company.'),
  introducer: Introducer,
  skipIntroductionRemovals: Type.Boolean(),
  vouching: Vouching,
  visibility: Visibility,
  introducedBy: Nullable(Type.String({ description: "Its introducer's Device ID, until a user adopts it." })),
  introducedByPeer: Nullable(OtherPeer),
};
