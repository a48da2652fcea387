import { Type, type Static } from 'typebox';
import { createApiKey, deleteApiKey, getApiKey, listApiKeys, renameApiKey } from '../../accounts/api-keys.js';
import { SCOPES } from '../../accounts/callers.js';
import { mapPage } from '../../base/pages.js';
import { Problem } from '../../base/problem.js';
import type { ApiKey } from '../../store/generated/client.js';
import type { App, GatewayContext } from '../context.js';
import { OpenQuery, TextFilter, ValuesFilter } from '../list-filters.js';
import { Fields, IdParams, ListOf, Name, Named, NoContent, Nullable, OneOf, PAGE_QUERY, Time } from '../schemas.js';

const tags = ['API keys'];

const ApiKeySchema = Named('ApiKey', {
  id: Type.String(),
  name: Type.String(),
  prefix: Type.String({ description: "The key's first characters." }),
  scopes: Type.Array(Type.String()),
  companyId: Nullable(Type.String()),
  expiresAt: Nullable(Time),
  lastUsedAt: Nullable(Time),
  createdAt: Time,
});

export const NewApiKeySchema = Named('NewApiKey', { ...ApiKeySchema.properties, apiKey: Type.String() });

const NewKeyFields = Fields({
  name: Name,
  scopes: Type.Optional(
    Type.Array(OneOf(SCOPES), {
      minItems: 1,
      uniqueItems: true,
      description: "None implies another. Default: all of its maker's.",
    }),
  ),
  companyId: Type.Optional(Nullable(Type.String({ description: 'Limits the key to this company.' }))),
  expiresAt: Type.Optional(Nullable(Time)),
});

export function showApiKey(key: ApiKey): Static<typeof ApiKeySchema> {
  const { id, name, prefix, scopes, companyId } = key;

  return {
    id,
    name,
    prefix,
    scopes,
    companyId,
    expiresAt: key.expiresAt?.toISOString() ?? null,
    lastUsedAt: key.lastUsedAt?.toISOString() ?? null,
    createdAt: key.createdAt.toISOString(),
  };
}

export function apiKeyRoutes(app: App, { queue: { store } }: GatewayContext): void {
  const params = IdParams;
  const body = Fields({ name: Name });
  const response = { 200: ApiKeySchema };

  app.post(
    '/v1/api-keys',
    {
      schema: {
        operationId: 'createApiKey',
        tags,
        summary: 'Create a key. It is shown only here',
        body: NewKeyFields,
        response: { 201: NewApiKeySchema },
      },
    },
    async (request, reply) => {
      const { rights, tenantId } = request.member;
      const { scopes = SCOPES.filter((scope) => rights.includes(scope)), expiresAt, ...fields } = request.body;

      if (scopes.some((scope) => !rights.includes(scope))) {
        throw new Problem('forbidden', 'A new key cannot have a scope that its maker lacks.');
      }

      const wanted = { ...fields, scopes, expiresAt: expiresAt ? new Date(expiresAt) : null };
      const [key, apiKey] = await createApiKey(store, tenantId, wanted, request.audit);

      return reply.code(201).send({ ...showApiKey(key), apiKey });
    },
  );

  app.get(
    '/v1/api-keys',
    {
      schema: {
        operationId: 'listApiKeys',
        tags,
        summary: 'List keys',
        querystring: OpenQuery(PAGE_QUERY, {
          companyId: TextFilter('Only the keys that are limited to this company.'),
          scope: ValuesFilter(SCOPES),
        }),
        response: { 200: ListOf(ApiKeySchema) },
      },
    },
    async ({ tenantId, query }) => mapPage(await listApiKeys(store, tenantId, query), showApiKey),
  );

  app.get(
    '/v1/api-keys/:id',
    { schema: { operationId: 'getApiKey', tags, summary: 'Read a key', params, response } },
    async (request) => showApiKey(await getApiKey(store, request.tenantId, request.params.id)),
  );

  app.patch(
    '/v1/api-keys/:id',
    { schema: { operationId: 'changeApiKey', tags, summary: 'Rename a key', params, body, response } },
    async (request) =>
      showApiKey(await renameApiKey(request.tenantId, request.params.id, request.body.name, request.audit)),
  );

  app.delete(
    '/v1/api-keys/:id',
    {
      schema: {
        operationId: 'deleteApiKey',
        tags,
        summary: 'Revoke a key, at once',
        params,
        response: { 204: NoContent },
      },
    },
    async (request, reply) => {
      await deleteApiKey(store, request.tenantId, request.params.id, request.audit);

      return reply.code(204).send(null);
    },
  );
}
