// What a peer looks like in requests and in answers.
import { Type, type Static } from 'typebox';
import { LIMITS } from '../../base/limits.js';
import { found } from '../../base/problem.js';
import { SLOWEST_BYTES_PER_SECOND } from '../../p2p/limits.js';
import type { Listing } from '../../peers/pairing/card.js';
import { pairingsOf } from '../../reports/pairing/peer-pairing.js';
import { peerStatuses } from '../../reports/peer-status.js';
import type { Peer } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';
import { DeliveryErrorSchema, Email, Name, Named, Nullable, OneOf, TaxId, Time } from '../schemas.js';
import { LANGUAGES, PEER_CHANNELS, type Language, type PeerChannel } from '../../base/channels.js';
import { As2PeerFields, As2PeerSchema, showAs2Peer } from './as2/schemas.js';
import { PEER_PAIRING, TRUST_FIELDS } from './pairing/schemas.js';

const Rate = Nullable(Type.Integer({ minimum: SLOWEST_BYTES_PER_SECOND, maximum: 2 ** 31 - 1 }));

const PeerLanguage = Type.Unsafe<Language | null>({
  type: ['string', 'null'],
  enum: [...LANGUAGES, null],
  description: 'Of the mails that it is sent.',
});

/** A peer that changes its channel keeps its history. */
export const CHANNEL_FIELDS = {
  channel: Type.Optional(
    OneOf(PEER_CHANNELS, 'Default `zcatp2p`. Each needs its address: `deviceId`, `email` or `as2`.'),
  ),
  deviceId: Type.Optional(Type.String({ maxLength: LIMITS.nameLength })),
  as2: Type.Optional(As2PeerFields),
};

export const PEER_FIELDS = {
  email: Type.Optional(Nullable({ ...Email, description: 'On any channel, mail from it needs no approval.' })),
  language: Type.Optional(PeerLanguage),
  name: Type.Optional(Nullable(Name)),
  taxId: Type.Optional(Nullable(TaxId)),
  addresses: Type.Optional(
    Type.Array(Type.String({ maxLength: LIMITS.urlLength }), {
      maxItems: LIMITS.addressesPerPeer,
      description: 'Such as `tcp://host:22000`. Default `["dynamic"]`.',
    }),
  ),
  paused: Type.Optional(
    Type.Boolean({
      description: 'Stops both directions. Documents wait, and fail if their time to live ends meanwhile.',
    }),
  ),
  allowedNetworks: Type.Optional(
    Type.Array(Type.String({ maxLength: LIMITS.nameLength }), {
      maxItems: LIMITS.networksPerPeer,
      description: 'CIDRs that the peer may call from and be dialled at. Empty allows all.',
    }),
  ),
  compression: Type.Optional(Type.Boolean({ description: 'Compress what is sent. Default true.' })),
  sharedKey: Type.Optional(
    Nullable(Type.String({ description: '32 bytes in base64, the same on both sides. Never shown again.' })),
  ),
  sendBytesPerSecond: Type.Optional(Rate),
  receiveBytesPerSecond: Type.Optional(Rate),
  ...TRUST_FIELDS,
};

export const PeerSchema = Named('Peer', {
  id: Type.String(),
  companyId: Type.String(),
  channel: OneOf(PEER_CHANNELS),
  deviceId: Type.String({ description: 'Empty on any channel but zcatp2p.' }),
  email: Nullable(Type.String()),
  language: PeerLanguage,
  as2: Nullable(As2PeerSchema),
  name: Nullable(Type.String()),
  taxId: Nullable(Type.String()),
  addresses: Type.Array(Type.String()),
  paused: Type.Boolean(),
  test: Type.Boolean({ description: "It is the company's test partner." }),
  allowedNetworks: Type.Array(Type.String()),
  compression: Type.Boolean(),
  hasSharedKey: Type.Boolean(),
  sendBytesPerSecond: Rate,
  receiveBytesPerSecond: Rate,
  connected: Type.Boolean(),
  transport: Nullable(
    Type.String({ description: 'While connected: `tcp`, `punched`, `relay`, or `local` inside this deployment.' }),
  ),
  remoteAddress: Nullable(Type.String({ description: 'Of the open session or the last one. A relay hides it.' })),
  lastSeenAt: Nullable(Time),
  bytesSent: Type.Integer(),
  bytesReceived: Type.Integer(),
  knownAddresses: Type.Array(
    Named('KnownAddress', {
      address: Type.String(),
      source: Type.String({ description: '`static`, `local` or `global`.' }),
      expiresAt: Nullable(Time),
      lastResult: Nullable(Type.Object({ at: Time, error: Nullable(Type.String()) })),
    }),
  ),
  lastError: Nullable(DeliveryErrorSchema),
  nextAttemptAt: Nullable(Time),
  ...PEER_PAIRING,
  createdAt: Time,
});

type ShownPeer = Static<typeof PeerSchema>;

export async function showPeers(store: Store, peers: Peer[]): Promise<ShownPeer[]> {
  const statuses = await peerStatuses(store, peers);
  const pairingOf = await pairingsOf(store, peers);

  // Only the fields in the response schema are serialised, so `sealedSharedKey` is never sent.
  return peers.flatMap((peer) => {
    const status = statuses.get(peer.id);
    const shown = {
      channel: peer.channel as PeerChannel,
      language: peer.language as Language | null,
      deviceId: peer.deviceId ?? '',
      as2: showAs2Peer(peer),
      hasSharedKey: peer.sealedSharedKey !== null,
      createdAt: peer.createdAt.toISOString(),
      vouching: peer.vouching as Listing,
      visibility: peer.visibility as Listing,
      declaredVouching: peer.declaredVouching as Listing,
      declaredVisibility: peer.declaredVisibility as Listing,
    };

    return status ? [{ ...peer, ...status, ...shown, ...pairingOf(peer) }] : [];
  });
}

export async function showPeer(store: Store, peer: Peer): Promise<ShownPeer> {
  return found((await showPeers(store, [peer])).at(0), 'peer');
}
