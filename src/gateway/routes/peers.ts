import { Type } from 'typebox';
import { getCompany } from '../../accounts/companies.js';
import { peerIdsMatching } from '../../accounts/name-search.js';
import { pageArguments, toPage } from '../../base/pages.js';
import { deletePeer, editPeer } from '../../lifecycle/pairing/peer-decisions.js';
import { addPeer } from '../../lifecycle/peer-changes.js';
import { testConnection } from '../../peers/connection-tests.js';
import { getPeer, type PeerRef } from '../../peers/peers.js';
import { testersOf } from '../../queue/context.js';
import { resendToPeer } from '../../queue/outbox/resend.js';
import { getPeerBacklog } from '../../reports/peer-backlog.js';
import { isVouchedFor, previewChannelChange, previewPeerRemoval } from '../../reports/peer-previews.js';
import type { App, GatewayContext } from '../context.js';
import { OpenQuery, PARTY_FILTER } from '../list-filters.js';
import {
  Fields,
  IdParams,
  ListOf,
  Named,
  NameSearchQuery,
  NoContent,
  Nullable,
  PEER_BACKLOG,
  Time,
} from '../schemas.js';
import { ConnectionTestSchema } from './network.js';
import { checkPartnerUrl } from '../../peers/as2/urls.js';
import { CHANNEL_FIELDS, PEER_FIELDS, PeerSchema, showPeer, showPeers } from './peer-schemas.js';

const tags = ['Peers'];

function refOf({ tenantId, params }: { tenantId: string; params: { id: string; peerId: string } }): PeerRef {
  return { tenantId, companyId: params.id, id: params.peerId };
}

export function peerRoutes(app: App, { queue, outbound }: GatewayContext): void {
  const { store } = queue;
  const { guard } = outbound;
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
        querystring: OpenQuery(NameSearchQuery.properties, {
          ...PARTY_FILTER,
          paused: Type.Optional(Type.Boolean()),
          channel: Type.Optional(Type.String({ description: 'Only those on this channel.' })),
        }),
        response: { 200: ListOf(PeerSchema) },
      },
    },
    async (request) => {
      const { tenantId, query } = request;
      const { id: companyId } = await getCompany(store, tenantId, request.params.id);
      const ids = await request.report((lent) => peerIdsMatching(lent, companyId, query));
      const where = { tenantId, companyId, id: { in: ids } };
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
          200: Named('PeerBacklog', {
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
