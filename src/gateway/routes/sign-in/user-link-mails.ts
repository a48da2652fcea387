import { Type } from 'typebox';
import { getTenant } from '../../../accounts/tenants.js';
import { issueLink, type IssuedLink } from '../../../accounts/user-links.js';
import { isInvited, type FullUser } from '../../../accounts/users.js';
import type { AuditRecord } from '../../../accounts/audit-record.js';
import type { Language } from '../../../base/channels.js';
import { linkNotice } from '../../../peers/mail/notice-texts.js';
import { notMailed, sendNotice, type NoticeResult } from '../../../peers/mail/notices.js';
import type { GatewayContext } from '../../context.js';
import { LinkSchema, Named } from '../../schemas.js';
import { MailLanguage, NOTICE_RESULT } from '../mail/schemas.js';

export const MAILING_FIELDS = {
  language: MailLanguage,
  sendMail: Type.Optional(Type.Boolean({ description: 'False only makes the link. Default: true.' })),
};

export const MailedLinkSchema = Named('MailedLink', { ...LinkSchema.properties, ...NOTICE_RESULT });

/** Makes a user's invitation or password link, and mails it if that can be done. The link stands either way. */
export async function issueAndMailLink(
  context: GatewayContext,
  user: FullUser,
  { language = 'en', sendMail = true }: { language?: Language; sendMail?: boolean },
  audit: AuditRecord,
): Promise<IssuedLink & NoticeResult> {
  const { queue, mailer, settings } = context;
  const { id: userId, tenantId, email } = user;
  const tenant = await getTenant(queue.store, tenantId);
  const link = await issueLink(queue.store, context.publicUrl(), { tenantId, userId }, audit);

  if (!sendMail) return { ...link, mailed: false, mailError: null };

  if (!settings.hasPublicUrl) {
    return {
      ...link,
      ...notMailed('no_public_url', 'Links are mailed only if the operator has set VALIJA_PUBLIC_URL.'),
    };
  }

  const wording = linkNotice(isInvited(user) ? 'invitation' : 'reset', language, tenant.name, link.url);

  return { ...link, ...(await sendNotice(mailer, { tenant, to: email, ...wording })) };
}
