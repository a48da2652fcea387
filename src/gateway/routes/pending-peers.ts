import { Type, type Static } from 'typebox';
import { narrowed } from '../../accounts/access-scope.js';
import { LIMITS } from '../../base/limits.js';
import { mapPage } from '../../base/pages.js';
import {
  acceptPendingPeer,
  decideOnPendingPeers,
  forgetPendingPeer,
  PENDING_DECISIONS,
} from '../../lifecycle/pairing/pending-decisions.js';
import { getPendingPeer, ignorePendingPeer, listPendingPeers } from '../../peers/pending-peers.js';
import type { PendingPeer } from '../../store/generated/client.js';
import type { App, GatewayContext } from '../context.js';
import { OpenQuery, PARTY_FILTER } from '../list-filters.js';
import {
  DeliveryErrorSchema,
  Fields,
  IdParams,
  ListOf,
  Name,
  Named,
  NoContent,
  Nullable,
  OneOf,
  PAGE_QUERY,
  Time,
} from '../schemas.js';
import { PEER_FIELDS, PeerSchema, showPeer } from './peer-schemas.js';

const tags = ['Pending peers'];

const PendingPeerSchema = Named('PendingPeer', {
  id: Type.String(),
  companyId: Type.String(),
  deviceId: Type.String(),
  declaredName: Nullable(Type.String({ description: 'What the caller says it is called. It proves nothing.' })),
  declaredTaxId: Nullable(Type.String({ description: 'Likewise.' })),
  remoteAddress: Nullable(Type.String()),
  ignored: Type.Boolean(),
  firstSeenAt: Time,
  lastSeenAt: Time,
});

const OutcomeSchema = Named('PendingPeerOutcome', {
  id: Type.String(),
  outcome: OneOf(['accepted', 'ignored', 'failed']),
  peerId: Nullable(Type.String()),
  error: Nullable(DeliveryErrorSchema),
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
        querystring: OpenQuery(
          {
            companyId: Type.Optional(Type.String()),
            ignored: Type.Optional(Type.Boolean({ description: 'List the ignored ones instead.' })),
            ...PAGE_QUERY,
          },
          { deviceId: PARTY_FILTER.deviceId },
        ),
        response: { 200: ListOf(PendingPeerSchema) },
      },
    },
    async ({ member, query }) => mapPage(await listPendingPeers(store, narrowed(member, query.companyId), query), show),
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
        body: Fields({
          ...PEER_FIELDS,
          useDeclared: Type.Optional(
            Type.Boolean({
              description: 'Take its declared name and tax id for those left out. The tax id is a claim.',
            }),
          ),
        }),
        response: { 201: PeerSchema },
      },
    },
    async (request, reply) => {
      const pending = await getPendingPeer(store, request.tenantId, request.params.id);
      const peer = await acceptPendingPeer(queue, pending, request.body, request.audit);

      return reply.code(201).send(await showPeer(store, peer));
    },
  );

  app.post(
    '/v1/pending-peers/decisions',
    {
      schema: {
        operationId: 'decideOnPendingPeers',
        tags,
        summary: 'Accept or ignore several. Those accepted keep their declared name, and their tax id as a claim',
        querystring: Fields({}),
        body: Fields({
          ids: Type.Array(Name, { minItems: 1, maxItems: LIMITS.decidedPendingPeers }),
          decision: OneOf(PENDING_DECISIONS),
        }),
        response: { 200: Type.Object({ data: Type.Array(OutcomeSchema) }) },
      },
    },
    async ({ member, body, audit }) => ({
      data: await decideOnPendingPeers(queue, member, body.ids, body.decision, audit),
    }),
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
      await forgetPendingPeer(queue, request.tenantId, request.params.id, request.audit);

      return reply.code(204).send(null);
    },
  );
}
