import { Type, type Static } from 'typebox';
import { canAccess, type AccessScope } from '../../accounts/access-scope.js';
import type { Caller } from '../../accounts/callers.js';
import { LIMITS } from '../../base/limits.js';
import { mapPage } from '../../base/pages.js';
import { notFound, Problem } from '../../base/problem.js';
import { checkWebhookUrl } from '../../peers/webhook-url.js';
import { owedCallsOf, type OwedCalls } from '../../queue/events/missed-calls.js';
import { EVENT_TYPES } from '../../queue/events/raise.js';
import { addWebhook, changeWebhook, removeWebhook, rotateWebhookSecret } from '../../queue/events/webhook-lanes.js';
import { previousSecretsOf } from '../../queue/events/webhook-secrets.js';
import { getWebhook, headersOf, listWebhooks, type Health } from '../../queue/events/webhooks.js';
import type { Webhook } from '../../store/generated/client.js';
import type { App, GatewayContext } from '../context.js';
import { OpenQuery } from '../list-filters.js';
import { urlFor } from '../masked-url.js';
import { Fields, IdParams, ListOf, Name, Named, NoContent, Nullable, OneOf, PAGE_QUERY, Time } from '../schemas.js';

const tags = ['Webhooks'];
const Url = Type.String({ maxLength: LIMITS.urlLength });

const OPTIONS = {
  events: Type.Optional(
    Nullable(Type.Array(OneOf(EVENT_TYPES), { uniqueItems: true, description: 'None means all, future ones too.' })),
  ),
  companyId: Type.Optional(Nullable(Type.String({ description: "Only this company's events." }))),
  contentTypes: Type.Optional(
    Nullable(
      Type.Array(Name, {
        maxItems: LIMITS.contentTypesPerWebhook,
        description: 'Only documents of these types, such as `image/*`.',
      }),
    ),
  ),
  ordered: Type.Optional(
    Type.Boolean({ description: 'One call at a time, and none past one that waits for its retry.' }),
  ),
  headers: Type.Optional(
    Type.Unsafe<Record<string, string> | null>({
      type: ['object', 'null'],
      additionalProperties: Url,
      maxProperties: LIMITS.headersPerWebhook,
      description: 'Sent with every call. The values are never shown again.',
    }),
  ),
};

const WebhookSchema = Named('Webhook', {
  id: Type.String(),
  url: Type.String(),
  events: Nullable(Type.Array(Type.String())),
  companyId: Nullable(Type.String()),
  contentTypes: Nullable(Type.Array(Type.String())),
  ordered: Type.Boolean(),
  headerNames: Type.Array(Type.String()),
  enabled: Type.Boolean(),
  disabledReason: Nullable(
    Type.String({ description: '`gone` after a 410, `failing` after five days of it, or `manual`.' }),
  ),
  failingSince: Nullable(Time),
  heldUntil: Nullable(Time),
  waitingCalls: Type.Integer({ description: 'In its queue: not tried yet, or to be tried again.' }),
  missedCalls: Type.Integer({ description: 'Given up, or raised while it was disabled. `recover` sends them.' }),
  owedSince: Nullable({ ...Time, description: 'When the oldest event that is waiting or missed happened.' }),
  previousSecretsExpireAt: Type.Array(Time, { description: 'For each earlier secret that still signs, newest first.' }),
  createdAt: Time,
});

type ShownWebhook = Static<typeof WebhookSchema>;

const NOTHING_OWED: OwedCalls = { waitingCalls: 0, missedCalls: 0, owedSince: null };

const WithSecret = Named('WebhookWithSecret', { ...WebhookSchema.properties, secret: Type.String() });

/** A caller limited to some companies must limit the endpoint to one of them, or it would get the others' events. */
function checkCompany(access: AccessScope, companyId: string | null): void {
  if (canAccess(access, companyId)) return;

  throw companyId === null
    ? new Problem('forbidden', 'Set "companyId" to one of your companies.')
    : notFound('company');
}

