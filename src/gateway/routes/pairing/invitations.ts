import { Type, type Static } from 'typebox';
import { getCompany } from '../../../accounts/companies.js';
import { LIMITS } from '../../../base/limits.js';
import { mapPage } from '../../../base/pages.js';
import { Problem } from '../../../base/problem.js';
import { cleanAddresses, type Listing } from '../../../peers/pairing/card.js';
import {
  createInvitation,
  getInvitation,
  INVITATION_STATES,
  listInvitations,
  revokeInvitation,
  stateOf,
} from '../../../peers/pairing/invitations.js';
import { invitationUrl } from '../../../peers/pairing/passing-on.js';
import { checkedAddress } from '../../../peers/peers.js';
import { getCompanyAddresses, type CompanyAddresses } from '../../../reports/company-addresses.js';
import type { Invitation } from '../../../store/generated/client.js';
import type { Store } from '../../../store/store.js';
import type { App, GatewayContext } from '../../context.js';
import { Fields, IdParams, ListOf, Name, Named, Nullable, OneOf, PAGE_QUERY, TaxId, Time } from '../../schemas.js';
import { ReplacesPeerId, Text, Vouching } from './schemas.js';

const { defaultDays, maxDays, wrongTries } = LIMITS.invitations;

const COMMON = { tags: ['Pairing'], params: IdParams, querystring: Fields({}) };
const State = OneOf(INVITATION_STATES);

export const InvitationSchema = Named('Invitation', {
  id: Type.String(),
  companyId: Type.String(),
  name: Text,
  state: State,
  expectedTaxId: Text,
  replacesPeerId: Text,
  vouching: Vouching,
  createdAt: Time,
  expiresAt: Time,
  revokedAt: Nullable(Time),
  usedAt: Nullable(Time),
  usedBy: Nullable(Type.String({ description: 'A Device ID.' })),
  peerId: Nullable(Type.String({ description: 'The peer that it made, which may have been deleted since.' })),
  wrongTries: Type.Integer({ description: `By companies with another tax id. ${wrongTries} revoke it.` }),
  wrongTaxId: Nullable(Type.String({ description: 'That of the last such company.' })),
});

const NewInvitationSchema = Named('NewInvitation', {
  ...InvitationSchema.properties,
  code: Type.String({ description: 'The one string to pass on. Shown only here.' }),
  url: Type.String({ description: 'A page that shows the code and how to use it. It is as secret as the code.' }),
  isLocal: Type.Boolean({ description: 'No public URL is set, so `url` may work only on this machine or network.' }),
  addresses: Type.Array(Type.String(), { description: 'Those that the code carries.' }),
});

const InvitationBody = Fields({
  name: Type.Optional({ ...Name, description: 'Whom it is for. The partner does not see it.' }),
  days: Type.Optional(Type.Integer({ minimum: 1, maximum: maxDays, description: `Default ${defaultDays}.` })),
  expectedTaxId: Type.Optional({
    ...TaxId,
    description: 'Only a company that declares it can use the code, and its tax id then counts as confirmed.',
  }),
  replacesPeerId: Type.Optional(ReplacesPeerId),
  vouching: Type.Optional(Vouching),
  addresses: Type.Optional(
    Type.Array(Type.String({ maxLength: LIMITS.card.addressLength }), {
      minItems: 1,
      maxItems: LIMITS.card.addresses,
      description: 'In place of those that the gateway knows. `["dynamic"]` makes a code with none.',
    }),
  ),
});

export function showInvitation(store: Store, invitation: Invitation): Static<typeof InvitationSchema> {
  const { createdAt, expiresAt, revokedAt, usedAt } = invitation;

  // Only the fields in the response schema are serialised, so `hash` is never sent.
  return {
    ...invitation,
    state: stateOf(invitation, store.now()),
    vouching: invitation.vouching as Listing,
    createdAt: createdAt.toISOString(),
    expiresAt: expiresAt.toISOString(),
    revokedAt: revokedAt?.toISOString() ?? null,
    usedAt: usedAt?.toISOString() ?? null,
  };
}

export function invitationRoutes(app: App, context: GatewayContext): void {
  const { store } = context.queue;
  const response = { 200: InvitationSchema };

  app.post(
    '/v1/companies/:id/invitations',
    {
      schema: {
        ...COMMON,
        operationId: 'createInvitation',
        summary: 'Make a code with which one partner pairs with this company',
        body: InvitationBody,
        response: { 201: NewInvitationSchema },
      },
    },
    async ({ tenantId, params, body, audit, report }, reply) => {
      const company = await getCompany(store, tenantId, params.id);
      const addresses = cleanAddresses(
        body.addresses?.map(checkedAddress) ?? reachable(await report((lent) => getCompanyAddresses(lent, company))),
      );
      const { invitation, code } = await createInvitation(store, company, { ...body, addresses }, audit);
      const link = { url: invitationUrl(context.partnerUrl(), code), isLocal: !context.settings.isPartnerUrlSet };

      return reply.code(201).send({ ...showInvitation(store, invitation), code, ...link, addresses });
    },
  );

  app.get(
    '/v1/companies/:id/invitations',
    {
      schema: {
        ...COMMON,
        operationId: 'listInvitations',
        summary: "List a company's invitations, newest first",
        querystring: Fields({ state: Type.Optional(State), ...PAGE_QUERY }),
        response: { 200: ListOf(InvitationSchema) },
      },
    },
    async ({ tenantId, params, query }) => {
      const { id } = await getCompany(store, tenantId, params.id);

      return mapPage(await listInvitations(store, { tenantId, companyIds: [id] }, query), (each) =>
        showInvitation(store, each),
      );
    },
  );

  app.get(
    '/v1/invitations/:id',
    { schema: { ...COMMON, operationId: 'getInvitation', summary: 'Read an invitation', response } },
    async ({ tenantId, params }) => showInvitation(store, await getInvitation(store, tenantId, params.id)),
  );

  app.delete(
    '/v1/invitations/:id',
    {
      schema: {
        ...COMMON,
        operationId: 'revokeInvitation',
        summary: 'Revoke an invitation that has not been used',
        response,
      },
    },
    async ({ tenantId, params, audit }) =>
      showInvitation(store, await revokeInvitation(store, tenantId, params.id, audit)),
  );
}

function reachable({ addresses, ports }: CompanyAddresses): string[] {
  if (addresses.length > 0) return addresses;

  throw new Problem(
    'no_address',
    'This gateway knows no address at which a partner can reach it, so a code would lead nowhere. ' +
      `Its operator can open ${ports.length > 0 ? `port ${ports.join(' or ')}` : 'a port'} and set VALIJA_ADVERTISE=tcp://host:port, or use a relay (VALIJA_RELAYS, or VALIJA_NETWORK=public). ` +
      'Or have the partner make the code, or give "addresses" yourself: ["dynamic"] will do on one gateway, or with discovery.',
  );
}
