import { narrowed, type AccessScope } from '../../accounts/access-scope.js';
import { LIMITS } from '../../base/limits.js';
import { idCursor, pageSize, toPage, type Page, type PageRequest } from '../../base/pages.js';
import { found } from '../../base/problem.js';
import { UNDECIDED, type FileCause, type FileState, type InvoiceGlance } from '../../queue/mailboxes/mail-files.js';
import type { MailProblem } from '../../queue/mailboxes/record-mail.js';
import { isoTime } from '../../store/records.js';
import type { Fragment, Sql, Store } from '../../store/store.js';

export const MAIL_STATES = ['waiting', 'tray', 'problem', 'no_files'] as const;

export interface MailFilter {
  state?: (typeof MAIL_STATES)[number];
  companyId?: string;
  from?: string;
  q?: string;
}

export interface ShownFile {
  id: string;
  companyId: string | null;
  state: FileState;
  cause: FileCause | null;
  documentId: string | null;
  filename: string;
  contentType: string;
  size: number;
  isForwarded: boolean;
  notUnpacked: { code: string; message: string } | null;
  invoice: InvoiceGlance | null;
}

export interface ShownMail {
  id: string;
  mailboxId: string;
  companyIds: string[];
  from: string | null;
  fromName: string | null;
  isFromProved: boolean;
  isRestricted: boolean;
  subject: string | null;
  recipients: string[];
  sentAt: string | null;
  createdAt: string;
  problem: MailProblem | null;
  isDismissed: boolean;
  isBeingFetched: boolean;
  files: ShownFile[];
}

/** Newest first. */
export async function listMails(
  { reportSql: sql }: Store,
  caller: AccessScope,
  request: MailFilter & PageRequest,
): Promise<Page<ShownMail> & { total: number }> {
  const isAfter = request.cursor === undefined ? sql`true` : sql`id < ${idCursor(request.cursor)}`;
  const page = sql`
    select * from mails where ${matches(sql, caller, request)} and ${isAfter} order by id desc limit ${pageSize(request) + 1}`;

  const rows = await sql<ShownMail[]>`select ${mailColumns(sql, caller)} from (${page}) as mails order by id desc`;

  return { ...toPage(rows, request), total: await countMails(sql, caller, request) };
}

export async function countMails(sql: Sql, caller: AccessScope, filter: MailFilter): Promise<number> {
  const [{ count }] = await sql<[{ count: number }]>`
    select count(*)::int from (select from mails where ${matches(sql, caller, filter)} limit ${LIMITS.countedMails}) as found`;

  return count;
}

export async function getMail(
  { reportSql: sql }: Store,
  caller: AccessScope,
  id: string,
): Promise<ShownMail & { text: string | null }> {
  const [mail] = await sql<(ShownMail & { text: string | null })[]>`
    select ${mailColumns(sql, caller)}, case when ${mayRead(sql, caller)} then text end as text from mails
    where id = ${id} and tenant_id = ${caller.tenantId} and ${concerns(sql, caller)}`;

  return found(mail, 'mail');
}

/** In a statement about `mails`. What belongs to no company may be the chosen one's, so that filter does not hide it. */
function matches(sql: Sql, caller: AccessScope, { state, companyId, from, q }: MailFilter): Fragment {
  const access = narrowed(caller, companyId);
  const isWholeTenant = caller.companyIds === undefined;

  const hasUndecided = (place: Fragment): Fragment => sql`id in (
    select mail_id from mail_attachments where tenant_id = ${caller.tenantId} and state = any(${UNDECIDED}) and ${place}
  )`;
  const isInScope = (): Fragment => sql`(${concerns(sql, access)} or ${isWholeTenant} and company_ids = '{}')`;

  const conditions = {
    waiting: () => hasUndecided(sql`company_id is not null and ${isAccessible(sql, access)}`),
    tray: () => hasUndecided(sql`company_id is null and ${isWholeTenant}`),
    problem: () => sql`problem is not null and dismissed_at is null and ${isInScope()}`,
    no_files: () => sql`dismissed_at is not null and ${isInScope()}`,
  };

  return sql`
    tenant_id = ${caller.tenantId} and ${state ? conditions[state]() : concerns(sql, access)}
    ${from === undefined ? sql`` : sql`and from_address = ${from.trim().toLowerCase()}`}
    ${q ? sql`and ${mentions(sql, caller, q)}` : sql``}`;
}

function mentions(sql: Sql, caller: AccessScope, text: string): Fragment {
  const isIn = (column: Fragment): Fragment => sql`strpos(lower(${column}), lower(${text.trim()})) > 0`;

  return sql`(
    ${isIn(sql`concat_ws(' ', from_address, from_name)`)} or ${isIn(sql`subject`)} and ${mayRead(sql, caller)}
    or exists (
      select from mail_attachments where mail_id = mails.id and ${isAccessible(sql, caller)} and ${isIn(sql`filename`)}
    )
  )`;
}

/** In a statement about `mail_attachments`. The tray needs the whole tenant. */
function isAccessible(sql: Sql, { companyIds }: AccessScope): Fragment {
  return companyIds ? sql`company_id = any(${companyIds})` : sql`true`;
}

/** In a statement about `mails`: one of its files is in the scope or, without files, it was written to a company there. */
function concerns(sql: Sql, access: AccessScope): Fragment {
  if (!access.companyIds) return sql`true`;

  return sql`(
    mails.company_ids && ${access.companyIds}::text[]
    or exists (select from mail_attachments where mail_id = mails.id and ${isAccessible(sql, access)})
  )`;
}

/** For a mail that `concerns` the caller. Its words may be about any of its files, so they need all to be one company's. */
function mayRead(sql: Sql, { companyIds }: AccessScope): Fragment {
  if (!companyIds) return sql`true`;

  return sql`(
    cardinality(company_ids) = 1
    or (select count(distinct company_id) = 1 and count(company_id) = count(*) from mail_attachments where mail_id = mails.id)
  )`;
}

function mailColumns(sql: Sql, caller: AccessScope): Fragment {
  return sql`
    id, mailbox_id, from_address as "from", from_name, is_from_proved, problem, dismissed_at is not null as is_dismissed,
    is_wanted as is_being_fetched, not ${mayRead(sql, caller)} as is_restricted,
    case when ${mayRead(sql, caller)} then subject end as subject,
    case when ${mayRead(sql, caller)} then recipients else '{}' end as recipients,
    ${isoTime(sql, sql`sent_at`)} as sent_at, ${isoTime(sql, sql`created_at`)} as created_at,
    array(
      select company_id from (
        select unnest(mails.company_ids) union select company_id from mail_attachments where mail_id = mails.id
      ) as concerned (company_id)
      where company_id is not null and ${isAccessible(sql, caller)} order by 1
    ) as company_ids,
    (
      select coalesce(json_agg(json_build_object(
        'id', id, 'companyId', company_id, 'state', state, 'cause', cause, 'documentId', document_id, 'filename', filename,
        'contentType', content_type, 'size', size, 'isForwarded', is_forwarded, 'notUnpacked', not_unpacked,
        'invoice', invoice
      ) order by index, id), '[]')
      from mail_attachments where mail_id = mails.id and ${isAccessible(sql, caller)}
    ) as files`;
}