export function webhookRoutes(app: App, { queue, outbound }: GatewayContext): void {
  const { store } = queue;
  const { guard } = outbound;
  const params = IdParams;
  const response = { 200: WebhookSchema };

  const showWith = (caller: Caller, webhook: Webhook, owed: OwedCalls = NOTHING_OWED): ShownWebhook => {
    const { id, url, eventTypes, companyId, contentTypes, ordered, disabledReason, createdAt } = webhook;
    const health = webhook.health as Health | null;

    return {
      id,
      url: urlFor(caller, url),
      events: eventTypes.length > 0 ? eventTypes : null,
      companyId,
      contentTypes: contentTypes.length > 0 ? contentTypes : null,
      ordered,
      headerNames: Object.keys(headersOf(store, webhook)),
      enabled: disabledReason === null,
      disabledReason,
      failingSince: health?.failures ? new Date(health.failingSince).toISOString() : null,
      heldUntil: health && health.heldUntil > store.now().getTime() ? new Date(health.heldUntil).toISOString() : null,
      ...owed,
      previousSecretsExpireAt: previousSecretsOf(store, webhook).map(({ expiresAt }) => expiresAt.toISOString()),
      createdAt: createdAt.toISOString(),
    };
  };

  const show = async (caller: Caller, webhook: Webhook): Promise<ShownWebhook> =>
    showWith(caller, webhook, (await owedCallsOf(store.reportSql, [webhook.id])).get(webhook.id));

  app.post(
    '/v1/webhooks',
    {
      schema: {
        operationId: 'createWebhook',
        tags,
        summary: 'Add an endpoint. Its secret is shown only here',
        body: Fields({ url: Url, ...OPTIONS }),
        response: { 201: WithSecret },
      },
    },
    async ({ member, tenantId, body, audit }, reply) => {
      const companyId = body.companyId ?? (member.companyIds?.length === 1 ? member.companyIds[0] : undefined) ?? null;

      checkCompany(member, companyId);
      await checkWebhookUrl(body.url, guard);
      const [webhook, secret] = await addWebhook(queue, tenantId, { ...body, companyId }, audit);

      return reply.code(201).send({ ...showWith(member, webhook), secret });
    },
  );

  app.get(
    '/v1/webhooks',
    {
      schema: {
        operationId: 'listWebhooks',
        tags,
        summary: 'List endpoints',
        querystring: OpenQuery(PAGE_QUERY, {
          companyId: Type.Optional(Type.String({ description: "Only this company's, and those for all companies." })),
          enabled: Type.Optional(Type.Boolean()),
        }),
        response: { 200: ListOf(WebhookSchema) },
      },
    },
    async ({ member, query, report }) => {
      const page = await listWebhooks(store, member, query);
      const owed = await report((lent) =>
        owedCallsOf(
          lent.reportSql,
          page.data.map(({ id }) => id),
        ),
      );

      return mapPage(page, (webhook) => showWith(member, webhook, owed.get(webhook.id)));
    },
  );

  app.get(
    '/v1/webhooks/:id',
    { schema: { operationId: 'getWebhook', tags, summary: 'Read an endpoint', params, response } },
    async (request) => show(request.member, await getWebhook(store, request.tenantId, request.params.id)),
  );

  app.patch(
    '/v1/webhooks/:id',
    {
      schema: {
        operationId: 'changeWebhook',
        tags,
        summary: 'Change, disable or enable an endpoint',
        params,
        body: Fields({ url: Type.Optional(Url), enabled: Type.Optional(Type.Boolean()), ...OPTIONS }),
        response,
      },
    },
    async (request) => {
      const { url, companyId } = request.body;

      if (companyId !== undefined) checkCompany(request.member, companyId);
      if (url !== undefined) await checkWebhookUrl(url, guard);

      return show(
        request.member,
        await changeWebhook(queue, request.tenantId, request.params.id, request.body, request.audit),
      );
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
      await removeWebhook(queue, request.tenantId, request.params.id, request.audit);

      return reply.code(204).send(null);
    },
  );

  app.post(
    '/v1/webhooks/:id/rotate-secret',
    {
      schema: {
        operationId: 'rotateWebhookSecret',
        tags,
        summary: 'Get a new secret. Each earlier one also signs, for 24 hours from when it was replaced',
        params,
        response: { 200: WithSecret },
      },
    },
    async (request) => {
      const [webhook, secret] = await rotateWebhookSecret(queue, request.tenantId, request.params.id, request.audit);

      return { ...(await show(request.member, webhook)), secret };
    },
  );
}
