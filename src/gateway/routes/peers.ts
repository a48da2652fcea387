import { Type, type Static } from 'typebox';
import { getCompany } from '../../accounts/companies.js';
import { peerIdsMatching } from '../../accounts/name-search.js';
import { LIMITS } from '../../base/limits.js';
import { pageArguments, toPage } from '../../base/pages.js';
import { found } from '../../base/problem.js';
import { deletePeer, editPeer } from '../../lifecycle/pairing/peer-decisions.js';
import { addPeer } from '../../lifecycle/peer-changes.js';
import { SLOWEST_BYTES_PER_SECOND } from '../../p2p/limits.js';
import { testConnection } from '../../peers/connection-tests.js';
import type { Listing } from '../../peers/pairing/card.js';
import { getPeer, type PeerRef } from '../../peers/peers.js';
import { testersOf } from '../../queue/context.js';
import { resendToPeer } from '../../queue/outbox/resend.js';
import { pairingsOf } from '../../reports/pairing/peer-pairing.js';
import { getPeerBacklog } from '../../reports/peer-backlog.js';
import { peerStatuses } from '../../reports/peer-status.js';
import { isVouchedFor, previewChannelChange, previewPeerRemoval } from '../../reports/peer-previews.js';
import type { Peer } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';
import type { App, GatewayContext } from '../context.js';
import {
  DeliveryErrorSchema,
  Fields,
  IdParams,
  ListOf,
  Name,
  NameSearchQuery,
  NoContent,
  Nullable,
  OneOf,
  Email,
  PEER_BACKLOG,
  TaxId,
  Time,
} from '../schemas.js';
import { ConnectionTestSchema } from './network.js';
import { LANGUAGES, PEER_CHANNELS, type Language, type PeerChannel } from '../../base/channels.js';
import { addressGuard } from '../../peers/address-guard.js';
import { checkPartnerUrl } from '../../peers/as2/urls.js';
import { As2PeerFields, As2PeerSchema, showAs2Peer } from './as2/schemas.js';
import { PEER_PAIRING, TRUST_FIELDS } from './pairing/schemas.js';

const tags = ['Peers'];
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

