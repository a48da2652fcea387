import { Type } from 'typebox';
import { requireCompany } from '../../../accounts/companies.js';
import { LIMITS } from '../../../base/limits.js';
import { findKnownParties } from '../../../reports/parties/known-parties.js';
import type { App, GatewayContext } from '../../context.js';
import { Fields, IdParams, Named, Nullable } from '../../schemas.js';

const KnownParty = Named('KnownParty', {
  name: Nullable(Type.String()),
  taxId: Nullable(Type.String()),
  accounts: Type.Array(Type.String(), { description: 'Those that it is known to be paid into, as a seller.' }),
});

export function knownPartyRoutes(app: App, { queue: { store } }: GatewayContext): void {
  app.get(
    '/v1/companies/:id/parties',
    {
      schema: {
        operationId: 'listKnownParties',
        tags: ['Companies'],
        summary: 'Find a seller or a buyer among its peers and its earlier invoices',
        params: IdParams,
        querystring: Fields({
          q: Type.Optional(Type.String({ maxLength: LIMITS.searchLength, description: 'Part of a name or tax id.' })),
        }),
        response: {
          200: Type.Object({ data: Type.Array(KnownParty, { description: `At most ${LIMITS.knownParties.found}.` }) }),
        },
      },
    },
    async ({ member, params, query, report }) => {
      const company = await requireCompany(store, member, params.id);

      return { data: await report((lent) => findKnownParties(lent, company, query.q)) };
    },
  );
}
