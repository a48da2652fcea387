import { Type } from 'typebox';
import { countLinkRequest } from '../../../accounts/lockouts.js';
import { MAX_ACCOUNTS_TRIED } from '../../../accounts/sign-ins.js';
import { issueRequestedLink } from '../../../accounts/user-links.js';
import { normalEmail } from '../../../accounts/users.js';
import type { Language } from '../../../base/channels.js';
import { Problem } from '../../../base/problem.js';
import { linkNotice } from '../../../peers/mail/notice-texts.js';
import { sendNotice } from '../../../peers/mail/notices.js';
import type { App, GatewayContext } from '../../context.js';
import { Email, Fields } from '../../schemas.js';
import { requireJsonType } from '../../sign-in-cookie.js';
import { MailLanguage } from '../mail/schemas.js';

const tags = ['Signing in'];

/** A link's address comes from the settings alone. A Host header would let the caller choose where the token goes. */
export async function canMailLinks({ queue, mailer, settings }: GatewayContext): Promise<boolean> {
  return (
    settings.hasPublicUrl &&
    (mailer.deploymentServer !== undefined ||
      (await queue.store.prisma.mailServer.findFirst({ where: { companyId: '' } })) !== null)
  );
}

export function forgottenPasswordRoutes(app: App, context: GatewayContext): void {
  const { queue } = context;
  const { log } = queue.store;

  app.post(
    '/v1/auth/forgotten-password',
    {
      schema: {
        operationId: 'requestPasswordLink',
        tags,
        summary: 'Have a password link mailed. The answer is the same whether or not the address has an account',
        querystring: Fields({}),
        body: Fields({ email: Email, language: MailLanguage }),
        response: { 202: Type.Object({}) },
      },
    },
    async (request, reply) => {
      requireJsonType(request);
      const email = normalEmail(request.body.email);

      if (!(await canMailLinks(context))) {
        throw new Problem('forbidden', 'This gateway mails no links. Ask an owner of your tenant for one.');
      }

      await countLinkRequest(queue.store, request.ip, email);
      await reply.code(202).send({});

      // Only after the answer, whose timing must not tell whether there is an account.
      mailLinks(context, email, request.body.language ?? 'en').catch((error: unknown) => {
        log.warn({ err: error }, 'A password link could not be mailed');
      });
    },
  );
}

/** One mail for each of the address's accounts. A user who is only invited has no password to forget. */
async function mailLinks(context: GatewayContext, email: string, language: Language): Promise<void> {
  const { mailer } = context;
  const { store } = context.queue;

  const users = await store.prisma.user.findMany({
    where: { email, passwordHash: { not: null }, tenant: { suspended: false } },
    include: { tenant: true },
    orderBy: { id: 'asc' },
    take: MAX_ACCOUNTS_TRIED,
  });

  const mailLink = async ({ tenant, ...user }: (typeof users)[number]): Promise<void> => {
    if (!(await mailer.findServer(tenant.id, null))) return;

    const url = await issueRequestedLink(store, context.publicUrl(), user);
    const wording = linkNotice('forgotten', language, tenant.name, url);
    const { mailError } = await sendNotice(mailer, { tenant, to: email, ...wording });

    if (mailError) store.log.warn({ userId: user.id, ...mailError }, 'A password link could not be mailed');
  };

  // Together, so that one tenant's dead server does not delay another's mail.
  await Promise.all(users.map(mailLink));
}