export const PeerSchema = Type.Object({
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
    Type.Object({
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

async function showPeers(store: Store, peers: Peer[]): Promise<ShownPeer[]> {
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

function refOf({ tenantId, params }: { tenantId: string; params: { id: string; peerId: string } }): PeerRef {
  return { tenantId, companyId: params.id, id: params.peerId };
}

export function peerRoutes(app: App, { queue, settings }: GatewayContext): void {
  const { store } = queue;
  const guard = addressGuard(settings.webhookAllow);
  const params = Type.Object({ id: Type.String(), peerId: Type.String() });
  const response = { 200: PeerSchema };

  app.post(
    '/v1/companies/:id/peers',
    {
      schema: {
        operationId: 'createPeer',
        tags,
        summary: 'Add a peer: a Device ID, an e-mail address or an AS2 partner',
        params: IdParams,
        body: Fields({ ...CHANNEL_FIELDS, ...PEER_FIELDS }),
        response: { 201: PeerSchema },
      },
    },
    async (request, reply) => {
      if (request.body.as2?.url !== undefined) await checkPartnerUrl(request.body.as2.url, guard);

      const peer = await addPeer(
        queue,
        { tenantId: request.tenantId, companyId: request.params.id },
        request.body,
        request.audit,
      );

      return reply.code(201).send(await showPeer(store, peer));
    },
  );

  app.get(
    '/v1/companies/:id/peers',
    {
      schema: {
        operationId: 'listPeers',
        tags,
        summary: "List a company's peers",
        params: IdParams,
        querystring: Type.Object({
          ...NameSearchQuery.properties,
          channel: Type.Optional(Type.String({ description: 'Only those on this channel.' })),
        }),
        response: { 200: ListOf(PeerSchema) },
      },
    },
    async (request) => {
      const { tenantId, query } = request;
      const { id: companyId } = await getCompany(store, tenantId, request.params.id);
      const id = await request.report((lent) => peerIdsMatching(lent, companyId, query));
      const where = { tenantId, companyId, id, channel: query.channel };
      const page = toPage(await store.prisma.peer.findMany(pageArguments(where, query)), query);

      return { ...page, data: await showPeers(store, page.data) };
    },
  );

  app.get(
    '/v1/companies/:id/peers/:peerId',
    { schema: { operationId: 'getPeer', tags, summary: 'Read a peer, with its connection state', params, response } },
    async (request) => showPeer(store, await getPeer(store, refOf(request))),
  );

  app.get(
    '/v1/companies/:id/peers/:peerId/backlog',
    {
      schema: {
        operationId: 'getPeerBacklog',
        tags,
        summary: 'How many documents are queued for a peer, and when the first expires',
        params,
        querystring: Fields({}),
        response: {
          200: Type.Object({
            ...PEER_BACKLOG,
            transferDocumentId: Nullable(
              Type.String({ description: 'The large document that is partly sent, which the later ones wait for.' }),
            ),
          }),
        },
      },
    },
    async (request) => {
      const { id } = await getPeer(store, refOf(request));

      return request.report((lent) => getPeerBacklog(lent, id));
    },
  );

  app.patch(
    '/v1/companies/:id/peers/:peerId',
    {
      schema: {
        operationId: 'changePeer',
        tags,
        summary: 'Change, pause or resume a peer',
        params,
        body: Fields({
          ...CHANNEL_FIELDS,
          ...PEER_FIELDS,
          introducedBy: Type.Optional(
            Type.Null({ description: 'Adopts an introduced peer: no withdrawal removes it.' }),
          ),
        }),
        response,
      },
    },
    async (request) => {
      if (request.body.as2?.url !== undefined) await checkPartnerUrl(request.body.as2.url, guard);

      return showPeer(store, await editPeer(queue, refOf(request), request.body, request.audit));
    },
  );

  app.post(
    '/v1/companies/:id/peers/:peerId/test',
    {
      schema: {
        operationId: 'testPeer',
        tags,
        summary: 'Have a worker try to reach it now, and tell each step',
        params,
        response: { 200: ConnectionTestSchema },
      },
    },
    async (request) => testConnection(store, await getPeer(store, refOf(request)), testersOf(queue), request.audit),
  );

  app.post(
    '/v1/companies/:id/peers/:peerId/resend',
    {
      schema: {
        operationId: 'resendToPeer',
        tags,
        summary: 'Send again all that was delivered since a time. The peer keeps only what it has lost',
        params,
        body: Fields({ since: Time, until: Type.Optional(Time) }),
        response: {
          202: Type.Object({
            resent: Type.Integer(),
            erased: Type.Integer({ description: 'Left out, because retention has erased their content.' }),
            withoutReceipt: Type.Integer({ description: 'Left out, because a plain peer would store them twice.' }),
          }),
        },
      },
    },
    async (request, reply) => {
      const { since, until } = request.body;
      const peer = await getPeer(store, refOf(request));
      const end = until === undefined ? undefined : new Date(until);

      return reply.code(202).send(await resendToPeer(queue, peer, new Date(since), end, request.audit));
    },
  );

  app.get(
    '/v1/companies/:id/peers/:peerId/removal-preview',
    {
      schema: {
        operationId: 'previewPeerRemoval',
        tags,
        summary: 'Count what is queued for a peer, and would fail if it were deleted now',
        params,
        querystring: Fields({}),
        response: {
          200: Type.Object({
            documents: Type.Integer({ description: 'Without status messages and resends.' }),
            statusMessages: Type.Integer(),
            resends: Type.Integer({ description: 'Their documents would stay `delivered`.' }),
            introducedPeers: Type.Integer({
              description: 'They would go too, as they would if it were no introducer any more.',
            }),
            willBeIgnored: Type.Boolean({ description: 'An introducer vouches for it, and would add it again.' }),
          }),
        },
      },
    },
    async (request) => {
      const peer = await getPeer(store, refOf(request));
      const preview = await request.report((lent) => previewPeerRemoval(lent, peer.id));

      return { ...preview, willBeIgnored: await isVouchedFor(store, peer) };
    },
  );

  app.get(
    '/v1/companies/:id/peers/:peerId/channel-change-preview',
    {
      schema: {
        operationId: 'previewChannelChange',
        tags,
        summary: 'Count what is queued for a peer, by what another channel would do to it now',
        params,
        querystring: Fields({}),
        response: {
          200: Type.Object({
            moving: Type.Integer({ description: 'Never sent. They would go over the new channel.' }),
            mayHaveArrived: Type.Integer({ description: 'They would fail, or the partner might get them twice.' }),
            statusMessages: Type.Integer({ description: 'They would fail, since only zcatp2p carries them.' }),
          }),
        },
      },
    },
    async (request) => {
      const { id } = await getPeer(store, refOf(request));

      return request.report((lent) => previewChannelChange(lent, id));
    },
  );

  app.delete(
    '/v1/companies/:id/peers/:peerId',
    {
      schema: {
        operationId: 'deletePeer',
        tags,
        summary:
          'Stop trusting a peer. Documents queued for it fail. One that an introducer vouches for is then ignored',
        params,
        response: { 204: NoContent },
      },
    },
    async (request, reply) => {
      await deletePeer(queue, refOf(request), request.audit);

      return reply.code(204).send(null);
    },
  );
}
