import { Type, type Static } from 'typebox';
import { EVENT_TYPES } from '../../queue/raise.js';
import { addWebhook, changeWebhook, getWebhook, removeWebhook } from '../../queue/webhook-lanes.js';
import type { Webhook } from '../../store/generated/client.js';
import { LIMITS } from '../../store/limits.js';
import { idCursor, mapPage, pageArguments, pageSize, toPage } from '../../store/pages.js';
import { checkWebhookUrl, webhookGuard } from '../../store/webhook-guard.js';
import type { App, Context } from '../context.js';
import { Fields, IdParams, ListOf, NoContent, Nullable, OneOf, PageQuery, Time } from '../schemas.js';

const tags = ['Webhooks'];
const Url = Type.String({ maxLength: LIMITS.urlLength });

const FILTERS = {
  events: Type.Optional(
    Nullable(Type.Array(OneOf(EVENT_TYPES), { uniqueItems: true, description: 'None means all, future ones too.' })),
  ),
  companyId: Type.Optional(Nullable(Type.String({ description: "Only this company's events." }))),
};

const WebhookSchema = Type.Object({
  id: Type.String(),
  url: Type.String(),
  events: Nullable(Type.Array(Type.String())),
  companyId: Nullable(Type.String()),
  createdAt: Time,
});

const AttemptSchema = Type.Object({
  id: Type.String(),
  eventId: Type.String(),
  outcome: Type.String({ description: '`succeeded`, `retrying`, or `failed` when no retry is left.' }),
  statusCode: Nullable(Type.Integer()),
  error: Nullable(Type.String()),
  durationMs: Type.Integer(),
  at: Time,
});

function show({ id, url, eventTypes, companyId, createdAt }: Webhook): Static<typeof WebhookSchema> {
  return { id, url, events: eventTypes.length > 0 ? eventTypes : null, companyId, createdAt: createdAt.toISOString() };
}

export function webhookRoutes(app: App, { queue, settings }: Context): void {
  const { store } = queue;
  const guard = webhookGuard(settings.webhookAllow);
  const params = IdParams;
  const response = { 200: WebhookSchema };

  app.post(
    '/v1/webhooks',
    {
      schema: {
        operationId: 'createWebhook',
        tags,
        summary: 'Add an endpoint. Its secret is shown only here',
        body: Fields({ url: Url, ...FILTERS }),
        response: { 201: Type.Object({ ...WebhookSchema.properties, secret: Type.String() }) },
      },
    },
    async ({ tenantId, body }, reply) => {
      await checkWebhookUrl(body.url, guard);
      const [webhook, secret] = await addWebhook(queue, tenantId, body);

      return reply.code(201).send({ ...show(webhook), secret });
    },
  );

  app.get(
    '/v1/webhooks',
    {
      schema: {
        operationId: 'listWebhooks',
        tags,
        summary: 'List endpoints',
        querystring: PageQuery,
        response: { 200: ListOf(WebhookSchema) },
      },
    },
    async ({ tenantId, query }) =>
      mapPage(toPage(await store.prisma.webhook.findMany(pageArguments({ tenantId }, query)), query), show),
  );

  app.get(
    '/v1/webhooks/:id',
    { schema: { operationId: 'getWebhook', tags, summary: 'Read an endpoint', params, response } },
    async (request) => show(await getWebhook(store, request.tenantId, request.params.id)),
  );

  app.patch(
    '/v1/webhooks/:id',
    {
      schema: {
        operationId: 'changeWebhook',
        tags,
        summary: 'Change an endpoint',
        params,
        body: Fields({ url: Type.Optional(Url), ...FILTERS }),
        response,
      },
    },
    async (request) => {
      if (request.body.url !== undefined) await checkWebhookUrl(request.body.url, guard);

      return show(await changeWebhook(queue, request.tenantId, request.params.id, request.body));
    },
  );

  app.delete(
    '/v1/webhooks/:id',
    {
      schema: {
        operationId: 'deleteWebhook',
        tags,
        summary: 'Delete an endpoint and its waiting calls',
        params,
        response: { 204: NoContent },
      },
    },
    async (request, reply) => {
      await removeWebhook(queue, request.tenantId, request.params.id);

      return reply.code(204).send(null);
    },
  );

  app.get(
    '/v1/webhooks/:id/attempts',
    {
      schema: {
        operationId: 'listWebhookAttempts',
        tags,
        summary: 'List the calls made, newest first',
        params,
        querystring: PageQuery,
        response: { 200: ListOf(AttemptSchema) },
      },
    },
    async (request) => {
      const { tenantId, query } = request;
      const { id: webhookId } = await getWebhook(store, tenantId, request.params.id);

      const attempts = await store.prisma.webhookAttempt.findMany({
        where: { tenantId, webhookId, id: query.cursor === undefined ? undefined : { lt: idCursor(query.cursor) } },
        orderBy: { id: 'desc' },
        take: pageSize(query) + 1,
      });

      return mapPage(toPage(attempts, query), (attempt) => ({ ...attempt, at: attempt.at.toISOString() }));
    },
  );
}
