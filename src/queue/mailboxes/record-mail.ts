// A mail's first commit: its row, and a `pending` row for each place of each file. So a mail is sorted once, and reading
// it again only finishes what is still to do.
import { newId } from '../../base/ids.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import type { Mailbox } from '../../store/generated/client.js';
import { inOneCommit, onlyRow } from '../../store/statements.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import { settleFiles, UNDECIDED, type InvoiceGlance } from './mail-files.js';
import type { SortedFile } from './sort-mail.js';

/** Why nothing could be taken from a mail. These need a user's attention. */
const FAULTS = ['too_large', 'malformed', 'too_complex', 'withheld', 'failed', 'gone'] as const;

/** These do not, so such a mail is recorded as dismissed. */
const REMARKS = ['no_attachment', 'bounce', 'unmatched_bounce'] as const;

export const MAIL_PROBLEMS = [...FAULTS, ...REMARKS] as const;

export interface MailProblem {
  code: (typeof MAIL_PROBLEMS)[number];
  message: string;
}

/** Where a mail is, and since when. */
export interface Whereabouts {
  mailbox: Mailbox;
  uidValidity: number;
  uid: number;
  arrivedAt: Date | null;
}

export interface MailFacts {
  fingerprint: string;
  fromAddress: string | null;
  fromName: string | null;
  isFromProved: boolean;
  recipients: string[];
  subject: string | null;
  text: string | null;
  sentAt: Date | null;
  problem: MailProblem | null;
  /** For a mail without files. */
  companyIds: string[];
}

export interface PlannedFile extends SortedFile {
  filename: string;
  contentType: string;
  size: number;
  isForwarded: boolean;
  notUnpacked?: { code: string; message: string };
  invoice?: InvoiceGlance;
}

export interface Plan {
  files: PlannedFile[];
  /** The keys of the tax ids whose invoices this mail's proved From has sent. */
  issuerKeys: string[];
  /** The mail was taken in before, and has now come for another company's address. */
  isRedelivery: boolean;
}

export const NOTHING_NEW: Plan = { files: [], issuerKeys: [], isRedelivery: false };

/** Two are enough to know that an address is shared. */
const KEPT_SELLERS = 2;
const KEPT_RECIPIENTS = 200;

function isFault({ code }: MailProblem): boolean {
  return FAULTS.some((fault) => fault === code);
}

/** The addresses that a mail has been delivered to so far. Undefined for a new mail. */
export async function earlierRecipients(
  { reportSql: sql }: Store,
  mailbox: Mailbox,
  fingerprint: string,
): Promise<string[] | undefined> {
  const [mail] = await sql<{ recipients: string[] }[]>`
    select recipients from mails where ${isThatMail(sql, mailbox, fingerprint)}`;

  return mail?.recipients;
}

/** Returns the mail's id. Of a mail that is known, only the whereabouts and the recipients change. */
export async function recordMail(store: Store, where: Whereabouts, facts: MailFacts, plan: Plan): Promise<string> {
  const { reportSql: sql } = store;
  const { tenantId } = where.mailbox;
  const { files, issuerKeys, isRedelivery } = plan;
  const mailId = (): Fragment => sql`(select id from mails where ${isThatMail(sql, where.mailbox, facts.fingerprint)})`;

  const inTray = (): Fragment => sql`
    mail_id = ${mailId()} and company_id is null and state = any(${['pending', ...UNDECIDED]})
    and index = any(${files.map(({ index }) => index)}::int[])`;

  const { mail } = await whenUnlocked(store, tenantId, () =>
    inOneCommit(sql, {
      lock: lock(sql, 'events', [tenantId]),
      mail: upsertMail(sql, where, facts),
      // What waited in the tray has found its company.
      emptied: isRedelivery ? settleFiles(sql, inTray(), { state: 'pending' }) : undefined,
      replaced: isRedelivery ? sql`delete from mail_attachments where ${inTray()}` : undefined,
      files: files.length > 0 ? insertFiles(sql, tenantId, mailId(), files) : undefined,
      sellers: issuerKeys.length > 0 ? noteSellers(sql, tenantId, facts.fromAddress ?? '', issuerKeys) : undefined,
    }),
  );

  return onlyRow(mail).id;
}

function isThatMail(sql: Queryable, { tenantId, companyId }: Mailbox, fingerprint: string): Fragment {
  return sql`tenant_id = ${tenantId} and owner_id = ${companyId ?? ''} and fingerprint = ${fingerprint}`;
}

function upsertMail(sql: Queryable, where: Whereabouts, facts: MailFacts): Fragment<{ id: string }> {
  const { mailbox, uidValidity, uid, arrivedAt } = where;
  const { problem } = facts;

  const united = (column: string): Fragment =>
    sql.unsafe(`mails.${column} || array(select unnest(excluded.${column}) except select unnest(mails.${column}))`);

  return sql`
    insert into mails (
      id, tenant_id, mailbox_id, uid_validity, uid, owner_id, company_ids, fingerprint, from_address, from_name,
      is_from_proved, recipients, subject, text, sent_at, arrived_at, problem, dismissed_at
    )
    values (
      ${newId('mail')}, ${mailbox.tenantId}, ${mailbox.id}, ${uidValidity}, ${uid}, ${mailbox.companyId ?? ''},
      ${facts.companyIds}, ${facts.fingerprint}, ${facts.fromAddress}, ${facts.fromName}, ${facts.isFromProved},
      ${facts.recipients}, ${facts.subject}, ${facts.text}, ${facts.sentAt}, ${arrivedAt},
      ${problem && sql.json({ ...problem })}, case when ${problem !== null && !isFault(problem)} then now() end
    )
    on conflict (tenant_id, owner_id, fingerprint) do update
    set mailbox_id = excluded.mailbox_id, uid_validity = excluded.uid_validity, uid = excluded.uid,
      recipients = (${united('recipients')})[1:${KEPT_RECIPIENTS}], company_ids = ${united('company_ids')}
    returning id`;
}

/** Another worker may have recorded the same mail meanwhile, from another mailbox or under a lease that has ended. */
function insertFiles(sql: Queryable, tenantId: string, mailId: Fragment, files: PlannedFile[]): Fragment {
  const rows = JSON.stringify(files.map((file) => ({ ...file, id: newId('file') })));

  return sql`
    insert into mail_attachments (
      id, tenant_id, mail_id, index, company_id, state, filename, content_type, size, is_forwarded, is_sale, not_unpacked,
      invoice
    )
    select planned.id, ${tenantId}, mail.id, index, "companyId", 'pending', filename, "contentType", size, "isForwarded",
      "isSale", "notUnpacked", invoice
    from ${mailId} as mail cross join json_to_recordset(${rows}::text::json) as planned (
      id text, index int, "companyId" text, filename text, "contentType" text, size int, "isForwarded" boolean,
      "isSale" boolean, "notUnpacked" jsonb, invoice jsonb
    )
    where not exists (
      select from mail_attachments as earlier
      where mail_id = mail.id and earlier.index = planned.index and ("companyId" is null or company_id = "companyId")
    )`;
}

function noteSellers(sql: Queryable, tenantId: string, address: string, keys: string[]): Fragment {
  return sql`
    insert into mail_sellers (tenant_id, address, tax_key)
    select ${tenantId}, ${address}, unnest(${[...new Set(keys)].slice(0, KEPT_SELLERS)}::text[])
    where (select count(*) from mail_sellers where tenant_id = ${tenantId} and address = ${address}) < ${KEPT_SELLERS}
    on conflict do nothing`;
}
