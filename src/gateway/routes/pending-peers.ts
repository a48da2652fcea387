import { Type, type Static } from 'typebox';
import { narrowed } from '../../accounts/access-scope.js';
import { mapPage } from '../../base/pages.js';
import { addPeer } from '../../lifecycle/peer-changes.js';
import { forgetPendingPeer, getPendingPeer, ignorePendingPeer, listPendingPeers } from '../../peers/pending-peers.js';
import type { PendingPeer } from '../../store/generated/client.js';
import type { App, GatewayContext } from '../context.js';
import { Fields, IdParams, ListOf, NoContent, Nullable, PAGE_QUERY, Time } from '../schemas.js';
import { PEER_FIELDS, PeerSchema, showPeer } from './peers.js';

const tags = ['Pending peers'];

const PendingPeerSchema = Type.Object({
  id: Type.String(),
  companyId: Type.String(),
  deviceId: Type.String(),
  declaredName: Nullable(Type.String({ description: 'What the caller says it is called. It proves nothing.' })),
  remoteAddress: Nullable(Type.String()),
  ignored: Type.Boolean(),
  firstSeenAt: Time,
  lastSeenAt: Time,
});

function show(pending: PendingPeer): Static<typeof PendingPeerSchema> {
  return { ...pending, firstSeenAt: pending.firstSeenAt.toISOString(), lastSeenAt: pending.lastSeenAt.toISOString() };
}

export function pendingPeerRoutes(app: App, { queue }: GatewayContext): void {
  const { store } = queue;
  const params = IdParams;
  const response = { 200: PendingPeerSchema };

  app.get(
    '/v1/pending-peers',
    {
      schema: {
        operationId: 'listPendingPeers',
        tags,
        summary: 'List Device IDs that called and are not trusted',
        querystring: Type.Object({
          companyId: Type.Optional(Type.String()),
          ignored: Type.Optional(Type.Boolean({ description: 'List the ignored ones instead.' })),
          ...PAGE_QUERY,
        }),
        response: { 200: ListOf(PendingPeerSchema) },
      },
    },
    async ({ member, query }) =>
      mapPage(await listPendingPeers(store, narrowed(member, query.companyId), query.ignored ?? false, query), show),
  );

  app.get(
    '/v1/pending-peers/:id',
    { schema: { operationId: 'getPendingPeer', tags, summary: 'Read a pending peer', params, response } },
    async (request) => show(await getPendingPeer(store, request.tenantId, request.params.id)),
  );

  app.post(
    '/v1/pending-peers/:id/accept',
    {
      schema: {
        operationId: 'acceptPendingPeer',
        tags,
        summary: 'Make it a peer. Check the Device ID with its owner first',
        params,
        body: Fields(PEER_FIELDS),
        response: { 201: PeerSchema },
      },
    },
    async (request, reply) => {
      const { tenantId, companyId, deviceId } = await getPendingPeer(store, request.tenantId, request.params.id);
      const peer = await addPeer(queue, { tenantId, companyId }, { ...request.body, deviceId }, request.audit);

      return reply.code(201).send(await showPeer(store, peer));
    },
  );

  app.post(
    '/v1/pending-peers/:id/ignore',
    {
      schema: { operationId: 'ignorePendingPeer', tags, summary: 'Hide it, however often it calls', params, response },
    },
    async (request) => show(await ignorePendingPeer(store, request.tenantId, request.params.id, request.audit)),
  );

  app.delete(
    '/v1/pending-peers/:id',
    {
      schema: {
        operationId: 'deletePendingPeer',
        tags,
        summary: 'Forget it until it calls again',
        params,
        response: { 204: NoContent },
      },
    },
    async (request, reply) => {
      await forgetPendingPeer(store, request.tenantId, request.params.id, request.audit);

      return reply.code(204).send(null);
    },
  );
}
