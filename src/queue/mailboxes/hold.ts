// A file that waits for approval, or in the tray, is no document: it raises no `document.received` and enters no count.
// It has caps of its own, so a flood from strangers takes no room from known senders.
import { LIMITS } from '../../base/limits.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import { inOneCommit, onlyRow, statement, type Part } from '../../store/statements.js';
import type { Fragment, Queryable } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { storeBodies } from '../documents/bodies.js';
import { raiseEvents, type Raised } from '../events/raise.js';
import { dropFile, type StagedFile } from '../filing/staged-file.js';

/** For the first file that is held of a mail, once for each company and for the tray. */
const MAIL_WAITING = `
  select 0 as rank, tenant_id, company_id, 'mail.waiting' as type, null::text as document_id,
    jsonb_build_object(
      'id', mail_id, 'companyId', company_id, 'from', (select from_address from mails where id = mail_id)
    ) as details
  from placed where body_id is not null and not exists (
    select from mail_attachments as other
    where other.mail_id = placed.mail_id and other.company_id is not distinct from placed.company_id
      and other.body_id is not null
  )`;

/** Stores a file's bytes for a user to decide on or, without room for them, leaves it in the mailbox. It uses `file` up. */
export async function holdFile({ store, signals }: QueueContext, fileId: string, file: StagedFile): Promise<void> {
  const { reportSql: sql } = store;
  const { tenantId } = file;

  try {
    const { held } = await whenUnlocked(store, tenantId, () =>
      inOneCommit(sql, {
        lock: lock(sql, 'events', [tenantId]),
        held: statement<StagedFile, Raised>(
          sql,
          [file],
          [placing(sql, fileId, file), storeBodies(sql, [file.body]), raiseEvents(sql, MAIL_WAITING)],
        ),
      }),
    );

    signals.wake(onlyRow(held).calledLanes);
  } finally {
    dropFile(store, file);
  }
}

/** Selects those of `candidates`, which have `company_id` and `size`, that there is room for, each taken alone. */
export function thoseThatFit(sql: Queryable, tenantId: string, candidates: Fragment): Fragment {
  const hasRoom = (used: Fragment, limit: { files: number; bytes: number }): Fragment =>
    sql`coalesce(${used}.files, 0) < ${limit.files} and coalesce(${used}.bytes, 0) + candidate.size <= ${limit.bytes}::bigint`;

  return sql`
    with held as (
      select coalesce(company_id, '') as company_id, count(*) as files, sum(size) as bytes from mail_attachments
      where tenant_id = ${tenantId} and state in ('waiting', 'tray') group by 1
    )
    select candidate.* from (${candidates}) as candidate
    left join held as place on place.company_id = coalesce(candidate.company_id, '')
    cross join (select sum(files) as files, sum(bytes) as bytes from held) as tenant
    where ${hasRoom(sql`place`, LIMITS.waitingMail)} and ${hasRoom(sql`tenant`, LIMITS.waitingMailOfTenant)}`;
}

/** Its step `placed` has the file's new row, and `fresh` has the body if that is to be stored. */
function placing(sql: Queryable, fileId: string, file: StagedFile): Part<StagedFile> {
  return {
    inputs: { id: { type: 'text', of: ({ id }) => id }, tenant_id: { type: 'text', of: ({ tenantId }) => tenantId } },
    steps: {
      // A company may have been retired since the mail was sorted.
      offered: sql`
        select id, size, (select id from companies where id = file.company_id and retired_at is null) as company_id
        from mail_attachments as file where id = ${fileId} and state in ('pending', 'left') for update`,
      fitting: thoseThatFit(sql, file.tenantId, sql`select * from offered`),
      placed: sql`
        update mail_attachments as file
        set company_id = offered.company_id, cause = case when not fits then 'no_room' end,
          state = case when not fits then 'left' when offered.company_id is null then 'tray' else 'waiting' end,
          body_id = case when fits then ${file.id} end, held_at = case when fits then now() end
        from offered, (select exists (select from fitting) as fits) as room where file.id = offered.id returning file.*`,
      fresh: 'select * from input where exists (select from placed where body_id is not null)',
    },
  };
}
