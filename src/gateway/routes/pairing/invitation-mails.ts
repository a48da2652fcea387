import { Type } from 'typebox';
import { getTenant } from '../../../accounts/tenants.js';
import { LIMITS } from '../../../base/limits.js';
import { Problem } from '../../../base/problem.js';
import { pairingNotice } from '../../../peers/mail/notice-texts.js';
import { sendNotice } from '../../../peers/mail/notices.js';
import { checkedAddress } from '../../../peers/mail/stored-servers.js';
import { readCode } from '../../../peers/pairing/invitation-code.js';
import { getInvitation, stateOf } from '../../../peers/pairing/invitations.js';
import { invitationUrl, recogniseCode } from '../../../peers/pairing/passing-on.js';
import type { App, GatewayContext } from '../../context.js';
import { Email, Fields, IdParams, Named } from '../../schemas.js';
import { MailLanguage, NOTICE_RESULT } from '../mail/schemas.js';

export function invitationMailRoutes(app: App, context: GatewayContext): void {
  const { queue, mailer, settings } = context;
  const { store } = queue;

  app.post(
    '/v1/invitations/:id/mail',
    {
      schema: {
        tags: ['Pairing'],
        operationId: 'mailInvitation',
        summary: "Mail an open invitation's code, in the company's name. It counts against the mail rate",
        params: IdParams,
        querystring: Fields({}),
        body: Fields({
          code: Type.String({
            maxLength: LIMITS.invitations.textLength,
            description: 'The code of this invitation, which the gateway does not keep.',
          }),
          email: Email,
          language: MailLanguage,
        }),
        response: { 200: Named('MailResult', NOTICE_RESULT) },
      },
    },
    async ({ tenantId, params, body, audit }) => {
      const { id } = await getInvitation(store, tenantId, params.id);
      const to = checkedAddress('email', body.email);
      const recognised = await recogniseCode(store, readCode(body.code));

      if (recognised?.invitation.id !== id) {
        throw new Problem('invitation_unknown', 'That is not the code of this invitation.');
      }

      const { invitation, company, code } = recognised;
      const state = stateOf(invitation, store.now());
      if (state !== 'open') throw new Problem(`invitation_${state}`, `This invitation is ${state}. Make a new one.`);

      const url = settings.isPartnerUrlSet ? invitationUrl(context.partnerUrl(), code) : undefined;
      const { expiresAt } = invitation;
      const wording = pairingNotice(body.language ?? 'en', { inviter: company, code, url, expiresAt });

      return sendNotice(mailer, { tenant: await getTenant(store, tenantId), company, to, ...wording }, audit);
    },
  );
}
