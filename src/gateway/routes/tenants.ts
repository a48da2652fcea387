import { Type, type Static } from 'typebox';
import { deleteTenant } from '../../queue/retire.js';
import { createApiKey } from '../../store/api-keys.js';
import type { Tenant } from '../../store/generated/client.js';
import { LIMITS } from '../../store/limits.js';
import { mapPage } from '../../store/pages.js';
import { changeTenant, createTenant, getTenant, listTenants } from '../../store/tenants.js';
import type { App, Context } from '../context.js';
import { Fields, IdParams, ListOf, Name, NoContent, Nullable, PageQuery, Time } from '../schemas.js';
import { NewApiKeySchema, showApiKey } from './api-keys.js';

const tags = ['Tenants'];
const config = { access: 'operator' } as const;

const RetentionDays = Nullable(
  Type.Integer({
    minimum: 1,
    maximum: LIMITS.maxRetentionDays,
    description: 'Days after delivery or receipt at which a body is erased. Null keeps it.',
  }),
);

const TenantSchema = Type.Object({
  id: Type.String(),
  name: Type.String(),
  retentionDays: RetentionDays,
  createdAt: Time,
});
const TenantChanges = Fields({ name: Type.Optional(Name), retentionDays: Type.Optional(RetentionDays) });
const response = { 200: TenantSchema };

function show({ id, name, retentionDays, createdAt }: Tenant): Static<typeof TenantSchema> {
  return { id, name, retentionDays, createdAt: createdAt.toISOString() };
}

export function tenantRoutes(app: App, { queue }: Context): void {
  const { store } = queue;

  app.get(
    '/v1/tenant',
    { schema: { operationId: 'getOwnTenant', tags, summary: "Read the API key's own tenant", response } },
    async ({ tenantId }) => show(await getTenant(store, tenantId)),
  );

  app.patch(
    '/v1/tenant',
    {
      schema: {
        operationId: 'changeOwnTenant',
        tags,
        summary: 'Change its name or retention',
        body: TenantChanges,
        response,
      },
    },
    async ({ tenantId, body }) => show(await changeTenant(store, tenantId, body)),
  );

  app.post(
    '/v1/tenants',
    {
      config,
      schema: {
        operationId: 'createTenant',
        tags,
        summary: 'Create a tenant. Its API key is shown only here',
        body: Fields({ name: Name }),
        response: { 201: Type.Object({ ...TenantSchema.properties, apiKey: Type.String() }) },
      },
    },
    async ({ body }, reply) => {
      const [tenant, apiKey] = await createTenant(store, body.name);

      return reply.code(201).send({ ...show(tenant), apiKey });
    },
  );

  app.get(
    '/v1/tenants',
    {
      config,
      schema: {
        operationId: 'listTenants',
        tags,
        summary: 'List tenants',
        querystring: PageQuery,
        response: { 200: ListOf(TenantSchema) },
      },
    },
    async ({ query }) => mapPage(await listTenants(store, query), show),
  );

  app.get(
    '/v1/tenants/:id',
    { config, schema: { operationId: 'getTenant', tags, summary: 'Read a tenant', params: IdParams, response } },
    async ({ params }) => show(await getTenant(store, params.id)),
  );

  app.patch(
    '/v1/tenants/:id',
    {
      config,
      schema: {
        operationId: 'changeTenant',
        tags,
        summary: 'Change a tenant',
        params: IdParams,
        body: TenantChanges,
        response,
      },
    },
    async ({ params, body }) => show(await changeTenant(store, params.id, body)),
  );

  app.delete(
    '/v1/tenants/:id',
    {
      config,
      schema: {
        operationId: 'deleteTenant',
        tags,
        summary: 'Delete a tenant with all its companies, keys and documents, queued ones too',
        params: IdParams,
        response: { 204: NoContent },
      },
    },
    async ({ params }, reply) => {
      await deleteTenant(queue, params.id);

      return reply.code(204).send(null);
    },
  );

  app.post(
    '/v1/tenants/:id/api-keys',
    {
      config,
      schema: {
        operationId: 'createTenantApiKey',
        tags,
        summary: 'Give a tenant that has lost its keys a new one',
        params: IdParams,
        body: Fields({ name: Name }),
        response: { 201: NewApiKeySchema },
      },
    },
    async ({ params, body }, reply) => {
      const tenant = await getTenant(store, params.id);
      const [key, apiKey] = await createApiKey(store, tenant.id, body.name);

      return reply.code(201).send({ ...showApiKey(key), apiKey });
    },
  );
}
