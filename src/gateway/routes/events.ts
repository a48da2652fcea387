import { Type } from 'typebox';
import { getEvent, listEvents, showEvent } from '../../queue/events.js';
import { EVENT_TYPES } from '../../queue/raise.js';
import type { App, Context } from '../context.js';
import { IdParams, OneOf, PAGE_QUERY, Time } from '../schemas.js';
import { DocumentSchema } from './documents.js';

const tags = ['Events'];

const EventSchema = Type.Object({
  id: Type.String({ description: 'Also the `webhook-id` of its calls.' }),
  type: OneOf(EVENT_TYPES),
  timestamp: Time,
  data: Type.Object({ ...DocumentSchema.properties, contentUrl: Type.String() }),
});

export function eventRoutes(app: App, context: Context): void {
  const { store } = context.queue;

  app.get(
    '/v1/events',
    {
      schema: {
        operationId: 'listEvents',
        tags,
        summary: 'Follow the feed, oldest first. Going on from the cursor skips nothing',
        querystring: Type.Object({
          companyId: Type.Optional(Type.String()),
          ...PAGE_QUERY,
        }),
        response: { 200: Type.Object({ data: Type.Array(EventSchema), nextCursor: Type.String() }) },
      },
    },
    async ({ tenantId, query }) => {
      const { rows, nextCursor } = await listEvents(store, tenantId, query, query);

      return { data: rows.map((row) => showEvent(row, context.publicUrl())), nextCursor };
    },
  );

  app.get(
    '/v1/events/:id',
    {
      schema: {
        operationId: 'getEvent',
        tags,
        summary: 'Read an event',
        params: IdParams,
        response: { 200: EventSchema },
      },
    },
    async ({ tenantId, params }) => showEvent(await getEvent(store, tenantId, params.id), context.publicUrl()),
  );
}
