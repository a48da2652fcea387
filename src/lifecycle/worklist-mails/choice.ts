// A user's own choice of how often to be mailed the worklist.
import type { AuditRecord } from '../../accounts/audit-record.js';
import { getTenant } from '../../accounts/tenants.js';
import { getUser } from '../../accounts/users.js';
import type { Language } from '../../base/channels.js';
import { emailAddressOf } from '../../base/email-address.js';
import type { Mailer } from '../../peers/mail/mailer.js';
import type { Store } from '../../store/store.js';
import { lastMorning, MAILING_TIME, momentIn, type Frequency } from './schedule.js';

export const MAILING_OBSTACLES = ['no_mail_server', 'unusable_address'] as const;

interface OwnUser {
  tenantId: string;
  userId: string;
}

export interface MailingChoice {
  frequency: Frequency;
  language: Language;
}

export interface Mailing extends MailingChoice {
  time: string;
  timeZone: string;
  obstacle: (typeof MAILING_OBSTACLES)[number] | null;
}

export async function getMailing(store: Store, mailer: Mailer, { tenantId, userId }: OwnUser): Promise<Mailing> {
  const { email, digest, digestLanguage } = await getUser(store, tenantId, userId);
  const { timeZone } = await getTenant(store, tenantId);
  const hasServer = (await mailer.findServer(tenantId, null)) !== undefined;

  return {
    frequency: digest as Frequency,
    language: digestLanguage as Language,
    time: MAILING_TIME,
    timeZone,
    obstacle: emailAddressOf(email) === undefined ? 'unusable_address' : hasServer ? null : 'no_mail_server',
  };
}

export async function chooseMailing(
  store: Store,
  { tenantId, userId }: OwnUser,
  { frequency, language }: Partial<MailingChoice>,
  audit: AuditRecord,
): Promise<void> {
  const { reportSql: sql } = store;
  const { timeZone } = await getTenant(store, tenantId);
  const chosen = sql`coalesce(${frequency ?? null}, digest)`;

  await sql`
    with audited as (${audit.statement(sql)})
    update users set digest = ${chosen}, digest_language = coalesce(${language ?? null}, digest_language),
      digest_day = greatest(digest_day, case when digest <> ${chosen} then ${lastMorning(momentIn(timeZone, store.now()))} end)
    where id = ${userId}`;
}
