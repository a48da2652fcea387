import { Type } from 'typebox';
import { getCompany, requireCompany } from '../../../accounts/companies.js';
import { essenceOf } from '../../../base/content-types.js';
import { LIMITS } from '../../../base/limits.js';
import { Problem } from '../../../base/problem.js';
import { pairOwnCompanies } from '../../../lifecycle/pairing/own-companies.js';
import { LOOKUP_OUTCOMES } from '../../../peers/pairing/party-lookups.js';
import { readDeviceId } from '../../../peers/peers.js';
import { askersOf } from '../../../queue/context.js';
import { findParties } from '../../../reports/pairing/find-parties.js';
import type { App, GatewayContext } from '../../context.js';
import { ContentType, Fields, IdParams, Name, Named, Nullable, OneOf, TaxId } from '../../schemas.js';
import { PeerSchema, showPeer } from '../peer-schemas.js';
import { ReplacesPeerId, Text } from './schemas.js';

const COMMON = { tags: ['Pairing'], params: IdParams };

const FoundPartiesSchema = Named('FoundParties', {
  data: Type.Array(
    Type.Object({
      deviceId: Type.String(),
      name: Text,
      taxId: Text,
      addresses: Type.Array(Type.String()),
      companyId: Nullable(Type.String({ description: 'Set if it is one of your own companies.' })),
      through: Type.Array(
        Type.Object({
          peerId: Type.String(),
          name: Text,
          taxIdClaimed: Type.Boolean({ description: 'No user of that introducer has confirmed the tax id.' }),
        }),
        { description: 'The introducers that named it.' },
      ),
      peerId: Nullable(Type.String({ description: 'Set if it is a peer already.' })),
      ignored: Type.Boolean(),
    }),
  ),
  hasRivals: Type.Boolean({
    description: 'Several Device IDs answer to the tax id. At most one of them can be right.',
  }),
  hasMore: Type.Boolean({ description: `A source had more than ${LIMITS.lookups.parties}.` }),
  introducers: Type.Array(
    Type.Object({
      peerId: Type.String(),
      name: Text,
      outcome: OneOf(
        LOOKUP_OUTCOMES,
        '`not_a_member`: it does not vouch for this company. `unsupported`: it has no resolver.',
      ),
    }),
  ),
});

const PairSchema = Named('PairedPeer', { ...PeerSchema.properties, othersPeerId: Type.String() });

export function partyRoutes(app: App, { queue }: GatewayContext): void {
  const { store } = queue;

  app.get(
    '/v1/companies/:id/lookup',
    {
      schema: {
        ...COMMON,
        operationId: 'findParties',
        summary: 'Look for a partner among your other companies and through introducers. It adds no peer',
        querystring: Fields({
          taxId: Type.Optional(TaxId),
          deviceId: Type.Optional(Name),
          contentType: Type.Optional({ ...ContentType, description: 'One that it says it takes.' }),
        }),
        response: { 200: FoundPartiesSchema },
      },
    },
    async ({ member, params, query }) => {
      const company = await getCompany(store, member.tenantId, params.id);

      if (Object.keys(query).length !== 1) {
        throw new Problem('invalid_request', 'Give exactly one of "taxId", "deviceId" and "contentType".');
      }

      const { taxId, deviceId, contentType } = query;
      const question = {
        taxId,
        deviceId: deviceId && readDeviceId(deviceId),
        contentType: contentType && essenceOf(contentType),
      };

      return findParties(store, member, company, question, askersOf(queue));
    },
  );

  app.post(
    '/v1/companies/:id/pairings',
    {
      schema: {
        ...COMMON,
        operationId: 'pairCompanies',
        summary: "Make this company and another of yours each other's peers",
        querystring: Fields({}),
        body: Fields({
          companyId: Name,
          replacesPeerId: Type.Optional(ReplacesPeerId),
          othersReplacesPeerId: Type.Optional({
            ...ReplacesPeerId,
            description: 'The same, among the peers of the other company.',
          }),
        }),
        response: { 200: { ...PairSchema, description: 'They were paired already.' }, 201: PairSchema },
      },
    },
    async ({ member, params, body, audit }, reply) => {
      const company = await getCompany(store, member.tenantId, params.id);
      const other = await requireCompany(store, member, body.companyId);
      const { peer, othersPeer, isNew } = await pairOwnCompanies(queue, company, other, body, audit);

      return reply.code(isNew ? 201 : 200).send({ ...(await showPeer(store, peer)), othersPeerId: othersPeer.id });
    },
  );
}
