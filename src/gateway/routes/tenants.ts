import { Type, type Static } from 'typebox';
import { createApiKey } from '../../accounts/api-keys.js';
import { changeTenant, createTenant, getTenant, listTenants } from '../../accounts/tenants.js';
import { usageLookup } from '../../accounts/usage.js';
import { issueLink } from '../../accounts/user-links.js';
import { ownerEmails } from '../../accounts/users.js';
import { LIMITS } from '../../base/limits.js';
import { deleteTenant } from '../../lifecycle/retire.js';
import { restartFailingMailLanes } from '../../queue/lanes/mail-lanes.js';
import { restartTenantPeers } from '../../queue/lanes/peer-lanes.js';
import { countDocuments } from '../../reports/document-counts.js';
import type { Tenant } from '../../store/generated/client.js';
import type { App, GatewayContext } from '../context.js';
import { OpenQuery, PARTY_FILTER, TextFilter } from '../list-filters.js';
import {
  Day,
  Fields,
  IdParams,
  LinkSchema,
  ListOf,
  Name,
  Named,
  NoContent,
  Nullable,
  PAGE_QUERY,
  Time,
} from '../schemas.js';
import { NewApiKeySchema, showApiKey } from './api-keys.js';

const tags = ['Tenants'];

const RetentionDays = Nullable(
  Type.Integer({
    minimum: 1,
    maximum: LIMITS.maxRetentionDays,
    description: 'Days after delivery or receipt at which a body is erased. Null keeps it.',
  }),
);

const limit = (description: string, maximum = 2 ** 31 - 1): Type.TUnsafe<number | null> =>
  Nullable(Type.Integer({ minimum: 1, maximum, description }));

const LIMIT_FIELDS = {
  suspended: Type.Boolean({ description: 'Refuses its requests and stops its sessions. Nothing is deleted.' }),
  requestsPerSecond: limit('For each gateway process.'),
  maxBacklog: limit('Queued documents.'),
  maxStorageBytes: limit('The sizes of the documents whose content is kept.', Number.MAX_SAFE_INTEGER),
  maxMailsPerHour: limit('Null means `VALIJA_MAX_MAILS_PER_HOUR`.'),
};

const CALENDAR_FIELDS = {
  timeZone: Type.String({ format: 'time-zone', description: 'Its days begin and end there. Default `Europe/Madrid`.' }),
  answerDays: Type.Integer({
    minimum: 1,
    maximum: LIMITS.maxAnswerDays,
    description: 'The working days that it allows itself to answer an invoice. Default 5.',
  }),
  holidays: Type.Array(Day, {
    maxItems: LIMITS.holidaysPerTenant,
    description: "Besides weekends and Spain's national ones.",
  }),
  worklistFrom: Nullable({
    ...Day,
    description: 'The worklist asks for no answer, payment or collection of invoices from before this day.',
  }),
};

const TenantSchema = Named('Tenant', {
  id: Type.String(),
  name: Type.String(),
  retentionDays: RetentionDays,
  ...CALENDAR_FIELDS,
  ...LIMIT_FIELDS,
  usage: Type.Optional(Named('TenantUsage', { queuedDocuments: Type.Integer(), storageBytes: Type.Integer() })),
  createdAt: Time,
});

const DocumentCountsSchema = Named('TenantDocumentCounts', {
  total: Type.Integer({ description: 'Sent and received, in every status, also of retired companies.' }),
  queued: Type.Integer(),
  underLegalHold: Type.Integer(),
});

const ResetLinkSchema = Type.Object({
  ...LinkSchema.properties,
  owners: Type.Array(Type.String(), { description: 'The e-mail addresses among which its holder chooses.' }),
});

const OwnChanges = Fields({
  name: Type.Optional(Name),
  retentionDays: Type.Optional(RetentionDays),
  ...Type.Partial(Type.Object(CALENDAR_FIELDS)).properties,
});
const OperatorChanges = Fields({ ...OwnChanges.properties, ...Type.Partial(Type.Object(LIMIT_FIELDS)).properties });
const response = { 200: TenantSchema };

