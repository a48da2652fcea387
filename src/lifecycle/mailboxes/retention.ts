import { cutoffOf } from '../../queue/documents/erasable.js';
import { settleFiles } from '../../queue/mailboxes/mail-files.js';
import type { Fragment, Sql } from '../../store/store.js';

const BATCH = { files: 20, texts: 500 };

/**
 * Erases the files that have waited for longer than the tenant keeps content, and then the text of each old mail none of
 * whose files is kept. A legal hold on one of a mail's documents keeps all of that mail.
 */
export async function eraseExpiredMail(sql: Sql, tenantId: string, signal: AbortSignal): Promise<void> {
  const hasDocument = (mailId: Fragment, condition: Fragment): Fragment => sql`exists (
    select from mail_attachments as filed join documents on documents.id = filed.document_id
    where filed.mail_id = ${mailId} and (documents.legal_hold or ${condition})
  )`;

  const eraseFiles = (): Fragment => {
    const expired = sql`
      select id from mail_attachments as file
      where tenant_id = ${tenantId} and state in ('waiting', 'tray') and held_at < ${cutoffOf(sql, tenantId)}
        and not ${hasDocument(sql`file.mail_id`, sql`false`)}
      limit ${BATCH.files}`;

    return settleFiles(sql, sql`id in (${expired}) and body_id is not null`, {
      state: 'discarded',
      cause: 'retention',
    });
  };

  const eraseTexts = (): Fragment => sql`
    update mails set text = null where id in (
      select id from mails
      where tenant_id = ${tenantId} and text is not null and created_at < ${cutoffOf(sql, tenantId)}
        and not exists (select from mail_attachments where mail_id = mails.id and body_id is not null)
        and not ${hasDocument(sql`mails.id`, sql`documents.mail_id = mails.id and body_erased_at is null`)}
      limit ${BATCH.texts}
    )`;

  for (const erase of [eraseFiles, eraseTexts]) while (!signal.aborted && (await erase()).count > 0);
}
