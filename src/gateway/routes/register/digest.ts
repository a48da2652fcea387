import type { FastifyRequest } from 'fastify';
import { Type } from 'typebox';
import { LANGUAGES } from '../../../base/channels.js';
import {
  chooseMailing,
  getMailing,
  MAILING_OBSTACLES,
  type Mailing,
} from '../../../lifecycle/worklist-mails/choice.js';
import { FREQUENCIES } from '../../../lifecycle/worklist-mails/schedule.js';
import type { App, GatewayContext } from '../../context.js';
import { Fields, Named, OneOf } from '../../schemas.js';

const CHOICE = {
  frequency: OneOf(FREQUENCIES, "`daily` is on working days, and `weekly` on the week's first."),
  language: OneOf(LANGUAGES, 'Of the mail.'),
};

const MailingSchema = Named('WorklistMail', {
  ...CHOICE,
  time: Type.String({ description: 'From when it goes, as HH:MM in `timeZone`.' }),
  timeZone: Type.String({ description: "The tenant's." }),
  obstacle: Type.Unsafe<Mailing['obstacle']>({
    type: ['string', 'null'],
    enum: [...MAILING_OBSTACLES, null],
    description: 'Why no mail can go, whatever is chosen.',
  }),
});

const COMMON = { tags: ['Signing in'], response: { 200: MailingSchema } };

function ownUser({ tenantId, member }: Pick<FastifyRequest, 'tenantId' | 'member'>): {
  tenantId: string;
  userId: string;
} {
  return { tenantId, userId: member.actor.id ?? '' };
}

export function digestRoutes(app: App, { queue: { store }, mailer }: GatewayContext): void {
  app.get(
    '/v1/auth/worklist-mail',
    { schema: { ...COMMON, operationId: 'getWorklistMail', summary: 'How often you are mailed your worklist' } },
    (request) => getMailing(store, mailer, ownUser(request)),
  );

  app.patch(
    '/v1/auth/worklist-mail',
    {
      schema: {
        ...COMMON,
        operationId: 'changeWorklistMail',
        summary: 'Have your worklist mailed to you, or stop that',
        body: Fields(Type.Partial(Type.Object(CHOICE)).properties),
      },
    },
    async (request) => {
      await chooseMailing(store, ownUser(request), request.body, request.audit);

      return getMailing(store, mailer, ownUser(request));
    },
  );
}
