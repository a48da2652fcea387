import type { IdPrefix } from '../base/ids.js';
import type { Store } from '../store/store.js';

/** For each prefix of an id: what it names, and the query that gives such rows' `tenant_id` and `name`. */
const KINDS = {
  ten: { type: 'tenant', rows: 'select id as tenant_id, name from tenants' },
  com: { type: 'company', rows: 'select tenant_id, name from companies' },
  peer: { type: 'peer', rows: 'select tenant_id, coalesce(name, device_id, as2_id, email) as name from peers' },
  cert: {
    type: 'as2_certificate',
    rows: 'select tenant_id, (select name from companies where id = company_id) as name from as2_keys',
  },
  // Not the name that it declares, which proves nothing.
  pend: { type: 'pending_peer', rows: 'select tenant_id, device_id as name from pending_peers' },
  inv: { type: 'invitation', rows: 'select tenant_id, name from invitations' },
  acc: { type: 'accepted_invitation', rows: 'select tenant_id, name from accepted_invitations' },
  mbx: { type: 'mailbox', rows: 'select tenant_id, address as name from mailboxes' },
  mail: { type: 'mail', rows: 'select tenant_id, from_address as name from mails' },
  file: { type: 'mail_file', rows: 'select tenant_id, filename as name from mail_attachments' },
  snd: { type: 'mail_sender', rows: 'select tenant_id, address as name from mail_senders' },
  wh: { type: 'webhook', rows: 'select tenant_id, url as name from webhooks' },
  key: { type: 'api_key', rows: 'select tenant_id, name from api_keys' },
  gst: { type: 'guest_link', rows: 'select tenant_id, name from guest_links' },
  usr: { type: 'user', rows: 'select tenant_id, email as name from users' },
  doc: {
    type: 'document',
    rows: `
      select tenant_id,
        coalesce(filename, (select facts ->> 'number' from invoices where document_id = documents.id and index = 0)) as name
      from documents`,
  },
} as const satisfies Partial<Record<IdPrefix, object>>;

export const SUBJECT_TYPES = Object.values(KINDS).map(({ type }) => type);

/** What an audit entry is about, under the name that it had then. */
export interface Subject {
  type: (typeof SUBJECT_TYPES)[number];
  id: string;
  name: string | null;
}

export interface FoundSubject {
  subject: Subject;
  tenant: { id: string; name: string };
}

/**
 * Looks in every tenant, so the caller must check which one it is in. `invoiceIndex` is for a request about one of a
 * document's invoices.
 */
export async function findSubject(
  { sql }: Store,
  id: string,
  invoiceIndex?: number,
): Promise<FoundSubject | undefined> {
  const kind = Object.entries(KINDS).find(([prefix]) => id.startsWith(`${prefix}_`))?.[1];
  if (!kind) return undefined;

  const [row] = await sql<{ name: string | null; tenantId: string; tenantName: string }[]>`
    select name, tenant_id, (select name from tenants where id = subject.tenant_id) as tenant_name
    from (${sql.unsafe(kind.rows)} where id = ${id}) as subject`;
  if (!row) return undefined;

  const number = kind.type === 'document' ? await invoiceNumberOf(sql, id, invoiceIndex) : undefined;
  const name = kind.type === 'webhook' ? recordedUrl(row.name ?? '') : (number ?? row.name);

  return { subject: { type: kind.type, id, name }, tenant: { id: row.tenantId, name: row.tenantName } };
}

/** The number of the invoice at `index` or, with no index, of the document's only invoice. */
async function invoiceNumberOf(sql: Store['sql'], documentId: string, index?: number): Promise<string | undefined> {
  const [invoice, another] = await sql<{ number: string | null }[]>`
    select facts ->> 'number' as number from invoices
    where document_id = ${documentId} and ${index === undefined ? sql`true` : sql`index = ${index}::numeric`} limit 2`;

  return another ? undefined : (invoice?.number ?? undefined);
}

/** Only the origin is recorded, because a webhook URL's path may hold a secret. */
export function recordedUrl(url: string): string | null {
  return URL.canParse(url) ? `${new URL(url).protocol}//${new URL(url).host}` : null;
}
