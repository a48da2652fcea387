// What users decide about files that wait. Each decision is for one company, or for the tray.
import type { AuditRecord } from '../../accounts/audit-record.js';
import { Problem } from '../../base/problem.js';
import type { MailSender } from '../../store/generated/client.js';
import { inOneCommit } from '../../store/statements.js';
import type { Fragment, Queryable } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { readBody } from '../documents/bodies.js';
import { stageFile } from '../filing/staged-file.js';
import { settleFiles, UNDECIDED } from './mail-files.js';
import { fileMailed, findFiles, standingOfFile, type MailFile } from './place-file.js';
import type { MailProblem } from './record-mail.js';
import { wantMails } from './refetch.js';
import { recordDecision, type SenderDecision, type SenderRef } from './senders.js';

/** The undecided files of one company, or with null of the tray, narrowed by the other fields. */
export interface Selection {
  tenantId: string;
  companyId: string | null;
  mailId?: string;
  fileIds?: string[];
  /** The sender. */
  address?: string;
}

/** Files what waits, and returns how many files that was. */
export async function approveFiles(queue: QueueContext, selection: Selection, audit: AuditRecord): Promise<number> {
  const { reportSql: sql } = queue.store;
  const files = await findFiles(queue.store, sql`${isSelected(sql, selection)} and state = 'waiting'`);

  for (const file of files) await fileHeld(queue, file, audit);

  return files.length;
}

/** Erases the files' bytes, and returns how many files that was. The mailbox still has them. */
export async function discardFiles({ store }: QueueContext, selection: Selection, audit: AuditRecord): Promise<number> {
  const { reportSql: sql } = store;

  const { discarded } = await inOneCommit(sql, {
    audited: audit.statement(sql, sql`exists (select from mail_attachments where ${isSelected(sql, selection)})`),
    discarded: settleFiles(sql, isSelected(sql, selection), { state: 'discarded' }),
  });

  return discarded.length;
}

/** Approves or blocks an address for a company. What waits from it is filed or discarded, and `files` is its count. */
export async function decideOnSender(
  queue: QueueContext,
  ref: SenderRef,
  decision: SenderDecision,
  audit: AuditRecord,
): Promise<{ sender: MailSender; files: number }> {
  const sender = await recordDecision(queue.store, ref, decision, audit);

  return { sender, files: await (decision === 'approved' ? admitSender : discardFiles)(queue, ref, audit) };
}

/** For an address that has become known: files what waits from it, and fetches what there was no room for. */
export async function admitSender(queue: QueueContext, sender: SenderRef, audit: AuditRecord): Promise<number> {
  const { reportSql: sql } = queue.store;
  const count = await approveFiles(queue, sender, audit);

  await wantMails(
    queue,
    sql`id in (select mail_id from mail_attachments where ${isSelected(sql, sender)} and state = 'left')`,
  );

  return count;
}

/**
 * Gives files to a company, and returns how many. They are filed if `approves` is set or the company knows their sender,
 * and otherwise wait there.
 */
export async function assignFiles(
  queue: QueueContext,
  selection: Selection,
  { companyId, approves }: { companyId: string; approves: boolean },
  audit: AuditRecord,
): Promise<number> {
  const { store } = queue;
  const { reportSql: sql } = store;

  const assigned = await sql<{ id: string }[]>`
    with assigned as (
      update mail_attachments
      set company_id = ${companyId}, is_sale = false, state = case state when 'tray' then 'waiting' else state end
      where ${isSelected(sql, selection)} returning id
    ),
    audited as (${audit.statement(sql, sql`exists (select from assigned)`)})
    select id from assigned`;

  for (const file of await findFiles(store, sql`id = any(${assigned.map(({ id }) => id)}) and state = 'waiting'`)) {
    if (approves || (await standingOfFile(store, file)).decision === 'approved') await fileHeld(queue, file, audit);
  }

  return assigned.length;
}

/** Says whether a mail's problem still needs attention. */
export async function setDismissed(
  { id, problem }: { id: string; problem: MailProblem | null },
  isDismissed: boolean,
  audit: AuditRecord,
): Promise<void> {
  if (problem === null) throw new Problem('not_changeable', 'This mail has no problem.');

  const data = { dismissedAt: isDismissed ? new Date() : null };
  await audit.commit((transaction) => transaction.mail.updateMany({ where: { id }, data }));
}

/** For the count of a decision about one mail. */
export function requireSome(files: number): number {
  if (files > 0) return files;

  throw new Problem('not_changeable', 'None of these files waits there any more. Look at the mail again.');
}

function isSelected(sql: Queryable, { tenantId, companyId, mailId, fileIds, address }: Selection): Fragment {
  return sql`
    tenant_id = ${tenantId} and state = any(${UNDECIDED}) and company_id is not distinct from ${companyId}
    ${mailId === undefined ? sql`` : sql`and mail_id = ${mailId}`}
    ${fileIds === undefined ? sql`` : sql`and id = any(${fileIds})`}
    ${address === undefined ? sql`` : sql`and (select from_address from mails where mails.id = mail_id) = ${address}`}`;
}

async function fileHeld(queue: QueueContext, file: MailFile, audit: AuditRecord): Promise<void> {
  const { store } = queue;
  const { id, tenantId, bodyId, size, filename, contentType, fromAddress } = file;
  const content = readBody(store, { tenantId, documentId: bodyId ?? '' }, size);

  try {
    const standing = await standingOfFile(store, file);
    const staged = await stageFile(queue, tenantId, { filename, contentType, content }, fromAddress ?? 'mail');

    await fileMailed(queue, file, staged, standing, audit);
  } catch (error) {
    // Another request may have decided on the file meanwhile, which erases the bytes that were being read.
    const [now] = await findFiles(store, store.reportSql`id = ${id}`);
    if (now?.bodyId === bodyId) throw error;
    if (now?.state !== 'filed') requireSome(0);
  }
}
