// A reminder's row is stored before its mail is written, and deleted if that surely did not go. Its key has the day, so of
// two requests only one mails.
import type { AuditRecord } from '../../accounts/audit-record.js';
import { authorName, authorOf, type Author } from '../../accounts/former-names.js';
import { LANGUAGES, type Language } from '../../base/channels.js';
import { untilAborted } from '../../base/deferred.js';
import { emailAddressOf } from '../../base/email-address.js';
import { LIMITS } from '../../base/limits.js';
import { invalidField, Problem } from '../../base/problem.js';
import { isWithin } from '../../invoice/model/decimal.js';
import { noMailServer } from '../../peers/mail/faults.js';
import { mailOnce, notSent, unanswered, type Handover } from '../../peers/mail/mail-once.js';
import type { Mailer } from '../../peers/mail/mailer.js';
import { copiesOf, currentRow, type TenantsInvoice } from '../../queue/register/find-row.js';
import { idOf, type RegisterRow } from '../../queue/register/row.js';
import { isSendingPaused } from '../../store/deployment.js';
import type { Fragment, Sql, Store } from '../../store/store.js';
import { draftOf, obstacleOf, OBSTACLES, sellerOf, type Draft, type Obstacle } from './draft.js';
import { reminderText } from './text.js';

/** How long a request waits. If the server answers later, the list still learns of it. */
const ANSWER_MS = 30_000;

export interface Reminder {
  day: string;
  email: string;
  sentBy: Author | null;
  createdAt: string;
  outcome: 'taken' | 'unknown';
}

interface StoredReminder extends Omit<Reminder, 'sentBy' | 'createdAt'> {
  sentBy: string | null;
  name: string | null;
  createdAt: Date;
}

export interface Reminders {
  data: Reminder[];
  obstacle: Obstacle | 'already_reminded' | null;
  next:
    | (Pick<Draft, 'email' | 'language' | 'replyTo'> & {
        outstanding: string;
        hasMailServer: boolean;
        texts: Record<Language, { subject: string; text: string }>;
      })
    | null;
}

export interface NewReminder {
  email?: string;
  language?: Language;
  note?: string;
  /** What the caller has shown its user. */
  outstanding?: string;
  sentBy: string | null;
  /** Whether the caller may name another address than the customer's. */
  mayChooseAddress: boolean;
}

export async function listReminders(store: Store, mailer: Mailer, invoice: TenantsInvoice): Promise<Reminders> {
  const { reportSql: sql } = store;
  const row = await currentRow(store, invoice);
  const company = await sellerOf(store, row);

  const stored = await sql<StoredReminder[]>`
    select day, email, sent_by, ${authorName(sql, sql`sent_by`)} as name, created_at,
      case when sent_at is null then 'unknown' else 'taken' end as outcome
    from (${remindersOf(sql, row)}) as reminder order by day desc limit ${LIMITS.listedReminders}`;
  const data = stored.map(({ name, sentBy, createdAt, ...reminder }) => ({
    ...reminder,
    sentBy: authorOf(sentBy, name),
    createdAt: createdAt.toISOString(),
  }));

  const obstacle =
    obstacleOf(row, company) ?? (data.some(({ day }) => day === row.calendar.today) ? 'already_reminded' : null);
  if (obstacle) return { data, obstacle, next: null };

  const { debt, server, ...draft } = await draftOf(store, mailer, row, company);
  const texts = Object.fromEntries(LANGUAGES.map((language) => [language, reminderText(language, debt)]));

  return {
    data,
    obstacle,
    next: {
      ...draft,
      outstanding: debt.outstanding,
      hasMailServer: server !== undefined,
      texts: texts as NonNullable<Reminders['next']>['texts'],
    },
  };
}

export async function sendReminder(
  store: Store,
  mailer: Mailer,
  invoice: TenantsInvoice,
  wanted: NewReminder,
  audit: AuditRecord,
): Promise<Handover & { email: string }> {
  const { reportSql: sql, log } = store;
  const { tenantId, documentId, index } = invoice;

  const row = await currentRow(store, invoice);
  const company = await sellerOf(store, row);
  const obstacle = obstacleOf(row, company);
  if (obstacle) throw notRemindable(obstacle, OBSTACLES[obstacle]);

  const draft = await draftOf(store, mailer, row, company);
  const { debt, server, replyTo } = draft;
  const email = recipientOf(draft, wanted);

  if (wanted.outstanding !== undefined && !isWithin('0', wanted.outstanding, debt.outstanding))
    throw notRemindable('changed', `${debt.outstanding} is outstanding now. Check it, and ask again.`);

  audit.notes({ email });
  if (!server) return { email, ...notSent('no_mail_server', noMailServer().message) };
  if (await isSendingPaused(store))
    return {
      email,
      ...notSent('sending_paused', 'All sending is paused, as after a restore. The operator can resume it.'),
    };

  const day = row.calendar.today;
  const isThis = sql`document_id = ${documentId} and index = ${index} and day = ${day}`;

  const added = await sql`
    with added as (
      insert into reminders (document_id, index, day, tenant_id, email, sent_by)
      select ${documentId}, ${index}, ${day}, ${tenantId}, ${email}, ${wanted.sentBy}
      where not exists (select from (${remindersOf(sql, row)}) as reminder where day = ${day})
      on conflict do nothing returning day
    ),
    audited as (${audit.statement(sql, sql`exists (select from added)`)})
    select from added`;
  if (added.length === 0) throw new Problem('already_reminded', 'This invoice has had its reminder for today.');

  const mailAndRecord = async (): Promise<Handover> => {
    const handover = await mailOnce(mailer, {
      ...{ tenantId, server, fromName: debt.seller, to: email },
      replyTo: replyTo === null ? undefined : { address: replyTo, name: debt.seller },
      ...reminderText(wanted.language ?? draft.language, debt, wanted.note),
    });

    if (handover.outcome === 'taken') await sql`update reminders set sent_at = now() where ${isThis}`;
    if (handover.outcome === 'not_sent') await sql`delete from reminders where ${isThis}`;

    return handover;
  };

  const recorded = mailAndRecord().catch((error: unknown) => {
    log.warn({ err: error, documentId }, "A reminder's outcome is not known");

    return unanswered('The gateway failed while it was sending.');
  });

  const handover = await untilAborted(recorded, AbortSignal.timeout(ANSWER_MS)).catch(() =>
    unanswered(`The mail server has not answered within ${ANSWER_MS / 1000} s.`),
  );

  return { email, ...handover };
}

/** Selects those of all the invoice's copies, since another copy may come to stand for it. */
function remindersOf(sql: Sql, row: RegisterRow): Fragment {
  return sql`
    select reminders.* from (${copiesOf(sql, sql`${row.countedId ?? idOf(row)}`, sql`${row.key}`)}) as copy
    join reminders using (document_id, index)`;
}

function recipientOf({ email: known }: Draft, { email: given, mayChooseAddress }: NewReminder): string {
  const named = given ?? known;
  if (named === null)
    throw invalidField(
      { field: 'email', rule: 'required' },
      'No peer has this customer\'s address. Give it as "email".',
    );

  const email = emailAddressOf(named);
  if (email === undefined)
    throw invalidField({ field: 'email', rule: 'malformed' }, '"email" must be one e-mail address.');

  if (email !== known && !mayChooseAddress)
    throw new Problem('forbidden', 'Writing to an address that is not the peer\'s needs the scope "manage" too.');

  return email;
}

function notRemindable(reason: Obstacle | 'changed', message: string): Problem {
  return new Problem('not_remindable', message, { facts: { reason } });
}
