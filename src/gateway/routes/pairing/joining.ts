import { Type, type Static } from 'typebox';
import { narrowed } from '../../../accounts/access-scope.js';
import { getCompany } from '../../../accounts/companies.js';
import { LIMITS } from '../../../base/limits.js';
import { mapPage } from '../../../base/pages.js';
import { acceptInvitation, giveUpJoin, requireOthersCode } from '../../../lifecycle/pairing/join.js';
import { peerWithDevice } from '../../../lifecycle/pairing/pair-with.js';
import {
  ACCEPTED_STATES,
  dismissRefusal,
  listAcceptedInvitations,
} from '../../../peers/pairing/accepted-invitations.js';
import { readCode } from '../../../peers/pairing/invitation-code.js';
import { INVITATION_REFUSALS, type InvitationRefusal } from '../../../peers/pairing/refusals.js';
import { taxIdHolderAmong } from '../../../reports/pairing/peer-pairing.js';
import type { AcceptedInvitation } from '../../../store/generated/client.js';
import type { App, GatewayContext } from '../../context.js';
import { Fields, IdParams, ListOf, Named, NoContent, Nullable, OneOf, PAGE_QUERY, Time } from '../../schemas.js';
import { PeerSchema, showPeer } from '../peer-schemas.js';
import { OtherPeer, ReplacesPeerId, Text, TRUST_FIELDS } from './schemas.js';

const COMMON = { tags: ['Pairing'], params: IdParams, querystring: Fields({}) };
const State = OneOf(ACCEPTED_STATES);

const Code = Type.String({
  maxLength: LIMITS.invitations.textLength,
  description: 'The code, or any text that has it, such as its link.',
});

const PreviewSchema = Named('InvitationPreview', {
  deviceId: Type.String(),
  name: Nullable(Type.String({ description: 'Like the tax id, it is what the inviter says, and proves nothing.' })),
  taxId: Text,
  addresses: Type.Array(Type.String()),
  expiresAt: Time,
  expired: Type.Boolean(),
  peer: Nullable({ ...OtherPeer, description: 'Set if that Device ID is a peer already.' }),
  taxIdHolder: Nullable({ ...OtherPeer, description: 'The peer that gets the invoices for that tax id now.' }),
});

const AcceptedSchema = Named('AcceptedInvitation', {
  id: Type.String(),
  companyId: Type.String(),
  peerId: Text,
  deviceId: Type.String(),
  name: Type.String(),
  state: State,
  formerPeer: Type.String({ description: 'The channel of the peer before the code, or `none`.' }),
  refusal: Type.Unsafe<InvitationRefusal | null>({ type: ['string', 'null'], enum: [...INVITATION_REFUSALS, null] }),
  createdAt: Time,
  refusedAt: Nullable(Time),
});

function show(accepted: AcceptedInvitation): Static<typeof AcceptedSchema> {
  // Only the fields in the response schema are serialised, so `sealedSecret` is never sent.
  return {
    ...accepted,
    state: accepted.refusal === null ? 'waiting' : 'refused',
    refusal: accepted.refusal as InvitationRefusal | null,
    createdAt: accepted.createdAt.toISOString(),
    refusedAt: accepted.refusedAt?.toISOString() ?? null,
  };
}

export function joiningRoutes(app: App, { queue }: GatewayContext): void {
  const { store } = queue;

  app.post(
    '/v1/companies/:id/invitations/preview',
    {
      schema: {
        ...COMMON,
        operationId: 'previewInvitation',
        summary: "Read whom a partner's code names. It changes nothing, and calls nobody",
        body: Fields({ code: Code }),
        response: { 200: PreviewSchema },
      },
    },
    async ({ tenantId, params, body }) => {
      const company = await getCompany(store, tenantId, params.id);
      const code = readCode(body.code);
      requireOthersCode(company, code);

      const { deviceId, name, taxId, addresses, expiresAt } = code;

      return {
        ...{ deviceId, name, taxId, addresses },
        expiresAt: expiresAt.toISOString(),
        expired: expiresAt <= store.now(),
        peer: await peerWithDevice(store, { tenantId, companyId: company.id }, deviceId),
        taxIdHolder: await taxIdHolderAmong(store, company.id, taxId),
      };
    },
  );

  app.post(
    '/v1/companies/:id/invitations/accept',
    {
      schema: {
        ...COMMON,
        operationId: 'acceptInvitation',
        summary: "Pair by a partner's code. If the inviter does not answer now, the peer has `awaitsInviter`",
        body: Fields({
          code: Code,
          confirmTaxId: Type.Optional(
            Type.Boolean({ description: "The code's tax id has been checked, and is no claim." }),
          ),
          replacesPeerId: Type.Optional(ReplacesPeerId),
          introducer: TRUST_FIELDS.introducer,
          visibility: TRUST_FIELDS.visibility,
        }),
        response: { 200: { ...PeerSchema, description: 'The inviter was a peer already.' }, 201: PeerSchema },
      },
    },
    async ({ tenantId, params, body: { code, ...choices }, audit }, reply) => {
      const company = await getCompany(store, tenantId, params.id);
      const { peer, isNew } = await acceptInvitation(queue, company, readCode(code), choices, audit);

      return reply.code(isNew ? 201 : 200).send(await showPeer(store, peer));
    },
  );

  app.post(
    '/v1/companies/:id/peers/:peerId/give-up-invitation',
    {
      schema: {
        ...COMMON,
        operationId: 'giveUpInvitation',
        summary: 'Stop waiting for an inviter. The peer is then as it was before its code: a mail peer, or none',
        params: Type.Object({ id: Type.String(), peerId: Type.String() }),
        response: { 204: NoContent },
      },
    },
    async ({ tenantId, params, audit }, reply) => {
      await giveUpJoin(queue, { tenantId, companyId: params.id, id: params.peerId }, audit);

      return reply.code(204).send(null);
    },
  );

  app.get(
    '/v1/accepted-invitations',
    {
      schema: {
        tags: COMMON.tags,
        operationId: 'listAcceptedInvitations',
        summary: 'List the codes accepted here whose inviters have not answered yet, or have refused them',
        querystring: Fields({
          companyId: Type.Optional(Type.String()),
          peerId: Type.Optional(Type.String()),
          state: Type.Optional(State),
          ...PAGE_QUERY,
        }),
        response: { 200: ListOf(AcceptedSchema) },
      },
    },
    async ({ member, query: { companyId, ...query } }) =>
      mapPage(await listAcceptedInvitations(store, narrowed(member, companyId), query), show),
  );

  app.delete(
    '/v1/accepted-invitations/:id',
    {
      schema: {
        ...COMMON,
        operationId: 'dismissRefusedInvitation',
        summary: 'Take a refused code off the list',
        response: { 204: NoContent },
      },
    },
    async ({ tenantId, params, audit }, reply) => {
      await dismissRefusal(tenantId, params.id, audit);

      return reply.code(204).send(null);
    },
  );
}
