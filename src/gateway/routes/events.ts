import { Type } from 'typebox';
import { narrowed } from '../../accounts/access-scope.js';
import type { Caller } from '../../accounts/callers.js';
import { LIMITS } from '../../base/limits.js';
import { showEvent, type Event, type EventRow } from '../../queue/events/events.js';
import { EVENT_TYPES } from '../../queue/events/raise.js';
import { getEvent, listEvents } from '../../reports/event-feed.js';
import { eventWaiter } from '../../reports/event-waiting.js';
import type { App, GatewayContext } from '../context.js';
import { OpenQuery, PERIOD_FILTER, periodIn, TextFilter, ValuesFilter } from '../list-filters.js';
import { urlFor } from '../masked-url.js';
import { AnyObject, IdParams, Named, OneOf, PAGE_QUERY, Time } from '../schemas.js';

const tags = ['Events'];

const EventSchema = Named('Event', {
  id: Type.String({ description: 'Also the `webhook-id` of its calls.' }),
  type: OneOf(EVENT_TYPES),
  timestamp: Time,
  data: Type.Unsafe<object>({ ...AnyObject, description: 'For `document.…`, the document and its `contentUrl`.' }),
});

export function eventRoutes(app: App, context: GatewayContext): void {
  const waitForEvent = eventWaiter(context.queue.store);

  const show = (caller: Caller, row: EventRow): Event => {
    const event = showEvent(row, context.publicUrl());
    const { data } = event;

    return 'url' in data ? { ...event, data: { ...data, url: urlFor(caller, String(data.url)) } } : event;
  };

  app.get(
    '/v1/events',
    {
      schema: {
        operationId: 'listEvents',
        tags,
        summary: 'Follow the feed, oldest first. Going on from the cursor skips nothing',
        querystring: OpenQuery(
          {
            companyId: Type.Optional(Type.String()),
            wait: Type.Optional(
              Type.Integer({
                minimum: 0,
                maximum: LIMITS.waitSeconds,
                description: 'Seconds to wait for an event when there is none yet.',
              }),
            ),
            ...PAGE_QUERY,
            cursor: Type.Optional(
              Type.String({
                description: 'The `nextCursor` of the page before, or `latest` for what happens from now on.',
              }),
            ),
          },
          {
            type: ValuesFilter(EVENT_TYPES),
            documentId: TextFilter('Only the events of this document and its invoices.'),
            ...PERIOD_FILTER,
          },
        ),
        response: { 200: Named('EventPage', { data: Type.Array(EventSchema), nextCursor: Type.String() }) },
      },
    },
    async (request) => {
      const { member, query, socket, report } = request;
      const access = narrowed(member, query.companyId);
      const deadline = performance.now() + (query.wait ?? 0) * 1000;
      const isOver = (): boolean => performance.now() >= deadline || socket.destroyed || !context.isReady();
      const search = { ...query, period: periodIn(query) };
      let feed = await report((lent) => listEvents(lent, access, search));

      // Any event ends a wait. If the filter drops it, the cursor moves past it and the wait goes on.
      while (feed.rows.length === 0 && !isOver()) {
        const { after, nextCursor: cursor } = feed;

        await request.open.stepAside(waitForEvent({ access, after, isOver }));
        await request.confirmCaller();
        feed = await report((lent) => listEvents(lent, access, { ...search, cursor }));
      }

      const { rows, nextCursor } = feed;

      return { data: rows.map((row) => show(member, row)), nextCursor };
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
    async ({ member, tenantId, params, report }) =>
      show(member, await report((lent) => getEvent(lent, tenantId, params.id))),
  );
}
