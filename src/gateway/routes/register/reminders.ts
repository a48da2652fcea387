import { Type } from 'typebox';
import { LANGUAGES } from '../../../base/channels.js';
import { LIMITS } from '../../../base/limits.js';
import { OBSTACLES } from '../../../lifecycle/reminders/draft.js';
import { listReminders, sendReminder, type Reminders } from '../../../lifecycle/reminders/reminders.js';
import { HANDOVER_OUTCOMES } from '../../../peers/mail/mail-once.js';
import type { App, GatewayContext } from '../../context.js';
import { AUTHOR } from '../../document-schemas.js';
import { Day, DeliveryErrorSchema, Email, Fields, Named, Nullable, OneOf, Time } from '../../schemas.js';
import { invoiceOf } from './payments.js';
import { InvoiceParams, Money } from './schemas.js';

const PATH = '/v1/documents/:id/invoices/:index/reminders';
const COMMON = { tags: ['Invoices'], params: InvoiceParams, querystring: Fields({}) };

const TextSchema = Named('ReminderText', { subject: Type.String(), text: Type.String() });

const ReminderSchema = Named('Reminder', {
  day: Day,
  email: Type.String(),
  sentBy: Nullable(Named('Author', AUTHOR)),
  createdAt: Time,
  outcome: OneOf(['taken', 'unknown'], 'Whether a mail server took it. One that surely did not go is not kept.'),
});

const RemindersSchema = Named('Reminders', {
  data: Type.Array(ReminderSchema, { description: `The latest ${LIMITS.listedReminders}, newest first.` }),
  obstacle: Type.Unsafe<Reminders['obstacle']>({
    type: ['string', 'null'],
    enum: [...Object.keys(OBSTACLES), 'already_reminded', null],
    description: 'Why none can be sent now.',
  }),
  next: Nullable(
    Type.Object(
      {
        email: Nullable(Type.String({ description: "The peer's." })),
        language: OneOf(LANGUAGES),
        replyTo: Nullable(Type.String({ description: 'Null if replies would not reach the company.' })),
        outstanding: Money,
        hasMailServer: Type.Boolean(),
        texts: Type.Object({ en: TextSchema, es: TextSchema }),
      },
      { description: 'What one would be now. Null if there is an obstacle.' },
    ),
  ),
});

const ReminderBody = Fields({
  email: Type.Optional({ ...Email, description: "Default: the peer's. Another needs the scope `manage` too." }),
  language: Type.Optional(OneOf(LANGUAGES, "Default: the customer's.")),
  note: Type.Optional(Type.String({ maxLength: LIMITS.reminderNoteLength, description: 'The last paragraph.' })),
  outstanding: Type.Optional(
    Type.String({ format: 'decimal', description: 'If another amount is outstanding by now, nothing is sent.' }),
  ),
});

const SentSchema = Type.Object({
  email: Type.String(),
  outcome: OneOf(HANDOVER_OUTCOMES, '`taken` by a mail server. Only after `not_sent` can it be asked for again today.'),
  mailError: Nullable(DeliveryErrorSchema),
});

export function reminderRoutes(app: App, { queue: { store }, mailer }: GatewayContext): void {
  app.get(
    PATH,
    {
      schema: {
        ...COMMON,
        operationId: 'listReminders',
        summary: "List a sale's reminders, and what another would say",
        response: { 200: RemindersSchema },
      },
    },
    (request) => listReminders(store, mailer, invoiceOf(request)),
  );

  app.post(
    PATH,
    {
      schema: {
        ...COMMON,
        operationId: 'sendReminder',
        summary: 'Mail the customer a reminder of what is outstanding, at most once a day',
        body: ReminderBody,
        response: { 200: SentSchema },
      },
    },
    (request) => {
      const { actor, rights } = request.member;
      const wanted = { ...request.body, sentBy: actor.id, mayChooseAddress: rights.includes('manage') };

      return sendReminder(store, mailer, invoiceOf(request), wanted, request.audit);
    },
  );
}
