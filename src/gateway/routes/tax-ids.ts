import { Type } from 'typebox';
import { requireCompany } from '../../accounts/companies.js';
import { isInvalidTaxId } from '../../base/tax-id-check.js';
import { holdersOfTaxId } from '../../reports/tax-id-holders.js';
import type { App, GatewayContext } from '../context.js';
import { Fields, Named, TaxId } from '../schemas.js';

export function taxIdRoutes(app: App, { queue: { store } }: GatewayContext): void {
  app.get(
    '/v1/tax-id-check',
    {
      schema: {
        operationId: 'getTaxIdCheck',
        tags: ['Companies'],
        summary: 'Say whether a tax id is mistyped, and who has it already',
        querystring: Fields({
          taxId: Type.Optional(TaxId),
          peersOf: Type.Optional(Type.String({ description: "A company's id, to look among its peers." })),
        }),
        response: {
          200: Named('TaxIdCheck', {
            invalid: Type.Boolean({ description: 'False means only that nothing speaks against it.' }),
            holders: Type.Array(Type.Object({ id: Type.String(), name: Type.String() }), {
              description: 'The first companies that have it, or with `peersOf` the first peers.',
            }),
          }),
        },
      },
    },
    async ({ member, query: { taxId, peersOf }, report }) => {
      if (peersOf !== undefined) await requireCompany(store, member, peersOf);

      // A blank field of a form is not wrong.
      if (taxId === undefined) return { invalid: false, holders: [] };

      const holders = await report((lent) => holdersOfTaxId(lent, member, taxId, peersOf));

      return { invalid: isInvalidTaxId(taxId), holders };
    },
  );
}