export function tenantRoutes(app: App, context: GatewayContext): void {
  const { queue } = context;
  const { store } = queue;
  const usageOf = usageLookup(store);

  const show = async (tenant: Tenant): Promise<Static<typeof TenantSchema>> => ({
    ...tenant,
    maxStorageBytes: tenant.maxStorageBytes === null ? null : Number(tenant.maxStorageBytes),
    usage: await usageOf(tenant.id),
    createdAt: tenant.createdAt.toISOString(),
  });

  app.get(
    '/v1/tenant',
    { schema: { operationId: 'getOwnTenant', tags, summary: "Read the API key's own tenant", response } },
    async ({ member }) => {
      const tenant = await show(await getTenant(store, member.tenantId));

      // Usage covers all of the tenant's companies, so it is hidden from a caller who is limited to some.
      return member.companyIds ? { ...tenant, usage: undefined } : tenant;
    },
  );

  app.patch(
    '/v1/tenant',
    {
      schema: {
        operationId: 'changeOwnTenant',
        tags,
        summary: 'Change its name, retention or calendar',
        body: OwnChanges,
        response,
      },
    },
    async ({ tenantId, body, audit }) => show(await changeTenant(tenantId, body, audit)),
  );

  app.post(
    '/v1/tenants',
    {
      schema: {
        operationId: 'createTenant',
        tags,
        summary: 'Create a tenant. Its API key and the link for its owner are shown only here',
        body: Fields({ name: Name }),
        response: {
          201: Named('NewTenant', { ...TenantSchema.properties, apiKey: Type.String(), ownerLink: LinkSchema }),
        },
      },
    },
    async ({ body, audit }, reply) => {
      const [tenant, apiKey] = await createTenant(body.name, audit);
      const ownerLink = await issueLink(store, context.publicUrl(), { tenantId: tenant.id }, audit);

      return reply.code(201).send({ ...(await show(tenant)), apiKey, ownerLink });
    },
  );

  app.get(
    '/v1/tenants',
    {
      schema: {
        operationId: 'listTenants',
        tags,
        summary: 'List tenants',
        querystring: OpenQuery(PAGE_QUERY, {
          q: TextFilter('Part of a name, whatever its case and accents.'),
          name: PARTY_FILTER.name,
          suspended: Type.Optional(Type.Boolean()),
        }),
        response: { 200: ListOf(TenantSchema) },
      },
    },
    async ({ query }) => {
      const page = await listTenants(store, query);

      return { ...page, data: await Promise.all(page.data.map(show)) };
    },
  );

  app.get(
    '/v1/tenants/:id',
    { schema: { operationId: 'getTenant', tags, summary: 'Read a tenant', params: IdParams, response } },
    async ({ params }) => show(await getTenant(store, params.id)),
  );

  app.get(
    '/v1/tenants/:id/document-counts',
    {
      schema: {
        operationId: 'getTenantDocumentCounts',
        tags,
        summary: 'Count the documents that would be deleted with it',
        params: IdParams,
        response: { 200: DocumentCountsSchema },
      },
    },
    async ({ params }) => countDocuments(store, (await getTenant(store, params.id)).id),
  );

  app.patch(
    '/v1/tenants/:id',
    {
      schema: {
        operationId: 'changeTenant',
        tags,
        summary: 'Change, limit or suspend a tenant',
        params: IdParams,
        body: OperatorChanges,
        response,
      },
    },
    async ({ params, body, audit }) => {
      const tenant = await changeTenant(params.id, body, audit);
      if (body.suspended !== undefined || body.maxStorageBytes !== undefined)
        await restartTenantPeers(queue, tenant.id);
      else if (body.maxMailsPerHour !== undefined) await restartFailingMailLanes(queue, { tenantId: tenant.id });

      return show(tenant);
    },
  );

  app.delete(
    '/v1/tenants/:id',
    {
      schema: {
        operationId: 'deleteTenant',
        tags,
        summary: 'Delete a tenant with all its companies, keys and documents, also those queued or under legal hold',
        params: IdParams,
        response: { 204: NoContent },
      },
    },
    async ({ params, audit }, reply) => {
      await deleteTenant(queue, params.id, audit);

      return reply.code(204).send(null);
    },
  );

  app.post(
    '/v1/tenants/:id/api-keys',
    {
      schema: {
        operationId: 'createTenantApiKey',
        tags,
        summary: 'Give a tenant that has lost its keys a new one',
        params: IdParams,
        body: Fields({ name: Name }),
        response: { 201: NewApiKeySchema },
      },
    },
    async ({ params, body, audit }, reply) => {
      const tenant = await getTenant(store, params.id);
      const [key, apiKey] = await createApiKey(store, tenant.id, body, audit);

      return reply.code(201).send({ ...showApiKey(key), apiKey });
    },
  );

  app.post(
    '/v1/tenants/:id/owner-link',
    {
      schema: {
        operationId: 'createOwnerLink',
        tags,
        summary: 'Make a link whose holder becomes an owner, under any e-mail address',
        params: IdParams,
        response: { 201: LinkSchema },
      },
    },
    async ({ params, audit }, reply) => {
      const tenant = await getTenant(store, params.id);

      return reply.code(201).send(await issueLink(store, context.publicUrl(), { tenantId: tenant.id }, audit));
    },
  );

  app.post(
    '/v1/tenants/:id/reset-link',
    {
      schema: {
        operationId: 'createOwnerResetLink',
        tags,
        summary: "Make a link that resets an owner's password and adds no owner, unless the tenant has none yet",
        params: IdParams,
        response: { 201: ResetLinkSchema },
      },
    },
    async ({ params, audit }, reply) => {
      const { id: tenantId } = await getTenant(store, params.id);
      const owners = await ownerEmails(store.prisma, tenantId);
      const link = await issueLink(store, context.publicUrl(), { tenantId, resetsOwner: owners.length > 0 }, audit);

      return reply.code(201).send({ ...link, owners });
    },
  );
}
