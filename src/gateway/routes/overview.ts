import { Type, type TSchema } from 'typebox';
import { narrowed } from '../../accounts/access-scope.js';
import { LIMITS } from '../../base/limits.js';
import { listActivity } from '../../reports/activity.js';
import { getOverview, OVERVIEW_LIMITS } from '../../reports/overview.js';
import type { App } from '../context.js';
import { DeliveryErrorSchema, Fields, Nullable, Time } from '../schemas.js';

const tags = ['Overview'];
const DEFAULT_DAYS = 30;
const Count = Type.Integer();
const Text = Nullable(Type.String());
const companyId = Type.Optional(Type.String());

function SampleOf<Item extends TSchema>(item: Item): Type.TObject<{ count: Type.TInteger; data: Type.TArray<Item> }> {
  return Type.Object({ count: Count, data: Type.Array(item, { description: `The first ${OVERVIEW_LIMITS.listed}.` }) });
}

const OverviewSchema = Type.Object({
  documents: Type.Object(
    { queued: Count, failed: Count, sent: Count, delivered: Count, received: Count },
    { description: '`queued` and `failed` are so now. The others are of all time, and `sent` is every outbound one.' },
  ),
  unreachablePeers: SampleOf(
    Type.Object({
      id: Type.String(),
      companyId: Type.String(),
      deviceId: Type.String(),
      name: Text,
      paused: Type.Boolean(),
      queuedDocuments: Type.Integer({ description: `Counted up to ${OVERVIEW_LIMITS.countedInLane}.` }),
      lastError: DeliveryErrorSchema,
      nextAttemptAt: Nullable(Time),
    }),
  ),
  delayedErasures: Type.Object(
    { count: Count, until: Nullable(Time) },
    { description: 'Documents that retention spares because a webhook has missed them, and until when at least.' },
  ),
  failingWebhooks: SampleOf(
    Type.Object({
      id: Type.String(),
      companyId: Text,
      url: Type.String(),
      disabledReason: Text,
      failingSince: Nullable(Time),
    }),
  ),
  pendingPeers: Count,
  sendingPaused: Type.Boolean({ description: 'By the operator, for the whole deployment.' }),
});

const HourSchema = Type.Object({
  hour: Time,
  sent: Count,
  received: Count,
  delivered: Count,
  failed: Count,
  deliveredWithin: Type.Object(
    { second: Count, minute: Count, hour: Count, day: Count },
    { description: 'Of `delivered`, by the time from the 202 to the ack. Each counts those that are faster too.' },
  ),
});

export function overviewRoutes(app: App): void {
  app.get(
    '/v1/overview',
    {
      schema: {
        operationId: 'getOverview',
        tags,
        summary: 'Counts of documents, and what needs attention',
        querystring: Fields({ companyId }),
        response: { 200: OverviewSchema },
      },
    },
    ({ member, query, report }) => report((lent) => getOverview(lent, narrowed(member, query.companyId))),
  );

  app.get(
    '/v1/activity',
    {
      schema: {
        operationId: 'getActivity',
        tags,
        summary: 'Volume and time to delivery for each hour in which anything happened, oldest first',
        querystring: Fields({
          companyId,
          days: Type.Optional(
            Type.Integer({
              minimum: 1,
              maximum: LIMITS.activityDays,
              description: `How far back. Default ${DEFAULT_DAYS}.`,
            }),
          ),
        }),
        response: { 200: Type.Object({ data: Type.Array(HourSchema) }) },
      },
    },
    async ({ member, query: { companyId: id, days = DEFAULT_DAYS }, report }) => ({
      data: await report((lent) => listActivity(lent, narrowed(member, id), days)),
    }),
  );
}
