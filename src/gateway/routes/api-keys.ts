import { Type, type Static } from 'typebox';
import { createApiKey, deleteApiKey, getApiKey, listApiKeys, renameApiKey } from '../../store/api-keys.js';
import type { ApiKey } from '../../store/generated/client.js';
import { mapPage } from '../../store/pages.js';
import type { App, Context } from '../context.js';
import { Fields, IdParams, ListOf, Name, NoContent, PageQuery, Time } from '../schemas.js';

const tags = ['API keys'];

const ApiKeySchema = Type.Object({
  id: Type.String(),
  name: Type.String(),
  prefix: Type.String({ description: "The key's first characters." }),
  createdAt: Time,
});

export const NewApiKeySchema = Type.Object({ ...ApiKeySchema.properties, apiKey: Type.String() });

export function showApiKey({ id, name, prefix, createdAt }: ApiKey): Static<typeof ApiKeySchema> {
  return { id, name, prefix, createdAt: createdAt.toISOString() };
}

export function apiKeyRoutes(app: App, { queue: { store } }: Context): void {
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
        body,
        response: { 201: NewApiKeySchema },
      },
    },
    async (request, reply) => {
      const [key, apiKey] = await createApiKey(store, request.tenantId, request.body.name);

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
        querystring: PageQuery,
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
    async (request) => showApiKey(await renameApiKey(store, request.tenantId, request.params.id, request.body.name)),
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
      await deleteApiKey(store, request.tenantId, request.params.id);

      return reply.code(204).send(null);
    },
  );
}
