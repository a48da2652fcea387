import { Type, type Static } from 'typebox';
import { getRetiredCompany, listRetiredCompanies, type RetiredCompany } from '../../accounts/retired-companies.js';
import { mapPage } from '../../base/pages.js';
import type { App } from '../context.js';
import { Fields, IdParams, ListOf, Named, NameSearchQuery, Nullable, Time } from '../schemas.js';

const tags = ['Companies'];

const RetiredCompanySchema = Named('RetiredCompany', {
  id: Type.String({ description: 'Its documents still have this `companyId`, and it can be exported again.' }),
  name: Type.String(),
  taxId: Nullable(Type.String()),
  deviceId: Type.String(),
  retiredAt: Time,
  peers: Type.Integer({ description: 'How many an export of it carries. A deleted company has none.' }),
  mailPeers: Type.Integer({ description: 'Those of them that are reached by e-mail.' }),
  as2Peers: Type.Integer({ description: 'Those of them that are reached over AS2.' }),
  successorId: Nullable(Type.String({ description: 'The company that it became when it was imported here again.' })),
});

function show(company: RetiredCompany): Static<typeof RetiredCompanySchema> {
  return { ...company, retiredAt: company.retiredAt.toISOString() };
}

export function retiredCompanyRoutes(app: App): void {
  app.get(
    '/v1/retired-companies',
    {
      schema: {
        operationId: 'listRetiredCompanies',
        tags,
        summary: 'List the companies that were exported or deleted, oldest first',
        querystring: Fields(NameSearchQuery.properties),
        response: { 200: ListOf(RetiredCompanySchema) },
      },
    },
    async ({ member, query, report }) =>
      mapPage(await report((lent) => listRetiredCompanies(lent, member, query)), show),
  );

  app.get(
    '/v1/retired-companies/:id',
    {
      schema: {
        operationId: 'getRetiredCompany',
        tags,
        summary: 'Read a retired company',
        params: IdParams,
        response: { 200: RetiredCompanySchema },
      },
    },
    async ({ member, params, report }) => show(await report((lent) => getRetiredCompany(lent, member, params.id))),
  );
}
