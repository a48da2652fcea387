import { Type, type Static } from 'typebox';
import {
  changeCompany,
  COMPANY_ORDERS,
  createCompany,
  getCompany,
  listCompanies,
  setCompanyPort,
} from '../../accounts/companies.js';
import { mapPage } from '../../base/pages.js';
import { requireSortingUnchanged } from '../../lifecycle/mailboxes/sorting-fields.js';
import { retireCompany } from '../../lifecycle/retire.js';
import { retellCards } from '../../queue/context.js';
import type { Company } from '../../store/generated/client.js';
import type { App, GatewayContext } from '../context.js';
import { OpenQuery, PARTY_FILTER } from '../list-filters.js';
import {
  ContentType,
  Email,
  Fields,
  IdParams,
  ListOf,
  Name,
  Named,
  NameSearchQuery,
  NoContent,
  Nullable,
  OneOf,
  TaxId,
  Time,
} from '../schemas.js';
import { LIMITS } from '../../base/limits.js';

const tags = ['Companies'];

const ReplyAddress = Nullable({ ...Email, description: 'Where replies to its mails go.' });
const MailAliases = Type.Array(Email, {
  maxItems: LIMITS.mailAliasesPerCompany,
  description: "In a mailbox of the whole firm, mail that is written to one of these is this company's.",
});

export const ContentTypes = Type.Array(ContentType, {
  maxItems: LIMITS.card.contentTypes,
  description: 'What it takes, for those who ask an introducer that lists it. Other types are not refused.',
});

const MORE_FIELDS = {
  email: Type.Optional(ReplyAddress),
  mailAliases: Type.Optional(MailAliases),
  contentTypes: Type.Optional(ContentTypes),
};

export const CompanySchema = Named('Company', {
  id: Type.String(),
  name: Type.String(),
  taxId: Nullable(Type.String()),
  email: ReplyAddress,
  mailAliases: MailAliases,
  contentTypes: ContentTypes,
  deviceId: Type.String({ description: 'Give this to partners.' }),
  port: Nullable(Type.Integer({ description: 'A port of its own, for plain peers. The operator sets it.' })),
  createdAt: Time,
  retiredAt: Nullable(Time),
});

const includeRetired = Type.Optional(Type.Boolean({ description: 'Also finds companies that have been retired.' }));

const CompanyQuery = OpenQuery(NameSearchQuery.properties, {
  ...PARTY_FILTER,
  sort: Type.Optional(OneOf(COMPANY_ORDERS, 'Default `createdAt`, oldest first. `name` ignores case and accents.')),
  includeRetired,
});

const CompanyList = Named('CompanyPage', {
  ...ListOf(CompanySchema).properties,
  total: Type.Integer({ description: 'How many companies match, on all pages.' }),
});

export function showCompany(company: Company): Static<typeof CompanySchema> {
  const { id, name, taxId, email, mailAliases, contentTypes, deviceId, port, createdAt, retiredAt } = company;

  return {
    id,
    name,
    taxId,
    email,
    mailAliases,
    contentTypes,
    deviceId,
    port,
    createdAt: createdAt.toISOString(),
    retiredAt: retiredAt?.toISOString() ?? null,
  };
}

export function companyRoutes(app: App, { queue }: GatewayContext): void {
  const { store } = queue;
  const taxId = Type.Optional(Nullable(TaxId));
  const response = { 200: CompanySchema };

  app.post(
    '/v1/companies',
    {
      schema: {
        operationId: 'createCompany',
        tags,
        summary: 'Create a company, with a certificate and so a Device ID of its own',
        body: Fields({ name: Name, taxId, ...MORE_FIELDS }),
        response: { 201: CompanySchema },
      },
    },
    async ({ tenantId, body, audit }, reply) =>
      reply.code(201).send(showCompany(await createCompany(store, tenantId, body, audit))),
  );

  app.get(
    '/v1/companies',
    {
      schema: {
        operationId: 'listCompanies',
        tags,
        summary: 'List and count companies, oldest first or by name',
        querystring: CompanyQuery,
        response: { 200: CompanyList },
      },
    },
    async ({ member, query, report }) => {
      const page = await report((lent) => listCompanies(lent, member, query));

      return { ...mapPage(page, showCompany), total: page.total };
    },
  );

  app.get(
    '/v1/companies/:id',
    {
      schema: {
        operationId: 'getCompany',
        tags,
        summary: 'Read a company',
        params: IdParams,
        querystring: Type.Object({ includeRetired }),
        response,
      },
    },
    async ({ tenantId, params, query }) => showCompany(await getCompany(store, tenantId, params.id, query)),
  );

  app.patch(
    '/v1/companies/:id',
    {
      schema: {
        operationId: 'changeCompany',
        tags,
        summary: 'Change a company',
        params: IdParams,
        body: Fields({ name: Type.Optional(Name), taxId, ...MORE_FIELDS }),
        response,
      },
    },
    async ({ member, tenantId, params, body, audit }) => {
      if (member.companyIds) await requireSortingUnchanged(store, tenantId, params.id, body);

      const company = await changeCompany(tenantId, params.id, body, audit);
      retellCards(queue);

      return showCompany(company);
    },
  );

  app.put(
    '/v1/companies/:id/port',
    {
      schema: {
        operationId: 'setCompanyPort',
        tags,
        summary: 'Give a company a port of its own, where callers that name no Device ID get this company',
        params: IdParams,
        body: Fields({ port: Type.Integer({ minimum: 1, maximum: 65535 }) }),
        response,
      },
    },
    async ({ params, body, audit }) => showCompany(await setCompanyPort(params.id, body.port, audit)),
  );

  app.delete(
    '/v1/companies/:id/port',
    {
      schema: { operationId: 'deleteCompanyPort', tags, summary: 'Take its port away', params: IdParams, response },
    },
    async ({ params, audit }) => showCompany(await setCompanyPort(params.id, null, audit)),
  );

  app.delete(
    '/v1/companies/:id',
    {
      schema: {
        operationId: 'deleteCompany',
        tags,
        summary: 'Retire a company. Its queued documents fail; all its documents stay readable',
        params: IdParams,
        response: { 204: NoContent },
      },
    },
    async ({ tenantId, params, audit }, reply) => {
      await retireCompany(queue, tenantId, params.id, audit);

      return reply.code(204).send(null);
    },
  );
}
