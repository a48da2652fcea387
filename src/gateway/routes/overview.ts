import { Type, type TSchema } from 'typebox';
import { narrowed } from '../../accounts/access-scope.js';
import { PEER_CHANNELS } from '../../base/channels.js';
import { LIMITS } from '../../base/limits.js';
import { listActivity } from '../../reports/activity.js';
import { getOverview, LISTED } from '../../reports/overview.js';
import { previewRetention } from '../../reports/retention-preview.js';
import type { App } from '../context.js';
import { urlFor } from '../masked-url.js';
import { DeliveryErrorSchema, Fields, Named, Nullable, OneOf, PEER_BACKLOG, Time } from '../schemas.js';
import { EXPIRY_WARNING_DAYS } from '../../base/as2/options.js';
import { AlarmSchema } from './ledgers/ledgers.js';
import { MailOverviewSchema } from './mailboxes/schemas.js';

const tags = ['Overview'];
const DEFAULT_DAYS = 30;
const Count = Type.Integer();
const Text = Nullable(Type.String());
const companyId = Type.Optional(Type.String());

function SampleOf<Item extends TSchema>(item: Item): Type.TObject<{ count: Type.TInteger; data: Type.TArray<Item> }> {
  return Type.Object({ count: Count, data: Type.Array(item, { description: `The first ${LISTED}.` }) });
}

const COUNTS = { queued: Count, failed: Count, sent: Count, delivered: Count, received: Count, filed: Count };

const WebhookSample = SampleOf(
  Type.Object({
    id: Type.String(),
    companyId: Text,
    url: Type.String(),
    disabledReason: Text,
    failingSince: Nullable(Time),
    waitingCalls: Count,
    missedCalls: Count,
    owedSince: Nullable(Time),
  }),
);

const OverviewSchema = Named('Overview', {
  documents: Named('DocumentCounts', COUNTS, {
    description:
      '`queued` and `failed` are so now. The others are of all time, and `sent` is every outbound one but the `filed`.',
  }),
  statusMessages: Named('DocumentCounts', COUNTS, {
    description: "The part of `documents` that carries invoices' statuses.",
  }),
  dismissed: Type.Integer({ description: 'The part of `documents.failed` that needs no more attention.' }),
  quotasReached: Type.Object({
    storage: Type.Boolean({
      description: 'There is no room at all, or none for a document that was refused in the last day.',
    }),
    backlog: Type.Boolean(),
  }),
  unreachablePeers: SampleOf(
    Type.Object({
      id: Type.String(),
      companyId: Type.String(),
      channel: OneOf(PEER_CHANNELS),
      deviceId: Type.String({ description: 'Empty on any channel but zcatp2p.' }),
      address: Nullable(Type.String({ description: 'On the other channels: its e-mail address or AS2 id.' })),
      name: Text,
      paused: Type.Boolean(),
      test: Type.Boolean({ description: "It is the company's test partner." }),
      ...PEER_BACKLOG,
      lastError: DeliveryErrorSchema,
      nextAttemptAt: Nullable(Time),
    }),
  ),
  divergedPeers: SampleOf(
    Type.Object(
      {
        id: Type.String(),
        companyId: Type.String(),
        deviceId: Type.String(),
        name: Text,
        alarms: Type.Array(AlarmSchema),
        differing: Type.Integer({ description: 'How many documents could not be healed.' }),
      },
      { description: 'A peer whose ledger has an alarm, or differences that have not been dismissed.' },
    ),
  ),
  unreviewed: Type.Integer({
    description: 'Received documents that were recovered and not yet looked at, without status messages.',
  }),
  delayedErasures: Type.Object(
    { count: Count, until: Nullable(Time) },
    { description: 'Documents that retention spares because a webhook has missed them, and until when at least.' },
  ),
  failingWebhooks: WebhookSample,
  webhooksBehind: { ...WebhookSample, description: 'Not failing now, but with missed calls or waiting retries.' },
  expiringCertificates: SampleOf(
    Type.Object(
      {
        companyId: Type.String(),
        companyName: Type.String(),
        certificateId: Nullable(Type.String({ description: "Set for the company's own." })),
        peerId: Nullable(Type.String({ description: "Set for a peer's." })),
        peerName: Text,
        expiresAt: Time,
      },
      { description: `An AS2 certificate that has expired, or will within ${EXPIRY_WARNING_DAYS} days.` },
    ),
  ),
  pendingPeers: Count,
  refusedInvitations: Type.Integer({ description: 'Accepted here, refused by their inviters, and not dismissed.' }),
  mail: MailOverviewSchema,
  sendingPaused: Type.Boolean({ description: 'By the operator, for the whole deployment.' }),
  firstExpiresAt: Nullable({
    ...Time,
    description: "While sending is paused: when the first queued document's time to live ends.",
  }),
});

const HourSchema = Named('ActivityHour', {
  hour: Time,
  sent: Count,
  received: Count,
  filed: Count,
  delivered: Type.Integer({ description: 'A mail counts once its server has taken it, even if it bounces later.' }),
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
    async ({ member, query, report }) => {
      const overview = await report((lent) => getOverview(lent, member, query.companyId));
      const { failingWebhooks, webhooksBehind } = overview;

      for (const webhook of [...failingWebhooks.data, ...webhooksBehind.data])
        webhook.url = urlFor(member, webhook.url);

      return overview;
    },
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
          statusMessages: Type.Optional(
            Type.Boolean({ description: "`false` leaves out the documents that carry an invoice's status." }),
          ),
          days: Type.Optional(
            Type.Integer({
              minimum: 1,
              maximum: LIMITS.activityDays,
              description: `How far back. Default ${DEFAULT_DAYS}.`,
            }),
          ),
        }),
        response: { 200: Named('Activity', { data: Type.Array(HourSchema) }) },
      },
    },
    async ({ member, query: { companyId: id, days = DEFAULT_DAYS, statusMessages }, report }) => ({
      data: await report((lent) => listActivity(lent, narrowed(member, id), days, statusMessages)),
    }),
  );

  app.get(
    '/v1/tenant/retention-preview',
    {
      schema: {
        operationId: 'previewRetention',
        tags: ['Tenants'],
        summary: 'What a retention of so many days would erase now',
        querystring: Fields({ days: Type.Integer({ minimum: 1, maximum: LIMITS.maxRetentionDays }) }),
        response: {
          200: Type.Object({
            cutoff: Time,
            documents: Count,
            statusMessages: Type.Integer({ description: 'Among those documents.' }),
            bytes: Count,
            held: Count,
          }),
        },
      },
    },
    ({ tenantId, query, report }) => report((lent) => previewRetention(lent, tenantId, query.days)),
  );
}
