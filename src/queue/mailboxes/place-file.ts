// The step that stores one file of a mail: as a document, or for a user to decide on.
import type { AuditRecord } from '../../accounts/audit-record.js';
import type { Fragment, Store } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { fileDocument } from '../filing/file.js';
import { sameBytes } from '../filing/file-statement.js';
import { dropFile, type StagedFile } from '../filing/staged-file.js';
import { holdFile } from './hold.js';
import { settleFiles, type FileCause, type FileState } from './mail-files.js';
import { standingOf, type Standing } from './senders.js';

/** A row of `mail_attachments`, with what its mail says of the sender. */
export interface MailFile {
  id: string;
  tenantId: string;
  mailId: string;
  index: number;
  companyId: string | null;
  state: FileState;
  bodyId: string | null;
  filename: string;
  contentType: string;
  size: number;
  isForwarded: boolean;
  isSale: boolean;
  fromAddress: string | null;
  isFromProved: boolean;
}

const STRANGER: Standing = { decision: null, peerId: null, isShared: false };

/** `condition` is about `mail_attachments`. Oldest first. */
export function findFiles({ reportSql: sql }: Store, condition: Fragment): Promise<MailFile[]> {
  return sql<MailFile[]>`
    select file.*, from_address, is_from_proved from (select * from mail_attachments where ${condition}) as file
    join mails on mails.id = file.mail_id order by mail_id, index, file.id`;
}

export async function standingOfFile(store: Store, { tenantId, companyId, fromAddress }: MailFile): Promise<Standing> {
  if (companyId === null || fromAddress === null) return STRANGER;

  return standingOf(store, { tenantId, companyId, address: fromAddress });
}

/** For a file that is `pending` or `left`. `stage` is called only if its bytes are needed. */
export async function placeFile(queue: QueueContext, file: MailFile, stage: () => Promise<StagedFile>): Promise<void> {
  const standing = await standingOfFile(queue.store, file);

  // A blocked sender's file is `left` only because a user has asked for it.
  if (standing.decision === 'blocked' && file.state === 'pending') return passOver(queue.store, file, 'blocked');

  const staged = await stage();

  if (standing.decision === 'approved') return fileMailed(queue, file, staged, standing);

  if (await linkToSameBytes(queue.store, file, staged)) dropFile(queue.store, staged);
  else await holdFile(queue, file.id, staged);
}

/** Records that a file's bytes stay in the mailbox. */
export async function passOver({ reportSql: sql }: Store, { id }: MailFile, cause: FileCause): Promise<void> {
  const state = cause === 'blocked' ? 'discarded' : 'left';

  await settleFiles(sql, sql`id = ${id} and state in ('pending', 'left')`, { state, cause });
}

/** One commit makes the document, marks the file as filed, and erases the bytes that were held. It uses `staged` up. */
export async function fileMailed(
  queue: QueueContext,
  file: MailFile,
  staged: StagedFile,
  { peerId, isShared }: Standing,
  audit?: AuditRecord,
): Promise<void> {
  const proof = file.isFromProved && !file.isForwarded && !isShared ? 'dmarc' : 'none';

  await fileDocument(queue, staged, {
    companyId: file.companyId ?? '',
    origin: { channel: 'email', proof, mail: { id: file.mailId, from: file.fromAddress }, peerId: peerId ?? undefined },
    direction: file.isSale ? 'outbound' : 'inbound',
    audit,
    alongside: (sql, documentId) =>
      settleFiles(sql, sql`id = ${file.id} and ${documentId} is not null`, { state: 'filed', documentId }),
  });
}

/** Bytes that the company has already need no decision, whoever sends them. */
async function linkToSameBytes({ sql }: Store, { id, companyId }: MailFile, staged: StagedFile): Promise<boolean> {
  if (companyId === null) return false;

  const documentId = sameBytes(sql, companyId, staged);
  const linked = await settleFiles(sql, sql`id = ${id} and ${documentId} is not null`, { state: 'filed', documentId });

  return linked.length > 0;
}
