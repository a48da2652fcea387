import { narrowed, type AccessScope } from '../../accounts/access-scope.js';
import { idCursor, pageSize, toPage, type Page, type PageRequest } from '../../base/pages.js';
import { found } from '../../base/problem.js';
import type { MailConnection } from '../../peers/mail/connection.js';
import { liveOwner, nextAttemptAt, type DeliveryError } from '../../queue/lanes/lanes.js';
import { MAILBOX_FULL, type MailboxStatus } from '../../queue/mailboxes/mailbox-lanes.js';
import { isoTime } from '../../store/records.js';
import type { Fragment, Sql, Store } from '../../store/store.js';
import { countMails } from './mails.js';

/** `starting`: no worker has opened it yet, or its tenant is suspended. */
export const MAILBOX_STATES = ['working', 'starting', 'failing', 'paused'] as const;

type MailboxState = (typeof MAILBOX_STATES)[number];

export interface ShownMailbox extends MailConnection {
  id: string;
  companyId: string | null;
  address: string;
  folder: string;
  authservId: string | null;
  seenAuthservId: string | null;
  since: string;
  paused: boolean;
  state: MailboxState;
  lastError: DeliveryError | null;
  nextAttemptAt: string | null;
  checkedAt: string | null;
  quota: NonNullable<MailboxStatus['quota']> | null;
  createdAt: string;
}

export interface FailingMailbox {
  id: string;
  tenantId: string;
  companyId: string | null;
  address: string;
  lastError: DeliveryError;
}

interface Failing {
  count: number;
  data: FailingMailbox[];
}

export interface MailOverview {
  waiting: number;
  tray: number;
  problems: number;
  failingMailboxes: Failing;
}

/** Oldest first. */
export async function listMailboxes(
  { reportSql: sql }: Store,
  access: AccessScope,
  page: PageRequest,
): Promise<Page<ShownMailbox>> {
  const after = page.cursor === undefined ? '' : idCursor(page.cursor);

  return toPage(
    await findMailboxes(sql, sql`${isIn(sql, access)} and mailboxes.id > ${after}`, pageSize(page) + 1),
    page,
  );
}

export async function showMailbox({ reportSql: sql }: Store, tenantId: string, id: string): Promise<ShownMailbox> {
  const [mailbox] = await findMailboxes(sql, sql`mailboxes.tenant_id = ${tenantId} and mailboxes.id = ${id}`, 1);

  return found(mailbox, 'mailbox');
}

/** The firm's mailboxes serve the chosen company too. A caller who is limited to companies may not see them. */
export async function getMailOverview(
  sql: Sql,
  caller: AccessScope,
  companyId: string | undefined,
  listed: number,
): Promise<MailOverview> {
  const isShown = sql`mailboxes.tenant_id = ${caller.tenantId} and (
    ${isIn(sql, narrowed(caller, companyId))} or company_id is null and ${caller.companyIds === undefined}
  )`;

  return {
    waiting: await countMails(sql, caller, { state: 'waiting', companyId }),
    tray: await countMails(sql, caller, { state: 'tray' }),
    problems: await countMails(sql, caller, { state: 'problem', companyId }),
    failingMailboxes: await failingMailboxes(sql, listed, isShown),
  };
}

/** Without a condition, of the whole deployment. */
export async function failingMailboxes(sql: Sql, listed: number, condition = sql`true`): Promise<Failing> {
  const data = await sql<(FailingMailbox & { count: number })[]>`
    select mailboxes.id, mailboxes.tenant_id, company_id, address, ${lastError(sql)} as last_error, count(*) over ()::int
    from mailboxes join lanes on lanes.id = mailboxes.id
    where ${condition} and ${lastError(sql)} is not null order by mailboxes.id limit ${listed}`;

  return { count: data[0]?.count ?? 0, data };
}

/** Of the whole deployment. */
export async function countMailboxes({ reportSql: sql }: Store): Promise<Record<MailboxState, number>> {
  const rows = await sql<{ state: MailboxState; count: number }[]>`
    select ${stateOf(sql)} as state, count(*)::int from mailboxes join lanes on lanes.id = mailboxes.id group by 1`;
  const counts = { working: 0, starting: 0, failing: 0, paused: 0 };

  for (const { state, count } of rows) counts[state] = count;

  return counts;
}

async function findMailboxes(sql: Sql, condition: Fragment, limit: number): Promise<ShownMailbox[]> {
  const rows = await sql<(Omit<ShownMailbox, keyof MailConnection> & { connection: MailConnection })[]>`
    select mailboxes.id, company_id, address, connection, folder, authserv_id, paused, ${stateOf(sql)} as state,
      ${lastError(sql)} as last_error, ${isoTime(sql, nextAttemptAt(sql))} as next_attempt_at,
      status ->> 'seenAuthservId' as seen_authserv_id, status ->> 'checkedAt' as checked_at, status -> 'quota' as quota,
      ${isoTime(sql, sql`since`)} as since, ${isoTime(sql, sql`created_at`)} as created_at
    from mailboxes join lanes on lanes.id = mailboxes.id where ${condition} order by mailboxes.id limit ${limit}`;

  return rows.map(({ connection, ...mailbox }) => ({ ...mailbox, ...connection }));
}

function isIn(sql: Sql, { tenantId, companyIds }: AccessScope): Fragment {
  return sql`mailboxes.tenant_id = ${tenantId} ${companyIds ? sql`and company_id = any(${companyIds})` : sql``}`;
}

function lastError(sql: Sql): Fragment {
  return sql`case when not paused then coalesce(
    lanes.last_error, case when (status -> 'quota' ->> 'isFull')::boolean then ${sql.json(MAILBOX_FULL)}::jsonb end
  ) end`;
}

function stateOf(sql: Sql): Fragment {
  return sql`case
    when paused then 'paused' when ${lastError(sql)} is not null then 'failing'
    when ${liveOwner(sql)} is not null and (status ->> 'openedIn')::int = epoch then 'working' else 'starting'
  end`;
}
