import { Type } from 'typebox';
import { mapPage } from '../../base/pages.js';
import { EVENT_TYPES } from '../../queue/events/raise.js';
import {
  countRecoverable,
  forgetMissedEvents,
  queueMissedEvents,
  replayEvent,
  sendTestEvent,
} from '../../queue/events/webhook-replays.js';
import { getWebhook } from '../../queue/events/webhooks.js';
import { listWebhookAttempts } from '../../reports/webhook-attempts.js';
import type { Webhook } from '../../store/generated/client.js';
import type { App, GatewayContext } from '../context.js';
import { OpenQuery, PERIOD_FILTER, periodIn, TextFilter, ValuesFilter } from '../list-filters.js';
import { hidesTokensFrom } from '../masked-url.js';
import { Fields, IdParams, ListOf, Named, Nullable, PAGE_QUERY, Time } from '../schemas.js';

const tags = ['Webhooks'];

const AttemptSchema = Named('WebhookAttempt', {
  id: Type.String(),
  eventId: Type.String(),
  eventType: Type.String(),
  documentId: Nullable(Type.String()),
  outcome: Type.String({ description: '`succeeded`, `retrying`, or `failed` when no retry is left.' }),
  statusCode: Nullable(Type.Integer()),
  response: Nullable(
    Type.String({ description: "The first 1,024 bytes of the answer's body. Null for a signed-in viewer." }),
  ),
  error: Nullable(Type.String({ description: 'Why no status came.' })),
  durationMs: Type.Integer(),
  at: Time,
  nextAttemptAt: Nullable(Time),
});

const QueuedSchema = Named('QueuedCalls', {
  queued: Type.Integer(),
  alreadyDue: Type.Integer({ description: 'Calls that were waiting for their turn, and go out too.' }),
  more: Type.Boolean({ description: 'One request queues at most 100,000. Ask again for the rest.' }),
});

/** Recovering, unlike backfilling, goes back no further than to when the endpoint was added. */
function sinceAdded({ createdAt }: Webhook, since: string): Date {
  return new Date(Math.max(Date.parse(since), createdAt.getTime()));
}

export function webhookCallRoutes(app: App, { queue }: GatewayContext): void {
  const { store } = queue;
  const params = IdParams;
  const body = Fields({ since: Time });
  const response = { 202: QueuedSchema };

  const webhookOf = (request: { tenantId: string; params: { id: string } }): Promise<Webhook> =>
    getWebhook(store, request.tenantId, request.params.id);

  app.get(
    '/v1/webhooks/:id/attempts',
    {
      schema: {
        operationId: 'listWebhookAttempts',
        tags,
        summary: 'List the calls made, newest first',
        params,
        querystring: OpenQuery(PAGE_QUERY, {
          outcome: ValuesFilter(['succeeded', 'retrying', 'failed']),
          eventType: ValuesFilter(EVENT_TYPES),
          eventId: TextFilter('Only the calls of this event.'),
          documentId: TextFilter('Only the calls about this document.'),
          ...PERIOD_FILTER,
        }),
        response: { 200: ListOf(AttemptSchema) },
      },
    },
    async (request) => {
      const { id } = await webhookOf(request);
      const search = { ...request.query, period: periodIn(request.query) };
      const page = await request.report((lent) => listWebhookAttempts(lent, request.member, id, search));

      return mapPage(page, (attempt) => ({
        ...attempt,
        response: hidesTokensFrom(request.member) ? null : attempt.response,
        at: attempt.at.toISOString(),
        nextAttemptAt: attempt.nextAttemptAt?.toISOString() ?? null,
      }));
    },
  );

  app.post(
    '/v1/webhooks/:id/test',
    {
      schema: {
        operationId: 'testWebhook',
        tags,
        summary: 'Send it a `webhook.test` event',
        params,
        response: { 202: Type.Object({ eventId: Type.String() }) },
      },
    },
    async (request, reply) =>
      reply.code(202).send({ eventId: await sendTestEvent(queue, await webhookOf(request), request.audit) }),
  );

  app.post(
    '/v1/webhooks/:id/replay',
    {
      schema: {
        operationId: 'replayWebhookEvent',
        tags,
        summary: 'Send it one event again',
        params,
        body: Fields({ eventId: Type.String() }),
        response,
      },
    },
    async (request, reply) =>
      reply.code(202).send(await replayEvent(queue, await webhookOf(request), request.body.eventId, request.audit)),
  );

  app.get(
    '/v1/webhooks/:id/recovery-preview',
    {
      schema: {
        operationId: 'previewRecovery',
        tags,
        summary: 'How many calls would go out if it were recovered, or backfilled, now',
        params,
        querystring: Fields({ since: Time, backfill: Type.Optional(Type.Boolean()) }),
        response: { 200: Type.Object({ calls: Type.Integer() }) },
      },
    },
    async (request) => {
      const { query, report } = request;
      const webhook = await webhookOf(request);
      const since = query.backfill ? new Date(query.since) : sinceAdded(webhook, query.since);

      return { calls: await report((lent) => countRecoverable(lent, webhook, since)) };
    },
  );

  app.post(
    '/v1/webhooks/:id/recover',
    {
      schema: {
        operationId: 'recoverWebhookEvents',
        tags,
        summary: 'Send what failed, or came while it was disabled, since a time',
        params,
        body,
        response,
      },
    },
    async (request, reply) => {
      const webhook = await webhookOf(request);
      const since = sinceAdded(webhook, request.body.since);

      return reply.code(202).send(await queueMissedEvents(queue, webhook, since, request.audit));
    },
  );

  app.post(
    '/v1/webhooks/:id/backfill',
    {
      schema: {
        operationId: 'backfillWebhookEvents',
        tags,
        summary: 'The same, also for events from before the endpoint existed',
        params,
        body,
        response,
      },
    },
    async (request, reply) =>
      reply
        .code(202)
        .send(await queueMissedEvents(queue, await webhookOf(request), new Date(request.body.since), request.audit)),
  );

  app.delete(
    '/v1/webhooks/:id/missed',
    {
      schema: {
        operationId: 'forgetMissedEvents',
        tags,
        summary: 'Stop counting the events that it has missed. They stay in the feed, and can still be recovered',
        params,
        querystring: Fields({}),
        response: { 200: Type.Object({ forgotten: Type.Integer() }) },
      },
    },
    async (request) => ({ forgotten: await forgetMissedEvents(queue, await webhookOf(request), request.audit) }),
  );
}
