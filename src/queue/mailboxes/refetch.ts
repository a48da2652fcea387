// Mail is never deleted from a mailbox, so whatever Valija has not kept can be fetched again.
import type { AccessScope } from '../../accounts/access-scope.js';
import type { AuditRecord } from '../../accounts/audit-record.js';
import { Problem } from '../../base/problem.js';
import type { Mailbox } from '../../store/generated/client.js';
import type { Fragment, Store } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { thoseThatFit } from './hold.js';
import { restartMailboxes } from './mailbox-lanes.js';
import type { MailProblem } from './record-mail.js';

const GONE: MailProblem = { code: 'gone', message: 'The mail is no longer in the folder that is read.' };

export interface WantedMail {
  id: string;
  uidValidity: number;
  uid: number;
}

/** Asks again for a mail that could not be read, or for the caller's files of it that were left or discarded. */
export async function fetchAgain(
  queue: QueueContext,
  { companyIds }: AccessScope,
  { mailId, fileIds }: { mailId: string; fileIds?: string[] },
  audit: AuditRecord,
): Promise<void> {
  const { reportSql: sql } = queue.store;

  const [mail] = await sql<{ mailboxId: string; isWanted: boolean }[]>`
    with mail as (select * from mails where id = ${mailId} and mailbox_id in (select id from mailboxes)),
    files as (
      update mail_attachments set state = 'left', cause = 'requested'
      where mail_id in (select id from mail) and state in ('left', 'discarded')
        ${companyIds ? sql`and company_id = any(${companyIds})` : sql``} ${fileIds ? sql`and id = any(${fileIds})` : sql``}
      returning id
    ),
    wanted as (
      update mails set is_wanted = true
      where id in (select id from mail) and (problem is not null or exists (select from files)) returning id
    ),
    audited as (${audit.statement(sql, sql`exists (select from wanted)`)})
    select mailbox_id, exists (select from wanted) as is_wanted from mail`;

  if (!mail)
    throw new Problem('not_changeable', 'Its mailbox has been removed from Valija. Add the mailbox again first.');
  if (!mail.isWanted) throw new Problem('not_changeable', 'Nothing of this mail was left or discarded.');

  await restartMailboxes(queue, [mail.mailboxId]);
}

/** `condition` is about `mails`. */
export async function wantMails(queue: QueueContext, condition: Fragment): Promise<void> {
  const wanted = await queue.store.reportSql<{ mailboxId: string }[]>`
    with wanted as (update mails set is_wanted = true where ${condition} returning mailbox_id)
    select distinct mailbox_id from wanted`;

  await restartMailboxes(
    queue,
    wanted.map(({ mailboxId }) => mailboxId),
  );
}

/**
 * The next mail to fetch again: one that a user has asked for, or one with a file that there is room for now. Its files
 * count as `not_fetched` until they are stored, so that a mail which fails is shown and is not tried for ever.
 */
export async function claimWanted(
  { reportSql: sql }: Store,
  { id, tenantId }: Mailbox,
): Promise<WantedMail | undefined> {
  const leftForRoom = sql`
    select file.* from mail_attachments as file join mails on mails.id = mail_id
    where file.tenant_id = ${tenantId} and state = 'left' and cause = 'no_room' and mailbox_id = ${id}`;

  const [mail] = await sql<WantedMail[]>`
    with claimed as (
      update mails set is_wanted = false
      where id = coalesce(
        (select id from mails where mailbox_id = ${id} and is_wanted limit 1),
        (select min(mail_id) from (${thoseThatFit(sql, tenantId, leftForRoom)}) as fitting)
      )
      returning id, uid_validity::float8, uid::float8
    ),
    marked as (
      update mail_attachments set cause = 'not_fetched' where mail_id in (select id from claimed) and state = 'left'
    )
    select * from claimed`;

  return mail;
}

/** `takenAs` is the mail that the fetching has recorded, if it found one. It replaces the row of a mere problem. */
export async function finishWanted({ reportSql: sql }: Store, { id }: WantedMail, takenAs?: string): Promise<void> {
  if (takenAs === undefined) {
    await sql`update mails set problem = ${sql.json({ ...GONE })} where id = ${id} and problem is not null and dismissed_at is null`;
  } else if (takenAs !== id) {
    await sql`delete from mails where id = ${id} and problem is not null`;
  }
}
